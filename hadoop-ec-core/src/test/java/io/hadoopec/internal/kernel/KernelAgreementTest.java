package io.hadoopec.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import io.hadoopec.internal.field.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds each kernel to the bit-by-bit definition, with guard bytes around every region. */
class KernelAgreementTest {
  private static final int WIDEST_VECTOR = 64;
  private static final int GUARD = WIDEST_VECTOR;

  private final Random random = new Random(7);

  static List<Named<Kernel>> kernels() throws KernelUnavailableException {
    List<Named<Kernel>> kernels = new ArrayList<>(List.of(named("scalar", new ScalarKernel())));
    if (!System.getProperty("test.kernel", "vector").equals("scalar")) {
      kernels.add(named("vector", VectorKernel.load()));
      Accelerator.kernels().forEach(one -> kernels.add(named(one.instructionSet(), one)));
    }
    return kernels;
  }

  static List<Named<Kernel>> kernelsInEachMemory() throws KernelUnavailableException {
    List<Named<Kernel>> kernels = new ArrayList<>(kernels());
    if (kernels.size() > 1) {
      kernels.add(named("vector, in direct buffers", new InDirectBuffers(VectorKernel.load())));
      for (NativeKernel one : Accelerator.kernels()) {
        kernels.add(named(one.instructionSet() + ", in direct buffers", new InDirectBuffers(one)));
      }
    }
    return kernels;
  }

  @ParameterizedTest
  @MethodSource("kernelsInEachMemory")
  void everySmallLengthAtEveryAlignment(Kernel kernel) {
    int tried = 0;
    for (int[][][] images : List.of(randomImages(3, 4), randomImages(1, 2), identities(7))) {
      Routine routine = kernel.compile(matrix(images));
      for (int length = 0; length <= 3 * WIDEST_VECTOR; length++) {
        for (int alignment = 0; alignment < WIDEST_VECTOR; alignment++) {
          check(routine, images, length, alignment);
          tried++;
        }
      }
    }
    assertThat(tried).isEqualTo(3 * 193 * 64);
  }

  @ParameterizedTest
  @MethodSource("kernelsInEachMemory")
  void everySizeOfMatrix(Kernel kernel) {
    int tried = 0;
    for (int inputs = 1; inputs <= 16; inputs++) {
      for (int outputs = 0; outputs <= 16; outputs++) {
        int[][][] images = outputs == 0 ? identities(inputs) : randomImages(outputs, inputs);
        check(kernel.compile(matrix(images)), images, 2 * WIDEST_VECTOR + 5, inputs);
        tried++;
      }
    }
    assertThat(tried).isEqualTo(16 * 17);
  }

  @ParameterizedTest
  @MethodSource("kernelsInEachMemory")
  void lengthsAroundTheTiles(Kernel kernel) {
    for (int[][][] images : List.of(randomImages(3, 4), identities(7))) {
      Routine routine = kernel.compile(matrix(images));
      for (int tile = 1024; tile <= 32768; tile *= 2) {
        for (int extra : new int[] {-WIDEST_VECTOR, -1, 0, 1, WIDEST_VECTOR + 1}) {
          check(routine, images, tile + extra, 3);
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("kernelsInEachMemory")
  void lengthsAroundTheVectorKernelsTile(Kernel kernel) {
    for (int[][][] images : List.of(randomImages(3, 4), identities(9))) {
      Routine routine = kernel.compile(matrix(images));
      for (int extra : new int[] {-1, 0, 1, TiledRoutine.TILE + WIDEST_VECTOR + 1}) {
        check(routine, images, TiledRoutine.TILE + extra, 3);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void plainXorMayWriteOverItsFirstInput(Kernel kernel) {
    for (int inputs : new int[] {1, 2, 9}) {
      Routine routine = kernel.compile(matrix(identities(inputs)));
      Routine inPlace =
          (in, out, length) -> {
            Regions aliased = new Regions(inputs);
            for (int i = 1; i < inputs; i++) {
              aliased.set(i, in.arrays[i], in.offsets[i]);
            }
            System.arraycopy(in.arrays[0], in.offsets[0], out.arrays[0], out.offsets[0], length);
            aliased.set(0, out.arrays[0], out.offsets[0]);
            routine.run(aliased, out, length);
          };
      for (int length = 0; length <= 3 * WIDEST_VECTOR; length++) {
        check(inPlace, identities(inputs), length, length);
      }
      check(inPlace, identities(inputs), TiledRoutine.TILE + WIDEST_VECTOR + 1, 3);
    }
  }

  /** The scalar kernel has another way with these, if they are small and the regions long. */
  @ParameterizedTest
  @MethodSource("kernels")
  void multiplicationsInTheFieldOfBytes(Kernel kernel) {
    int tried = 0;
    for (int inputs = 1; inputs <= 17; inputs++) {
      for (int bound : new int[] {1, 3, 256}) {
        int[][][] images = multiplications(1 + inputs % 5, inputs, bound);
        check(kernel.compile(matrix(images)), images, HornerRoutine.TILE + inputs - 1, inputs);
        tried++;
      }
    }
    assertThat(tried).isEqualTo(17 * 3);
    int[][][] images = multiplications(3, 6, 256);
    assertThat(HornerRoutine.of(matrix(images), 6)).isNotNull();
    check(kernel.compile(matrix(images)), images, 3 * HornerRoutine.TILE - 1, 3);
    images[2][5][7] ^= 1;
    check(kernel.compile(matrix(images)), images, HornerRoutine.TILE, 3);
  }

  /** By random constants below the bound. */
  private int[][][] multiplications(int outputs, int inputs, int bound) {
    int[][][] images = new int[outputs][inputs][8];
    for (int[][] row : images) {
      for (int[] entry : row) {
        int constant = random.nextInt(bound);
        Arrays.setAll(entry, bit -> Field.GF256.multiply(constant, 1 << bit));
      }
    }
    return images;
  }

  /** By output, input and bit. */
  private int[][][] randomImages(int outputs, int inputs) {
    int[][][] images = new int[outputs][inputs][];
    for (int[][] row : images) {
      Arrays.setAll(row, input -> random.ints(8, 0, 256).toArray());
    }
    return images;
  }

  private static int[][][] identities(int inputs) {
    int[][][] images = new int[1][inputs][];
    Arrays.fill(images[0], new int[] {1, 2, 4, 8, 16, 32, 64, 128});
    return images;
  }

  private static ByteMatrix matrix(int[][][] images) {
    return new ByteMatrix(images.length, images[0].length, (j, i, bit) -> images[j][i][bit]);
  }

  private void check(Routine routine, int[][][] images, int length, int alignment) {
    Regions in = regions(images[0].length, length, alignment);
    Regions out = regions(images.length, length, 5 * alignment);
    byte[][] inputsBefore = copy(in.arrays);
    byte[][] expected = copy(out.arrays);
    for (int j = 0; j < images.length; j++) {
      for (int t = 0; t < length; t++) {
        int sum = 0;
        for (int i = 0; i < images[j].length; i++) {
          for (int bit = 0; bit < 8; bit++) {
            sum ^= (in.arrays[i][in.offsets[i] + t] >> bit & 1) * images[j][i][bit];
          }
        }
        expected[j][out.offsets[j] + t] = (byte) sum;
      }
    }
    routine.run(in, out, length);
    assertThat(
            Arrays.deepEquals(out.arrays, expected) && Arrays.deepEquals(in.arrays, inputsBefore))
        .as("%d x %d, length %d, alignment %d", images.length, images[0].length, length, alignment)
        .isTrue();
  }

  /** Every other region ends with its array, so that reading past it fails too. */
  private Regions regions(int count, int length, int alignment) {
    Regions regions = new Regions(count);
    for (int i = 0; i < count; i++) {
      int offset = GUARD + (alignment + 11 * i) % WIDEST_VECTOR;
      byte[] array = new byte[offset + length + (i % 2 == 0 ? GUARD : 0)];
      random.nextBytes(array);
      regions.set(i, array, offset);
    }
    return regions;
  }

  private static byte[][] copy(byte[][] arrays) {
    return Arrays.stream(arrays).map(byte[]::clone).toArray(byte[][]::new);
  }
}
