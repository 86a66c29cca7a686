package io.hadoopec.internal.operation;

import java.util.function.LongConsumer;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;
import org.jspecify.annotations.Nullable;

/** Holds block traffic back to a rate. An interrupt ends the wait, and leaves the thread marked. */
public final class Throttle implements LongConsumer {
  private static final long PERIOD_MILLIS = 100;

  private final @Nullable DataTransferThrottler throttler;

  /** A rate of 0 is no limit. */
  public Throttle(int kibPerSecond) {
    throttler =
        kibPerSecond == 0 ? null : new DataTransferThrottler(PERIOD_MILLIS, 1024L * kibPerSecond);
  }

  @Override
  public void accept(long bytes) {
    if (throttler != null) {
      throttler.throttle(bytes);
    }
  }
}
