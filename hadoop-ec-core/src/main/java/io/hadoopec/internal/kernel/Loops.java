package io.hadoopec.internal.kernel;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The vector loops, as the rest of the kernel sees them. {@link LoopGenerator} writes them. */
interface Loops {
  /**
   * One pass over a few neighbouring inputs and outputs. It runs over {@code length} bytes from
   * {@code start}, a whole number of vectors. It has one table for each index of its {@link
   * Indexing} and, within that, each output. A table is repeated to fill a vector.
   */
  interface Loop {
    void run(
        byte[] tables,
        Regions inputs,
        int firstInput,
        Regions outputs,
        int firstOutput,
        int start,
        int length);

    /** Here {@code start} counts as {@link DirectAccess#origin} says. */
    void runDirect(
        byte[] tables,
        ByteBuffer[] inputs,
        int firstInput,
        ByteBuffer[] outputs,
        int firstOutput,
        int start,
        int length)
        throws Throwable;
  }

  /** The widest vectors that this JVM has, in bits. */
  int widestBits();

  /** The width that the loops use, in bytes. */
  int vectorBytes();

  /** Null if the loops cannot reach direct buffers on this JDK. */
  @Nullable DirectAccess directAccess();

  Loop loop(LoopShape shape);
}
