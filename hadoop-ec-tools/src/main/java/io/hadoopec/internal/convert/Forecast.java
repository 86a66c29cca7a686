package io.hadoopec.internal.convert;

import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Walk;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/** Works out from metadata what a conversion would give, and reports each directory as it ends. */
public final class Forecast {
  private record Row(String directory, Tally tally) {}

  private final HdfsCluster cluster;
  private final Target target;
  private final Selection selection;
  private final Tally total;
  private final long time = System.currentTimeMillis();

  /** The rows that the walk is within, the innermost first. */
  private final Deque<Row> open = new ArrayDeque<>();

  /** Each file is also added to {@code total}. */
  public Forecast(HdfsCluster cluster, Request request, Tally total) throws IOException {
    this.cluster = cluster;
    this.total = total;
    Criteria criteria = Criteria.of(cluster.fs(), request);
    target = criteria.target();
    selection = new Selection(cluster, criteria, User.of(cluster));
  }

  /**
   * A directory at this depth below the root counts all that is under it. One that is higher up
   * counts only its own files.
   */
  public void run(
      String root, int depth, BiConsumer<String, Tally> report, Consumer<Outcome> onFailure)
      throws IOException {
    Selection.requirePlain(root);
    Walk.usersFiles(
        cluster,
        root,
        "",
        (path, file) -> add(path, file, rowOf(path, root, depth), report),
        Walk.goingOn(cluster, failure -> onFailure.accept(Outcome.of(failure))));
    while (!open.isEmpty()) {
      close(report);
    }
  }

  private void add(
      String path, HdfsFileStatus file, String directory, BiConsumer<String, Tally> report)
      throws IOException {
    Optional<Skip> skip = selection.skip(path, file);
    while (!open.isEmpty() && !Walk.isUnder(directory, open.getFirst().directory)) {
      close(report);
    }
    if (open.isEmpty() || !open.getFirst().directory.equals(directory)) {
      open.push(new Row(directory, new Tally()));
    }
    open.getFirst().tally.add(file, skip, target, time);
    total.add(file, skip, target, time);
  }

  private void close(BiConsumer<String, Tally> report) {
    Row row = open.pop();
    report.accept(row.directory, row.tally);
  }

  private static String rowOf(String file, String root, int depth) {
    int end = root.equals("/") ? 0 : root.length();
    for (int level = 0; level < depth && file.indexOf('/', end + 1) > 0; level++) {
      end = file.indexOf('/', end + 1);
    }
    return file.substring(0, Math.max(1, end));
  }
}
