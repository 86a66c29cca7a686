package io.hadoopec.internal.kernel;

/** A way to apply matrices to bytes. {@link Kernels} has the one to use. */
public interface Kernel {
  /** Builds the matrix's lookup tables. Keep the result: running it is the cheap part. */
  Routine prepare(ByteMatrix matrix);
}
