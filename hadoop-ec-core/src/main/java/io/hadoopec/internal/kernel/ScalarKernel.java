package io.hadoopec.internal.kernel;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The kernel that needs nothing from the JVM. One lookup of an input byte gives its share of four
 * outputs, packed in an int. The loops are few and plain, so that they are fast soon after start-up
 * and under C1 alone. A {@link HornerRoutine} takes the long regions of most codes.
 */
final class ScalarKernel implements Kernel {
  private static final int TILE = 2048;
  private static final int OUTPUTS_PER_LOOKUP = Integer.BYTES;
  private static final ThreadLocal<int[]> SUMS = ThreadLocal.withInitial(() -> new int[TILE]);

  @Override
  public Routine compile(ByteMatrix matrix) {
    return matrix.isPlainXor() ? new Xor(matrix.inputs()) : new Lookup(matrix);
  }

  private static final class Lookup implements Routine {
    private final int outputCount;

    /** By group of outputs, input, and value of the input's byte. */
    private final int[][][] tables;

    private final @Nullable HornerRoutine horner;

    Lookup(ByteMatrix matrix) {
      outputCount = matrix.outputs();
      int groups = (outputCount + OUTPUTS_PER_LOOKUP - 1) / OUTPUTS_PER_LOOKUP;
      horner = HornerRoutine.of(matrix, groups * matrix.inputs());
      tables = new int[groups][matrix.inputs()][];
      for (int group = 0; group < groups; group++) {
        for (int input = 0; input < matrix.inputs(); input++) {
          tables[group][input] = table(matrix, group * OUTPUTS_PER_LOOKUP, input);
        }
      }
    }

    private static int[] table(ByteMatrix matrix, int firstOutput, int input) {
      int count = Math.min(OUTPUTS_PER_LOOKUP, matrix.outputs() - firstOutput);
      int[] table = new int[256];
      for (int bit = 1; bit < table.length; bit <<= 1) {
        int packed = 0;
        for (int j = 0; j < count; j++) {
          packed |= matrix.apply(firstOutput + j, input, bit) << (Byte.SIZE * j);
        }
        for (int lower = 0; lower < bit; lower++) {
          table[bit | lower] = packed ^ table[lower];
        }
      }
      return table;
    }

    @Override
    public void run(Regions inputs, Regions outputs, int length) {
      int[] sums = SUMS.get();
      int done = horner == null ? 0 : horner.runWholeTiles(inputs, outputs, length);
      for (int start = done, count; start < length; start += count) {
        count = Math.min(TILE, length - start);
        for (int j = 0; j < outputCount; j++) {
          int lane = j % OUTPUTS_PER_LOOKUP;
          if (lane == 0) {
            sum(tables[j / OUTPUTS_PER_LOOKUP], inputs, start, sums, count);
          }
          unpack(sums, Byte.SIZE * lane, outputs.arrays[j], outputs.offsets[j] + start, count);
        }
      }
    }

    private static void sum(int[][] tables, Regions inputs, int start, int[] sums, int count) {
      Arrays.fill(sums, 0, count, 0);
      int i = 0;
      for (; i + 2 <= tables.length; i += 2) {
        addTwo(tables, inputs, i, start, sums, count);
      }
      if (i < tables.length) {
        addOne(tables[i], inputs.arrays[i], inputs.offsets[i] + start, sums, count);
      }
    }

    /** A third input would leave x86 short of registers, and halve the speed. */
    private static void addTwo(
        int[][] tables, Regions inputs, int first, int start, int[] sums, int count) {
      int[] table0 = tables[first];
      int[] table1 = tables[first + 1];
      byte[] in0 = inputs.arrays[first];
      byte[] in1 = inputs.arrays[first + 1];
      int at0 = inputs.offsets[first] + start;
      int at1 = inputs.offsets[first + 1] + start;
      for (int t = 0; t < count; t++) {
        sums[t] ^= table0[in0[at0 + t] & 0xFF] ^ table1[in1[at1 + t] & 0xFF];
      }
    }

    private static void addOne(int[] table, byte[] in, int at, int[] sums, int count) {
      for (int t = 0; t < count; t++) {
        sums[t] ^= table[in[at + t] & 0xFF];
      }
    }

    private static void unpack(int[] sums, int shift, byte[] out, int at, int count) {
      for (int t = 0; t < count; t++) {
        out[at + t] = (byte) (sums[t] >>> shift);
      }
    }
  }

  private static final class Xor implements Routine {
    private static final VarHandle LONGS =
        MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());

    private final int inputCount;

    Xor(int inputCount) {
      this.inputCount = inputCount;
    }

    @Override
    public void run(Regions inputs, Regions outputs, int length) {
      byte[] out = outputs.arrays[0];
      for (int start = 0, count; start < length; start += count) {
        count = Math.min(TILE, length - start);
        int outAt = outputs.offsets[0] + start;
        if (!inputs.startsLike(outputs)) {
          System.arraycopy(inputs.arrays[0], inputs.offsets[0] + start, out, outAt, count);
        }
        for (int i = 1; i < inputCount; i++) {
          add(inputs.arrays[i], inputs.offsets[i] + start, out, outAt, count);
        }
      }
    }

    private static void add(byte[] in, int inAt, byte[] out, int outAt, int count) {
      int whole = count - count % Long.BYTES;
      for (int t = 0; t < whole; t += Long.BYTES) {
        long sum = (long) LONGS.get(out, outAt + t) ^ (long) LONGS.get(in, inAt + t);
        LONGS.set(out, outAt + t, sum);
      }
      for (int t = whole; t < count; t++) {
        out[outAt + t] ^= in[inAt + t];
      }
    }
  }
}
