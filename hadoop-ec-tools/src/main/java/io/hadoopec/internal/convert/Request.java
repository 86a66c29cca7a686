package io.hadoopec.internal.convert;

import java.time.Duration;
import java.util.Set;

/**
 * Which files to convert, and to what. It travels to a job's tasks as JSON.
 *
 * @param policy a policy's name, or {@link Target#REPLICATION}
 * @param olderThanMillis since a file was last written, or 0 for any age
 */
public record Request(String policy, long olderThanMillis, long minBytes, Set<Flag> flags) {
  /** The options without a value. */
  public enum Flag {
    DRY_RUN,
    EVEN_IF_LARGER,
    EVEN_IF_IN_USE,
    SET_DIRECTORIES
  }

  public Request {
    flags = Set.copyOf(flags);
  }

  public static Request of(String policy, Duration olderThan, Flag... flags) {
    return new Request(policy, olderThan.toMillis(), 0, Set.of(flags));
  }

  public boolean has(Flag flag) {
    return flags.contains(flag);
  }
}
