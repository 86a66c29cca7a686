package io.hadoopec.internal.heal;

import io.hadoopec.internal.inspect.FileAccess;
import io.hadoopec.internal.replica.Clock;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** The pace at which the NameNode hears from DataNodes, and gives them orders. */
record Heartbeats(Clock clock, Duration interval) {
  /** The NameNode hears of a new block, and has an old one deleted, within this many. */
  private static final int PATIENCE = 10;

  private static final Duration POLL = Duration.ofMillis(250);

  static Heartbeats of(FileAccess access) {
    long millis =
        access
            .conf()
            .getTimeDuration("dfs.heartbeat.interval", 3, TimeUnit.SECONDS, TimeUnit.MILLISECONDS);
    return new Heartbeats(access.clock(), Duration.ofMillis(millis));
  }

  /** Waits until every running node has reported what it has done so far. */
  void awaitNext() throws InterruptedIOException {
    clock.sleep(interval.multipliedBy(2));
  }

  /** By the clock, when to stop waiting for the NameNode. */
  long deadline() {
    return clock.nanos() + interval.multipliedBy(PATIENCE).toNanos();
  }

  boolean isBefore(long deadline) {
    return clock.nanos() < deadline;
  }

  void pause() throws InterruptedIOException {
    clock.sleep(POLL);
  }
}
