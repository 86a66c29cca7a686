package io.hadoopec.internal.kernel;

/** One matrix, made ready to run by a kernel. Safe for concurrent calls. */
public interface Routine {
  /**
   * Sets byte t of output j to the XOR over i of entry (j, i) applied to byte t of input i, for
   * every t below {@code length}. Nothing else is written, and nothing is allocated.
   *
   * <p>No output may overlap an input or another output.
   */
  void run(Regions inputs, Regions outputs, int length);
}
