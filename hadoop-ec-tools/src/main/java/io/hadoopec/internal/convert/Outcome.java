package io.hadoopec.internal.convert;

import io.hadoopec.internal.operation.Result;
import org.jspecify.annotations.Nullable;

/**
 * What a conversion did with one file. It comes back from a job's tasks as JSON.
 *
 * @param detail the cause of a failure, or more on why it was skipped, or empty
 * @param bytes its length. Like the raw space before and after, it is 0 unless it is converted.
 */
public record Outcome(
    String path,
    State state,
    @Nullable Skip reason,
    String detail,
    long bytes,
    long rawBytesBefore,
    long rawBytesAfter) {

  /** The names are part of the JSON output. */
  public enum State {
    CONVERTED,
    WOULD_CONVERT,
    ALREADY_CONVERTED,
    SKIPPED,
    FAILED
  }

  static Outcome skipped(String path, Skip reason, String detail) {
    State state = reason == Skip.ALREADY ? State.ALREADY_CONVERTED : State.SKIPPED;
    return new Outcome(path, state, reason, detail, 0, 0, 0);
  }

  static Outcome failed(String path, String cause) {
    return new Outcome(path, State.FAILED, null, cause, 0, 0, 0);
  }

  /** For what a walk could not list or visit. */
  static Outcome of(Result failure) {
    return failure.state().isTrouble()
        ? failed(failure.path(), failure.note())
        : skipped(failure.path(), Skip.CHANGED, "");
  }

  /** Whether a person would want a line about it. */
  public boolean isNews() {
    return reason == null || !reason.isRoutine();
  }

  /** The reason and the detail, as far as there are any. */
  public String note() {
    return reason == null ? detail : reason.text() + (detail.isEmpty() ? "" : ". " + detail);
  }

  public Outcome at(String name) {
    return new Outcome(name, state, reason, detail, bytes, rawBytesBefore, rawBytesAfter);
  }
}
