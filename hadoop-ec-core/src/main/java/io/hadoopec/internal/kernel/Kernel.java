package io.hadoopec.internal.kernel;

/** A provider of the one operation that touches data. {@link Kernels} has the one to use. */
public interface Kernel {
  /** Builds the matrix's lookup tables. Keep the result: running it is the cheap part. */
  Routine compile(ByteMatrix matrix);
}
