package io.hadoopec.internal.replica;

import io.hadoopec.internal.error.Interrupts;
import java.io.InterruptedIOException;
import java.time.Duration;

/** The time, as code that waits for a cluster sees it. */
public interface Clock {
  Clock SYSTEM = new Clock() {};

  /** Only differences have a meaning. */
  default long nanos() {
    return System.nanoTime();
  }

  default void sleep(Duration time) throws InterruptedIOException {
    Interrupts.sleep(time);
  }
}
