package io.hadoopec.internal.guard;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.error.WorkerThread;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.security.UserGroupInformation;
import org.jspecify.annotations.Nullable;

/**
 * Loops that run until the calling thread is interrupted. They seal files as they close, try again
 * where that failed, heal what the NameNode lists as corrupt, sweep, measure how far the sealing is
 * behind, and renew a login from a keytab.
 *
 * <p>The guard stores nothing. Whenever it may have missed an event (at its start, after a gap in
 * the stream, after any failure to follow it) it walks its paths, and seals what is not sealed.
 */
public record Guard(
    HdfsCluster cluster,
    List<String> roots,
    @Nullable String rsCoverage,
    Timing timing,
    Listener listener) {
  /** Hears what the guard does, from several threads. */
  public interface Listener {
    void done(Result result);

    void droppedSeals(int count);

    /** The guard will try again. */
    void stumbled(String what, Exception cause);
  }

  /**
   * How often things happen.
   *
   * @param check between looks at the corrupt files, and before trying again after a failure
   * @param sweep between walks of everything
   * @param grace for which a seal must have been dead before it is dropped
   */
  public record Timing(Duration check, Duration sweep, Duration grace) {}

  @FunctionalInterface
  private interface Round {
    void run() throws IOException, InterruptedException;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // They come back through the queue.
  public void run() throws IOException, InterruptedException {
    Sealing sealing = new Sealing(this);
    EditFollower follower = new EditFollower(cluster.client(), sealing);
    Map<String, Round> loops =
        Map.of(
            "Following the NameNode",
            follower::follow,
            "Sealing again",
            sealing::retry,
            "Healing",
            paced(new CorruptFiles(this)::heal),
            "Sweeping",
            sealing::sweep,
            "Measuring",
            paced(follower::measureBacklog),
            // This does nothing until a ticket from a keytab is in the last fifth of its life.
            "Renewing the login",
            paced(() -> UserGroupInformation.getLoginUser().checkTGTAndReloginFromKeytab()));
    ExecutorService threads = Executors.newFixedThreadPool(loops.size(), WorkerThread::new);
    CompletionService<Boolean> ends = new ExecutorCompletionService<>(threads);
    try {
      loops.forEach((what, round) -> ends.submit(() -> repeat(what, round, threads), true));
      // A loop ends only with an Error, and then the others must not go on as if all were well.
      ends.take().get();
    } catch (ExecutionException e) {
      throw new IOException("The guard has stopped: " + e.getCause(), e);
    } finally {
      threads.shutdownNow();
      threads.awaitTermination(1, TimeUnit.MINUTES);
    }
  }

  /** Hadoop swallows some interrupts, so they alone would not stop a loop. */
  private void repeat(String what, Round round, ExecutorService threads) {
    try {
      while (!threads.isShutdown()) {
        try {
          round.run();
        } catch (IOException | RuntimeException e) {
          if (!threads.isShutdown()) {
            listener.stumbled(what, e);
            Thread.sleep(timing.check().toMillis());
          }
        }
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }

  private Round paced(Round round) {
    return () -> {
      round.run();
      pause();
    };
  }

  void pause() throws InterruptedIOException {
    Interrupts.sleep(timing.check());
  }

  static boolean isUnder(String path, String directory) {
    return directory.equals("/") || path.equals(directory) || path.startsWith(directory + "/");
  }
}
