package io.hadoopec.internal.kernel;

/** A provider of the one operation that touches data. {@link Kernels} has the one to use. */
public interface Kernel {
  /** Builds the matrix's lookup tables. Keep the result: running it is the cheap part. */
  Routine compile(ByteMatrix matrix);

  /**
   * The bytes of each symbol that a program of many steps should take at a time. Short tiles stay
   * in the cache from step to step, and long ones spread the cost of a call.
   */
  default int programTile() {
    return 8 << 10;
  }
}
