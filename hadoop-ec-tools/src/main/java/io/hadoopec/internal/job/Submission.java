package io.hadoopec.internal.job;

import io.hadoopec.internal.error.Interrupts;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.io.erasurecode.ErasureCodeConstants;
import org.apache.hadoop.mapreduce.Cluster;
import org.apache.hadoop.mapreduce.Job;
import org.apache.hadoop.mapreduce.JobSubmissionFiles;
import org.apache.hadoop.mapreduce.security.TokenCache;
import org.apache.hadoop.util.ShutdownHookManager;
import org.slf4j.LoggerFactory;

/**
 * One MapReduce job, and its directory among the user's staged jobs. Closing it, or the end of the
 * JVM, kills the job and deletes the directory.
 */
final class Submission implements AutoCloseable {
  private final JobSettings settings;
  private final Job job;
  private final FileSystem fs;
  private final Path directory;
  private final Runnable cleanUp = this::cleanUp;
  private volatile boolean isRunning;

  Submission(JobSettings settings, Class<? extends JobTask> work) throws IOException {
    this.settings = settings;
    job = Job.getInstance(settings.conf(), settings.name());
    Path staging = stagingArea(job.getConfiguration());
    fs = staging.getFileSystem(settings.conf());
    directory = new Path(staging, "hadoop-ec-" + UUID.randomUUID());
    ChoreMapper.configure(job, work);
    ShutdownHookManager.get().addShutdownHook(cleanUp, FileSystem.SHUTDOWN_HOOK_PRIORITY + 1);
  }

  private static Path stagingArea(Configuration conf) throws IOException {
    Cluster cluster = new Cluster(conf);
    try {
      return JobSubmissionFiles.getStagingDir(cluster, conf);
    } catch (InterruptedException e) {
      throw Interrupts.mark();
    } finally {
      cluster.close();
    }
  }

  /** The directory is replicated, so that a command over {@code /} does not list its own files. */
  OutputStream createList() throws IOException {
    FileSystem.mkdirs(fs, directory, new FsPermission("700"));
    if (fs instanceof DistributedFileSystem hdfs
        && hdfs.getErasureCodingPolicy(directory) != null) {
      hdfs.setErasureCodingPolicy(directory, ErasureCodeConstants.REPLICATION_POLICY_NAME);
    }
    return fs.create(list(), false);
  }

  Path list() {
    return new Path(directory, "list");
  }

  Path results(int task) {
    return ResultsFormat.file(output(), task);
  }

  private Path output() {
    return new Path(directory, "results");
  }

  InputStream open(Path file) throws IOException {
    return fs.open(file);
  }

  void run(int tasks, List<Path> places) throws IOException {
    ListFormat.configure(job, list(), tasks);
    ResultsFormat.configure(job, output());
    TokenCache.obtainTokensForNamenodes(
        job.getCredentials(), places.toArray(Path[]::new), job.getConfiguration());
    try {
      job.submit();
      isRunning = true;
      settings.onSubmit().accept(job.getJobID().toString());
      boolean isSuccess = job.waitForCompletion(true);
      isRunning = false;
      if (!isSuccess) {
        throw new IOException(
            job.getJobID()
                + " ended as "
                + job.getJobState()
                + ", so there is no report. Its log has the details. It says: "
                + job.getStatus().getFailureInfo().strip().lines().findFirst().orElse("nothing"));
      }
    } catch (InterruptedException e) {
      throw Interrupts.mark();
    } catch (ClassNotFoundException e) {
      throw new IOException("The job needs a class that is missing: " + e.getMessage(), e);
    }
  }

  private void cleanUp() {
    try (job) {
      Interrupts.cleanUp(
          () -> {
            if (isRunning) {
              job.killJob();
            }
            fs.delete(directory, true);
          });
    } catch (IOException e) {
      LoggerFactory.getLogger(Submission.class)
          .warn("Could not end the job and delete {}: {}", directory, e.toString());
    }
  }

  @Override
  public void close() {
    if (!ShutdownHookManager.get().isShutdownInProgress()) {
      ShutdownHookManager.get().removeShutdownHook(cleanUp);
      cleanUp();
    }
  }
}
