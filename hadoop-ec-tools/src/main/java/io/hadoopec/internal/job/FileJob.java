package io.hadoopec.internal.job;

import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.FileOperation;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Walk;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.security.UserGroupInformation;

/** {@code seal} or {@code scrub} as a job. Its items are files. */
public final class FileJob implements Closeable {
  private final FileOperation operation;
  private final Batch batch;
  private final Set<URI> fileSystems = new LinkedHashSet<>();

  /**
   * Begins a job with no files.
   *
   * @param kibPerSecond the limit for all tasks together, or 0 for none
   * @param staging a directory on the machine of each task
   */
  public FileJob(
      JobSettings settings, FileOperation operation, int kibPerSecond, java.nio.file.Path staging)
      throws IOException {
    if (operation.repairs() && UserGroupInformation.isSecurityEnabled()) {
      throw new IOException(
          "Under Kerberos a task cannot heal, because the NameNode gives block keys only to a login. Scrub with --mapreduce, and repair what it finds without.");
    }
    this.operation = operation;
    batch =
        settings
            .sharing(kibPerSecond)
            .begin(new FileTask(operation, kibPerSecond, staging.toAbsolutePath().toString()));
  }

  /** Lists the erasure-coded files under a path. */
  public void add(DistributedFileSystem fs, String root) throws IOException {
    HdfsCluster cluster = HdfsCluster.forListing(fs);
    if (operation.writes()) {
      cluster.requireSuperuser();
    }
    fileSystems.add(fs.getUri());
    try {
      Walk.stripedFiles(
          cluster,
          root,
          (path, status) -> {
            FileTask.Item item = item(cluster, path, status.getFileId());
            fileSystems.add(item.fileSystem());
            Batch.endingTheWalk(() -> batch.add(item, operation.bytesOf(status)));
          },
          Walk.goingOn(cluster, failure -> Batch.endingTheWalk(() -> batch.addDone(failure))));
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** Tasks go straight to the file's NameNode, for which the job must have a token. */
  private static FileTask.Item item(HdfsCluster cluster, String path, long id) throws IOException {
    if (cluster.router().isEmpty()) {
      return new FileTask.Item(cluster.fs().getUri(), path, StripedFile.address(path, id), id);
    }
    HdfsCluster.Located located = cluster.locate(path, id);
    return new FileTask.Item(located.cluster().fs().getUri(), path, located.file().address(), id);
  }

  /** Runs the job, and then reports each file in the order of the listing. */
  public void run(Consumer<Result> report) throws IOException {
    batch.run(fileSystems.stream().map(Path::new).toList());
    while (batch.hasNext()) {
      report.accept(batch.next(Result.class));
    }
  }

  @Override
  public void close() {
    batch.close();
  }
}
