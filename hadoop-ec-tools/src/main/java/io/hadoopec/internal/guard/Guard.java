package io.hadoopec.internal.guard;

import io.hadoopec.internal.convert.Outcome;
import io.hadoopec.internal.convert.Totals;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Sealer;
import io.hadoopec.internal.operation.Walk;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Looks after the files under some paths until the calling thread is interrupted: it seals, scrubs,
 * heals and converts them, or stands by while another guard does.
 *
 * <p>It stores only a {@link Lease}. Whenever it may have missed an event (at its start, after a
 * gap in the stream, after any failure to follow it) it walks its paths, and seals what is not
 * sealed.
 */
public record Guard(
    HdfsCluster cluster,
    List<String> roots,
    Sealer sealer,
    List<Rule> rules,
    Timing timing,
    Effort effort,
    Board board,
    Listener listener) {

  /** Hears what the guard does, from several threads. */
  public interface Listener {
    void done(Result result);

    default void archiveDone(Result result) {
      done(result);
    }

    void droppedSeals(int count);

    /** A file that a rule has converted, or has failed on. */
    default void converted(Outcome outcome) {}

    /** The end of a rule's pass. */
    default void converted(Rule rule, Totals totals) {}

    /** The guard will try again. */
    void stumbled(String what, Exception cause);

    /** A change of the guard's own state, or the end of a pass. */
    default void said(String event, String text) {}
  }

  /** The files under a path get this policy, once nobody has written them for so long. */
  public record Rule(String path, Duration after, String policy) {}

  /**
   * How often things happen.
   *
   * @param check between looks for damage, and before the first new try after a failure
   * @param sweep between walks of everything
   * @param grace for which a seal must have been dead before it is dropped
   */
  public record Timing(Duration check, Duration sweep, Duration grace) {
    /** What HDFS gets to rebuild a block, or a node to restart, before the guard does it. */
    Duration patience() {
      return check.multipliedBy(10);
    }
  }

  /**
   * How much it does.
   *
   * @param threads the files that it heals at once, and those that it seals or scrubs besides
   * @param scrubPeriod null for no scrub
   * @param scrubKibPerSecond 0 for no limit
   */
  public record Effort(int threads, @Nullable Duration scrubPeriod, int scrubKibPerSecond) {}

  public void run() throws IOException, InterruptedException {
    Lease lease = new Lease(this);
    try {
      while (true) {
        lease.await();
        new Shift(this, lease).run();
      }
    } finally {
      Interrupts.cleanUp(lease::release);
    }
  }

  void stumble(String what, Exception cause) {
    board.failed(what, Errors.message(cause), timing.check());
    listener.stumbled(what, cause);
  }

  void pause() throws InterruptedIOException {
    Interrupts.sleep(timing.check());
  }

  boolean guards(String path) {
    return roots.stream().anyMatch(root -> Walk.isUnder(path, root));
  }
}
