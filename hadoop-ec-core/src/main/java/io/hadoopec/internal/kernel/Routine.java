package io.hadoopec.internal.kernel;

import java.nio.ByteBuffer;

/** One matrix, made ready to run by a kernel. Safe for concurrent calls. */
public interface Routine {
  /**
   * Sets byte t of output j to the XOR over i of entry (j, i) applied to byte t of input i, for
   * every t below {@code length}. Nothing else is written, and nothing is allocated.
   *
   * <p>No output may overlap an input or another output, except that a plain XOR may have its first
   * input as its output.
   */
  void run(Regions inputs, Regions outputs, int length);

  /**
   * Does the same on direct buffers, from their positions on, if this routine can. It moves no
   * position. No output may overlap another buffer.
   *
   * @return false if nothing was done, and the caller has to copy the bytes to arrays
   */
  default boolean runDirect(ByteBuffer[] inputs, ByteBuffer[] outputs, int length) {
    return false;
  }
}
