package io.hadoopec.internal.kernel;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The scalar kernel's way with long regions, where each entry multiplies by a constant in GF(2^8).
 * By Horner's rule an output is (…(S7·2 + S6)·2 + …)·2 + S0, where Sb is the XOR of the inputs
 * whose constants have bit b. That takes only shifts and XORs of longs, in two loops that C2 turns
 * into vector instructions within milliseconds, where the Vector API needs a second.
 */
final class HornerRoutine {
  /** Shorter tiles are slower, because C2's loops start and end without vectors. */
  static final int TILE = 8 << 10;

  /** The field's polynomial, without its term x^8. */
  private static final int REDUCTION = 0x1D;

  private static final long REDUCTIONS = REDUCTION * 0x0101010101010101L;
  private static final long TOP_BITS = 0x8080808080808080L;
  private static final int WORDS = TILE / Long.BYTES;
  private static final int MAX_INPUTS = 16;
  private static final int TERMS = 4;

  /** Stands for an input of zeros, where a sweep has fewer terms. */
  private static final int ZERO = MAX_INPUTS;

  /** A table lookup for each byte of an input takes about as long as this many sweeps. */
  private static final int SWEEPS_PER_LOOKUP = 8;

  private static final ThreadLocal<Scratch> SCRATCH = ThreadLocal.withInitial(Scratch::new);

  /** One loop over a tile, which adds four inputs to the sum. It may double the sum first. */
  private record Sweep(boolean doubles, int a, int b, int c, int d) {}

  /** C2 uses vectors only if all arrays have one index, so each input is copied to its own. */
  private static final class Scratch {
    final byte[] bytes = new byte[TILE];
    final LongBuffer words = ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder()).asLongBuffer();
    final long[][] inputs = new long[MAX_INPUTS + 1][WORDS];
    final long[] sum = new long[WORDS];
  }

  private final int inputCount;

  /** By output. */
  private final Sweep[][] sweeps;

  private HornerRoutine(int inputCount, Sweep[][] sweeps) {
    this.inputCount = inputCount;
    this.sweeps = sweeps;
  }

  /** Null if the matrix is not of this kind, or if that many lookups for each byte cost less. */
  static @Nullable HornerRoutine of(ByteMatrix matrix, int lookups) {
    if (matrix.inputs() > MAX_INPUTS || !multiplies(matrix)) {
      return null;
    }
    Sweep[][] sweeps = new Sweep[matrix.outputs()][];
    int count = 0;
    for (int j = 0; j < sweeps.length; j++) {
      sweeps[j] = sweeps(matrix, j);
      count += sweeps[j].length;
    }
    return count <= SWEEPS_PER_LOOKUP * lookups ? new HornerRoutine(matrix.inputs(), sweeps) : null;
  }

  /** In a multiplication, the image of each bit is twice that of the bit below. */
  private static boolean multiplies(ByteMatrix matrix) {
    for (int j = 0; j < matrix.outputs(); j++) {
      for (int i = 0; i < matrix.inputs(); i++) {
        long images = matrix.entry(j, i);
        if (twice(images) << Byte.SIZE != (images & ~0xFFL)) {
          return false;
        }
      }
    }
    return true;
  }

  private static Sweep[] sweeps(ByteMatrix matrix, int output) {
    List<Sweep> sweeps = new ArrayList<>();
    int[] terms = new int[MAX_INPUTS];
    for (int bit = Byte.SIZE - 1; bit >= 0; bit--) {
      Arrays.fill(terms, ZERO);
      int count = 0;
      for (int i = 0; i < matrix.inputs(); i++) {
        if ((matrix.entry(output, i) >> bit & 1) != 0) {
          terms[count++] = i;
        }
      }
      boolean doubles = !sweeps.isEmpty();
      for (int at = 0; at < count || doubles; at += TERMS, doubles = false) {
        sweeps.add(new Sweep(doubles, terms[at], terms[at + 1], terms[at + 2], terms[at + 3]));
      }
    }
    return sweeps.toArray(new Sweep[0]);
  }

  /** Does what {@link Routine#run} does for all whole tiles, and returns how many bytes that is. */
  int runWholeTiles(Regions inputs, Regions outputs, int length) {
    int whole = length - length % TILE;
    for (int start = 0; start < whole; start += TILE) {
      runTile(SCRATCH.get(), inputs, outputs, start);
    }
    return whole;
  }

  private void runTile(Scratch scratch, Regions inputs, Regions outputs, int start) {
    long[][] in = scratch.inputs;
    long[] sum = scratch.sum;
    for (int i = 0; i < inputCount; i++) {
      System.arraycopy(inputs.arrays[i], inputs.offsets[i] + start, scratch.bytes, 0, TILE);
      scratch.words.get(0, in[i]);
    }
    for (int j = 0; j < sweeps.length; j++) {
      System.arraycopy(in[ZERO], 0, sum, 0, WORDS);
      for (Sweep sweep : sweeps[j]) {
        if (sweep.doubles) {
          doubleAndAdd(sum, in[sweep.a], in[sweep.b], in[sweep.c], in[sweep.d]);
        } else {
          add(sum, in[sweep.a], in[sweep.b], in[sweep.c], in[sweep.d]);
        }
      }
      scratch.words.put(0, sum);
      System.arraycopy(scratch.bytes, 0, outputs.arrays[j], outputs.offsets[j] + start, TILE);
    }
  }

  private static void doubleAndAdd(long[] sum, long[] a, long[] b, long[] c, long[] d) {
    for (int t = 0; t < sum.length; t++) {
      sum[t] = twice(sum[t]) ^ a[t] ^ b[t] ^ c[t] ^ d[t];
    }
  }

  private static void add(long[] sum, long[] a, long[] b, long[] c, long[] d) {
    for (int t = 0; t < sum.length; t++) {
      sum[t] ^= a[t] ^ b[t] ^ c[t] ^ d[t];
    }
  }

  /** Doubles eight bytes in the field. The difference is 0x7F in each byte that overflows. */
  private static long twice(long bytes) {
    long top = bytes & TOP_BITS;
    return ((bytes ^ top) << 1) ^ ((top - (top >>> 7)) & REDUCTIONS);
  }
}
