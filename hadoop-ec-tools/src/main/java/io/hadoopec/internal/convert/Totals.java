package io.hadoopec.internal.convert;

import io.hadoopec.internal.convert.Outcome.State;
import java.util.EnumMap;
import java.util.Map;

/** The sum of a conversion's outcomes. */
public final class Totals {
  private final Map<State, Long> files = new EnumMap<>(State.class);
  private final Map<Skip, Long> skipped = new EnumMap<>(Skip.class);
  private long bytes;
  private long rawBytesBefore;
  private long rawBytesAfter;

  public void add(Outcome outcome) {
    files.merge(outcome.state(), 1L, Long::sum);
    Skip reason = outcome.reason();
    if (reason != null && outcome.state() == State.SKIPPED) {
      skipped.merge(reason, 1L, Long::sum);
    }
    bytes += outcome.bytes();
    rawBytesBefore += outcome.rawBytesBefore();
    rawBytesAfter += outcome.rawBytesAfter();
  }

  /** It has only the states that some file is in. */
  public Map<State, Long> files() {
    return files;
  }

  public Map<Skip, Long> skipped() {
    return skipped;
  }

  public long bytes() {
    return bytes;
  }

  public long rawBytesBefore() {
    return rawBytesBefore;
  }

  public long rawBytesAfter() {
    return rawBytesAfter;
  }
}
