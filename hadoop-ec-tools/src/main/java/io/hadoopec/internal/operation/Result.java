package io.hadoopec.internal.operation;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.inspect.Findings;
import java.io.FileNotFoundException;

/**
 * What became of one file.
 *
 * @param note why it was skipped or failed, or empty
 */
public record Result(String path, State state, String note, Findings findings) {

  /** The names are part of the JSON output. */
  public enum State {
    SEALED,
    ALREADY_SEALED,
    HEALTHY,
    HEALED,
    SKIPPED,
    DAMAGED,
    FAILED;

    public boolean isTrouble() {
      return this == DAMAGED || this == FAILED;
    }
  }

  public static Result failure(String path, Exception cause) {
    return cause instanceof FileNotFoundException
        ? of(path, State.SKIPPED, "it was moved or deleted in the meantime")
        : of(path, State.FAILED, Errors.message(cause));
  }

  public static Result of(String path, State state, String note) {
    return new Result(path, state, note, new Findings());
  }
}
