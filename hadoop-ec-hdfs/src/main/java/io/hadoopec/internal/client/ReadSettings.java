package io.hadoopec.internal.client;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.io.IOException;
import java.util.Locale;
import org.apache.hadoop.conf.Configuration;

/**
 * The settings of striped reads.
 *
 * @param leastPatience in nanoseconds
 * @param share the extra bytes that hedging may fetch for each byte that is read
 */
public record ReadSettings(boolean isStock, boolean hedges, long leastPatience, double share) {
  public static final String STOCK_STREAM = "hadoop.ec.read.stock-stream";
  public static final String HEDGE = "hadoop.ec.read.hedge";
  public static final String HEDGE_AFTER = "hadoop.ec.read.hedge.after";
  public static final String HEDGE_SHARE = "hadoop.ec.read.hedge.share";

  private static final int MAX_SHARE = 16;
  private static final int MAX_AFTER_MILLIS = 3_600_000;

  /** Hadoop's getters would pass over a misspelt value, or not say which setting it is. */
  public static ReadSettings of(Configuration conf) throws IOException {
    return new ReadSettings(
        flag(conf, STOCK_STREAM, false), flag(conf, HEDGE, true), after(conf), share(conf));
  }

  private static boolean flag(Configuration conf, String name, boolean usual) throws IOException {
    return switch (conf.getTrimmed(name, "").toLowerCase(Locale.ROOT)) {
      case "" -> usual;
      case "true" -> true;
      case "false" -> false;
      default -> throw refusal(conf, name, "true or false");
    };
  }

  private static long after(Configuration conf) throws IOException {
    long nanos;
    try {
      nanos = conf.getTimeDuration(HEDGE_AFTER, 100, MILLISECONDS, NANOSECONDS);
    } catch (NumberFormatException e) {
      nanos = 0;
    }
    if (NANOSECONDS.toMillis(nanos) < 1 || NANOSECONDS.toMillis(nanos) > MAX_AFTER_MILLIS) {
      throw refusal(conf, HEDGE_AFTER, "a time from 1ms to 1h, such as 100ms");
    }
    return nanos;
  }

  private static double share(Configuration conf) throws IOException {
    double share;
    try {
      share = conf.getDouble(HEDGE_SHARE, 1);
    } catch (NumberFormatException e) {
      share = -1;
    }
    if (share >= 0 && share <= MAX_SHARE) {
      return share;
    }
    throw refusal(conf, HEDGE_SHARE, "a number from 0 to " + MAX_SHARE + ", such as 0.5");
  }

  private static IOException refusal(Configuration conf, String name, String expected) {
    return new IOException(name + " is \"" + conf.get(name) + "\", but must be " + expected);
  }
}
