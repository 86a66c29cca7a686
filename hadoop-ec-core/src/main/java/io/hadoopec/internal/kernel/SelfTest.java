package io.hadoopec.internal.kernel;

/** Known answers that a kernel must give before it sees any data. */
final class SelfTest {
  /** Two of the widest vectors and a remainder. */
  private static final int LENGTH = 151;

  // Computed bit by bit from the definition in Routine, by a separate program.
  private static final long LOOKUP_ANSWER = 0x7A99C614L;
  private static final long XOR_ANSWER = 0x3BF5A576L;

  private SelfTest() {}

  static void checkVector(VectorKernel kernel) throws KernelUnavailableException {
    for (Memory memory : Memory.values()) {
      check(kernel, memory, "vector");
    }
  }

  static void check(Kernel kernel, Memory memory, String name) throws KernelUnavailableException {
    ByteMatrix lookup =
        new ByteMatrix(
            3, 7, (output, input, bit) -> (output + 1) * 89 + (input + 1) * (bit + 3) * 37);
    ByteMatrix xor = new ByteMatrix(1, 7, (output, input, bit) -> 1 << bit);
    String failure = "the " + name + " kernel failed its self-test";
    try {
      if (answer(kernel, memory, lookup) != LOOKUP_ANSWER
          || answer(kernel, memory, xor) != XOR_ANSWER) {
        throw KernelUnavailableException.bug(failure);
      }
    } catch (RuntimeException | LinkageError e) {
      throw KernelUnavailableException.bug(failure + " with " + e);
    }
  }

  private static long answer(Kernel kernel, Memory memory, ByteMatrix matrix) {
    Sample sample = Sample.in(memory, matrix, LENGTH);
    sample.run(kernel.compile(matrix), LENGTH);
    return sample.checksum();
  }
}
