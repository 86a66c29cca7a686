package io.hadoopec.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@link KernelAgreementTest} does not ask of the accelerator. */
class NativeKernelTest {
  private static final ByteMatrix MATRIX = new ByteMatrix(5, 2, (j, i, bit) -> j + 7 * i + bit);
  private static final int SIZE = 1000;

  private final Random random = new Random(5);

  @BeforeAll
  static void needsTheAccelerator() throws KernelUnavailableException {
    Accelerator.assumeUsable();
  }

  private static void assertAgrees(Kernel kernel, ByteMatrix matrix, int length) {
    Sample expected = new Sample(matrix, length + 1);
    expected.run(new ScalarKernel().compile(matrix), length);
    for (Memory memory : Memory.values()) {
      Sample actual = Sample.in(memory, matrix, length + 1);
      actual.run(kernel.compile(matrix), length);
      assertThat(Arrays.deepEquals(actual.outputs.arrays, expected.outputs.arrays))
          .as("%d x %d, length %d, in %s", matrix.outputs(), matrix.inputs(), length, memory)
          .isTrue();
    }
  }

  /** Each entry is 0 or 1 with the given chance in ten, and some columns are all 0. */
  private ByteMatrix sparse(int outputs, int inputs, int plainInTen) {
    int[] kinds = random.ints(outputs * inputs, 0, 10).toArray();
    return new ByteMatrix(
        outputs,
        inputs,
        (j, i, bit) -> {
          int kind = kinds[j * inputs + i];
          return i % 5 == 4 ? 0 : kind < plainInTen ? kind % 2 << bit : random.nextInt(256);
        });
  }

  @Test
  void matricesOfSeveralPassesAndWithZerosAndOnes() throws KernelUnavailableException {
    for (Kernel kernel : Accelerator.kernels()) {
      int tried = 0;
      for (int inputs : new int[] {1, 2, 7, 31, 32, 33, 64, 65, 130}) {
        for (int outputs = 1; outputs <= 9; outputs++) {
          for (int plainInTen : new int[] {0, 7, 10}) {
            assertAgrees(kernel, sparse(outputs, inputs, plainInTen), 300);
            tried++;
          }
        }
      }
      assertThat(tried).isEqualTo(9 * 9 * 3);
      assertAgrees(kernel, new ByteMatrix(2, 3, (j, i, bit) -> 0), 300);
    }
  }

  @ParameterizedTest
  @CsvSource({"3, 4", "5, 2"})
  void longRegionsGoTileByTile(int outputs, int inputs) throws KernelUnavailableException {
    for (Kernel kernel : Accelerator.kernels()) {
      for (int extra : new int[] {-1, 0, 1, NativeLibrary.MAX_TILE + 4099}) {
        assertAgrees(kernel, sparse(outputs, inputs, 0), NativeLibrary.MAX_TILE + extra);
      }
    }
  }

  /** So no call holds up the garbage collector for longer. */
  @Test
  void libraryRefusesMoreThanOneTile() {
    int length = NativeLibrary.MAX_TILE + 1;
    byte[] pass = NativeLibrary.prepare(0, new long[] {1}, 1, 1, false);
    Object[] in = {new byte[length]};
    Object[] out = {new byte[length]};
    int[] at = {0};
    assertThatIllegalStateException()
        .isThrownBy(() -> NativeLibrary.run(pass, false, in, at, 0, out, at, 0, 0, length))
        .withMessageContaining("at most a tile");
  }

  @Test
  void bytesAreRightWhileTheCollectorMovesTheArrays() throws Exception {
    Kernel kernel = NativeKernel.load();
    CompletableFuture<Void> collections =
        CompletableFuture.runAsync(
            () -> {
              for (int count = 0; count < 10; count++) {
                System.gc();
              }
            });
    do {
      assertAgrees(kernel, MATRIX, 50_000);
    } while (!collections.isDone());
    collections.get();
  }

  private static Regions regions(int count, int filler) {
    Regions regions = new Regions(count);
    for (int i = 0; i < count; i++) {
      regions.set(i, new byte[SIZE], 0);
      Arrays.fill(regions.arrays[i], (byte) filler);
    }
    return regions;
  }

  /** The last output is in a pass of its own, after others have had their turn. */
  @ParameterizedTest
  @CsvSource({"-1, 10", "1, 1000", "1001, 0", "0, 1001", "0, -1", "2147483647, 2", "2, 2147483647"})
  void regionOutsideItsArrayIsRefusedBeforeAnyWrite(int offset, int length) throws Exception {
    Routine routine = NativeKernel.load().compile(MATRIX);
    for (boolean isInput : new boolean[] {true, false}) {
      Regions in = regions(2, 1);
      Regions out = regions(5, 0);
      (isInput ? in : out).offsets[isInput ? 1 : 4] = offset;
      assertThatIndexOutOfBoundsException().isThrownBy(() -> routine.run(in, out, length));
      assertThat(out.arrays).isDeepEqualTo(new byte[5][SIZE]);
    }
  }

  @Test
  void missingRegionIsRefused() throws Exception {
    Routine routine = NativeKernel.load().compile(MATRIX);
    assertThatIndexOutOfBoundsException()
        .isThrownBy(() -> routine.run(regions(2, 1), regions(4, 0), 1));
    assertThatNullPointerException()
        .isThrownBy(() -> routine.run(new Regions(2), regions(5, 0), 1));
  }

  private static ByteBuffer[] direct(int count, int filler) {
    ByteBuffer[] buffers = new ByteBuffer[count];
    byte[] bytes = regions(1, filler).arrays[0];
    Arrays.setAll(buffers, i -> ByteBuffer.allocateDirect(SIZE).put(0, bytes));
    return buffers;
  }

  @Test
  void unfitDirectBufferIsLeftAlone() throws Exception {
    Routine routine = NativeKernel.load().compile(MATRIX);
    ByteBuffer[] in = direct(2, 1);
    ByteBuffer[] out = direct(5, 0);
    ByteBuffer last = out[4];
    out[4] = last.duplicate().limit(SIZE - 1);
    assertThatIndexOutOfBoundsException().isThrownBy(() -> routine.runDirect(in, out, SIZE));
    out[4] = last.duplicate().position(1);
    assertThatIndexOutOfBoundsException().isThrownBy(() -> routine.runDirect(in, out, SIZE));
    out[4] = last.asReadOnlyBuffer();
    assertThat(routine.runDirect(in, out, SIZE)).isFalse();
    out[4] = ByteBuffer.allocate(SIZE);
    assertThat(routine.runDirect(in, out, SIZE)).isFalse();
    out[4] = last;
    assertThat(out).containsOnly(ByteBuffer.allocate(SIZE));
  }

  @Test
  void directBuffersMayHavePositionsOfTheirOwnAndInputsMayBeReadOnly() throws Exception {
    ByteBuffer[] in = direct(2, 0);
    in[0] = in[0].put(3, (byte) 0x11).position(3).asReadOnlyBuffer();
    in[1].put(500, (byte) 0x22).position(500);
    ByteBuffer[] out = direct(1, 0);
    out[0].position(70);
    Routine xor = NativeKernel.load().compile(new ByteMatrix(1, 2, (j, i, bit) -> 1 << bit));
    assertThat(xor.runDirect(in, out, 200)).isTrue();
    assertThat(out[0].rewind()).isEqualTo(ByteBuffer.allocate(SIZE).put(70, (byte) 0x33));
  }

  @ParameterizedTest
  @CsvSource({"1", "2", "3", "4"})
  void selfTestCatchesOneWrongBitInAnyLoop(int outputs) throws Exception {
    Kernel sound = NativeKernel.load();
    Kernel broken =
        matrix ->
            (in, out, length) -> {
              sound.compile(matrix).run(in, out, length);
              if (matrix.outputs() == outputs && !matrix.isPlainXor()) {
                out.arrays[0][out.offsets[0]] ^= 1;
              }
            };
    assertThatThrownBy(() -> SelfTest.checkNative(broken))
        .isInstanceOf(KernelUnavailableException.class)
        .hasMessageContaining("the native kernel");
  }
}
