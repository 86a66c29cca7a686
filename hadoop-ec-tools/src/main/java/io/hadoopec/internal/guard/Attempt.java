package io.hadoopec.internal.guard;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.operation.Result;
import java.io.IOException;
import java.io.InterruptedIOException;

/** Work on one file, whose failure is that file's result and ends nothing else. */
@FunctionalInterface
interface Attempt {
  Result run() throws IOException;

  static Result on(String path, Attempt attempt) throws InterruptedIOException {
    try {
      return attempt.run();
    } catch (IOException | RuntimeException e) {
      Interrupts.check(e);
      return Result.failure(path, e);
    } catch (OutOfMemoryError e) {
      return Result.of(
          path,
          Result.State.FAILED,
          "the guard ran out of memory. Give it more heap, or fewer --threads.");
    }
  }
}
