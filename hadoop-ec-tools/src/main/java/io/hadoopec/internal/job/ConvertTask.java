package io.hadoopec.internal.job;

import io.hadoopec.internal.convert.Conversion;
import io.hadoopec.internal.convert.Outcome;
import io.hadoopec.internal.convert.Request;
import io.hadoopec.internal.operation.Throttle;
import java.io.IOException;
import java.net.URI;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/** The tasks' side of a {@link ConvertJob}. */
record ConvertTask(URI fileSystem, Request request, int kibPerSecond) implements JobTask {
  record Item(String path, long id) {}

  @Override
  public Worker start(Configuration conf, int tasks, Tally tally) throws IOException {
    if (!(FileSystem.get(fileSystem, conf) instanceof DistributedFileSystem fs)) {
      throw new IOException(fileSystem + " is not HDFS in the task's settings.");
    }
    Conversion conversion =
        Conversion.open(
            fs,
            request,
            new Throttle(kibPerSecond / tasks).andThen(bytes -> tally.add(BYTES, bytes)),
            bytes -> {});
    return new Worker() {
      @Override
      public Outcome run(String json) throws IOException {
        Item item = Json.read(json, Item.class);
        Outcome outcome = conversion.convert(item.path(), item.id());
        tally.count(outcome.state());
        return outcome;
      }

      @Override
      public void close() throws IOException {
        conversion.close();
      }
    };
  }
}
