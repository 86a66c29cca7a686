package io.hadoopec.internal.kernel;

/** The vector loops, as the rest of the kernel sees them. {@link LoopGenerator} writes them. */
interface Loops {
  /** One pass over a few neighbouring inputs and outputs. */
  interface Loop {
    /**
     * Runs over {@code length} bytes from {@code start}, a whole number of vectors.
     *
     * @param tables for each input and, within it, each output: one vector for the low nibble and
     *     one for the high, each a table of 16 bytes repeated to fill the vector
     */
    void run(
        byte[] tables,
        Regions inputs,
        int firstInput,
        Regions outputs,
        int firstOutput,
        int start,
        int length);
  }

  /** The widest vectors that this JVM has, in bits. */
  int widestBits();

  /** The width that the loops use, in bytes. */
  int vectorBytes();

  Loop loop(LoopShape shape);
}
