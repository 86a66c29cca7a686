package io.hadoopec.internal.job;

import com.google.gson.annotations.SerializedName;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.operation.FileOperation;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Throttle;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.net.NetUtils;

/**
 * The tasks' side of a {@link FileJob}.
 *
 * @param staging outside the container, whose files YARN deletes: a healed block that could not be
 *     written back may be the last copy
 */
record FileTask(
    @SerializedName("treatment") FileOperation operation, int kibPerSecond, String staging)
    implements JobTask {
  /** An older client gives no address. */
  record Item(URI fileSystem, String path, String address, long id) {
    Item {
      address = Objects.requireNonNullElse(address, StripedFile.address(path, id));
    }
  }

  @Override
  public Worker start(Configuration conf, int tasks, Tally tally) throws IOException {
    Path directory = Path.of(staging);
    if (operation.repairs() && !(Files.isDirectory(directory) && Files.isWritable(directory))) {
      throw new IOException(
          staging
              + " is not a directory that tasks can write to on "
              + NetUtils.getLocalHostname()
              + ". Give another with --staging-dir.");
    }
    LongConsumer onBytes =
        new Throttle(kibPerSecond / tasks).andThen(bytes -> tally.add(BYTES, bytes));
    Map<DistributedFileSystem, HdfsCluster> clusters = new HashMap<>();
    return json -> {
      Item item = Json.read(json, Item.class);
      if (!(FileSystem.get(item.fileSystem(), conf) instanceof DistributedFileSystem fs)) {
        throw new IOException(item.fileSystem() + " is not HDFS in the task's settings.");
      }
      Result result =
          treat(
              clusters.computeIfAbsent(fs, own -> new HdfsCluster(own, onBytes, directory)), item);
      tally.count(result.state());
      return withHost(result);
    };
  }

  /** As in a walk, one file's failure ends nothing unless the NameNode has stopped answering. */
  private Result treat(HdfsCluster cluster, Item item) throws IOException {
    try {
      return operation.apply(
          cluster, StripedFile.load(cluster.client(), item.path(), item.address(), item.id()));
    } catch (IOException | IllegalArgumentException e) {
      Interrupts.check(e);
      cluster.client().getFileInfo("/");
      return Result.failure(item.path(), e);
    }
  }

  /** A finding that names a staged block is of no use without the machine. */
  private Result withHost(Result result) {
    if (result.findings().list().stream()
        .noneMatch(
            found -> found.kind() == Finding.Kind.NOT_HEALED && found.cause().contains(staging))) {
      return result;
    }
    String where = staging + " is on " + NetUtils.getLocalHostname();
    return new Result(
        result.path(),
        result.state(),
        result.note().isEmpty() ? where : result.note() + "; " + where,
        result.findings());
  }
}
