package io.hadoopec.internal.care;

import java.util.function.LongConsumer;
import org.apache.hadoop.util.RateLimiting;
import org.apache.hadoop.util.RateLimitingFactory;

/** Holds block traffic back to a rate. */
public final class Throttle implements LongConsumer {
  private final RateLimiting limiter;

  /** A rate of 0 is no limit. */
  public Throttle(int kibPerSecond) {
    limiter = RateLimitingFactory.create(kibPerSecond);
  }

  @Override
  public void accept(long bytes) {
    limiter.acquire((int) Math.max(1, bytes / 1024));
  }
}
