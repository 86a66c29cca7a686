package io.hadoopec.internal.speed;

import java.io.IOException;

/** Something to time. */
@FunctionalInterface
public interface Work {
  /** Does it once, and returns the bytes of data that it coded. */
  long run() throws IOException;
}
