package io.hadoopec.internal.job;

import io.hadoopec.internal.convert.Conversion;
import io.hadoopec.internal.convert.Outcome;
import io.hadoopec.internal.convert.Request;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.List;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;

/** {@code convert} as a job. Its items are the files that the listing has chosen. */
public final class ConvertJob {
  private ConvertJob() {}

  /**
   * Runs the job, and then reports its files. Those that the listing leaves out are reported first.
   *
   * @param kibPerSecond the limit for all tasks together, or 0 for none
   */
  public static void run(
      JobSettings settings,
      Conversion conversion,
      List<String> roots,
      int kibPerSecond,
      Consumer<Outcome> report)
      throws IOException {
    URI fileSystem = conversion.fs().getUri();
    Request request = conversion.request();
    try (Batch batch =
        settings.sharing(kibPerSecond).begin(new ConvertTask(fileSystem, request, kibPerSecond))) {
      for (String root : roots) {
        conversion.select(
            root,
            path -> true,
            (path, file) ->
                Batch.endingTheWalk(
                    () -> batch.add(new ConvertTask.Item(path, file.getFileId()), file.getLen())),
            report);
      }
      batch.run(List.of(new Path(fileSystem)));
      while (batch.hasNext()) {
        report.accept(batch.next(Outcome.class));
      }
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
    for (String root : roots) {
      conversion.clearUp(root);
    }
  }
}
