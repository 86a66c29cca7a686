package io.hadoopec.internal.kernel;

/** Known answers that a kernel must give before it sees any data. */
final class SelfTest {
  /** Two of the widest vectors and a remainder. */
  private static final int LENGTH = 151;

  // Computed bit by bit from the definition in Routine, by a separate program.
  private static final long LOOKUP_ANSWER = 0x7A99C614L;
  private static final long XOR_ANSWER = 0x3BF5A576L;
  private static final long FIELD_ANSWER = 0x96D9154BL;

  /** Multiplication by 0x8E, 0x47 and 0xA7 in GF(2^8). Byte b is the image of bit b. */
  private static final long[] FIELD_ENTRIES = {
    0x402010080402018EL, 0x2010080402018E47L, 0x79B259A251A653A7L
  };

  private SelfTest() {}

  /** It also tries the scalar kernel's other way, with long regions and a field's constants. */
  static void checkScalar(Kernel scalar) throws KernelUnavailableException {
    check(scalar, Memory.ARRAYS, "scalar");
    ByteMatrix matrix =
        new ByteMatrix(1, 3, (output, input, bit) -> (int) (FIELD_ENTRIES[input] >>> (8 * bit)));
    int length = HornerRoutine.TILE + LENGTH;
    Sample sample = new Sample(matrix, length);
    sample.run(scalar.compile(matrix), length);
    if (sample.checksum() != FIELD_ANSWER) {
      throw KernelUnavailableException.bug("the scalar kernel failed its self-test");
    }
  }

  static void checkVector(VectorKernel kernel) throws KernelUnavailableException {
    for (Memory memory : Memory.values()) {
      check(kernel, memory, "vector");
    }
  }

  /**
   * Each site's own compiler has made the accelerator. So after the known answers, its loop for
   * each number of outputs must also agree with the scalar kernel.
   */
  static void checkNative(Kernel kernel) throws KernelUnavailableException {
    for (Memory memory : Memory.values()) {
      check(kernel, memory, "native");
    }
    for (int outputs = 1; outputs <= NativeLibrary.MAX_OUTPUTS; outputs++) {
      // Three inputs need products, and the fourth has entries that are 0 or 1.
      ByteMatrix matrix =
          new ByteMatrix(
              outputs, 4, (j, i, bit) -> i < 3 ? lookupImage(j, i, bit) : (~j & 1) << bit);
      if (answer(kernel, Memory.ARRAYS, matrix)
          != answer(new ScalarKernel(), Memory.ARRAYS, matrix)) {
        throw KernelUnavailableException.bug("the native kernel disagrees with the scalar one");
      }
    }
  }

  private static int lookupImage(int output, int input, int bit) {
    return (output + 1) * 89 + (input + 1) * (bit + 3) * 37;
  }

  static void check(Kernel kernel, Memory memory, String name) throws KernelUnavailableException {
    ByteMatrix lookup = new ByteMatrix(3, 7, SelfTest::lookupImage);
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
