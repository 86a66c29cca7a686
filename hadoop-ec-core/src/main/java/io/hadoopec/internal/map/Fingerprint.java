package io.hadoopec.internal.map;

import static io.hadoopec.internal.coding.CellLayout.UNIT;
import static java.util.Objects.requireNonNullElseGet;

import io.hadoopec.internal.coding.CellLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.stream.LongStream;

/**
 * For each row of a layout, and last for the tail, 32 sums of random halves of its units. Those are
 * cut down to 32 sums of random halves of their 32-byte runs, and those likewise by 8-byte words.
 *
 * <p>All rows of all blocks take the same halves, and only XOR is used. So the fingerprints of a
 * sound stripe are a stripe of the same code, whichever that is. Each sum misses a given error with
 * a chance of one half, so each of the three steps with one of 2^-32.
 *
 * @param seed chooses the halves. A fresh one keeps an error from escaping twice.
 * @param cell the length of a whole cell, which {@code layout} cuts into rows
 * @param length of the range. The last cell may be short, and is filled up to a unit with zeros.
 */
public record Fingerprint(long seed, CellLayout layout, int cell, int length) implements LinearMap {
  /** Of one row's part of the result. */
  public static final int ROW_BYTES = 256;

  private static final int SUMS = 32;
  private static final int RUN_LONGS = 4;
  private static final int RUN_BYTES = RUN_LONGS * Long.BYTES;

  /** A run goes into one of 256 buckets in each table, and a table gives eight of the sums. */
  private static final int TABLES = 4;

  private static final int TABLE_LONGS = 256 * RUN_LONGS;

  /**
   * Likewise, a unit goes into one bin in each shelf, by this many bits of its number, and a shelf
   * gives as many of the sums. Larger shelves take fewer XORs for a unit, and longer to empty.
   */
  private static final int[] SHELF_BITS = {6, 6, 5, 5, 5, 5};

  private static final int BINS = 2 * 64 + 4 * 32;
  private static final int UNIT_LONGS = UNIT / Long.BYTES;

  /** With its header, a bin then takes whole vectors, so that all bins are aligned alike. */
  private static final int PADDING = 2;

  /** The numbers for the units come after those for the runs. */
  private static final int RUNS = SUMS * UNIT / RUN_BYTES;

  /** They take a MiB, and a call that ends well leaves them all zero. The last array is scratch. */
  private static final Queue<long[][]> EMPTY_BINS = new ArrayBlockingQueue<>(4);

  public Fingerprint {
    if (layout.rows() < 0 || length < 1 || cell < UNIT || cell % UNIT != 0) {
      throw new IllegalArgumentException(
          "%s bytes cannot be cut into cells of %s with %s rows"
              .formatted(length, cell, layout.rows()));
    }
  }

  @Override
  public int inputBytes() {
    return Math.multiplyExact(CellLayout.units(length), UNIT);
  }

  @Override
  public int outputBytes() {
    return Math.toIntExact((layout.rows() + 1L) * ROW_BYTES);
  }

  @Override
  public byte[] apply(byte[] input) {
    ByteBuffer output = ByteBuffer.allocate(outputBytes()).order(ByteOrder.LITTLE_ENDIAN);
    LongBuffer words = ByteBuffer.wrap(input).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer();
    long[] buckets = new long[TABLES * TABLE_LONGS];
    long[][] bins =
        requireNonNullElseGet(EMPTY_BINS.poll(), () -> new long[BINS + 1][UNIT_LONGS + PADDING]);
    long[] unit = bins[BINS];
    // Cells too short for rows are all tail. Going through each for every row would take long.
    int firstRow = layout.rowBytes(Math.min(cell, length)) == 0 ? layout.rows() : 0;
    for (int row = firstRow; row <= layout.rows(); row++) {
      boolean isEmpty = true;
      for (int start = 0, bytes; start < length; start += bytes) {
        bytes = Math.min(cell, length - start);
        int rowBytes = layout.rowBytes(bytes);
        int from = start + row * rowBytes;
        int to = row < layout.rows() ? from + rowBytes : start + bytes;
        for (int at = from; at < to; at += UNIT) {
          words.get(at / Long.BYTES, unit, 0, UNIT_LONGS);
          bin(unit, (int) splitMix(RUNS + (start + at - from) / UNIT), bins);
          isEmpty = false;
        }
      }
      if (!isEmpty) {
        empty(bins, unit, buckets);
        drain(buckets, output.position(row * ROW_BYTES));
      }
    }
    EMPTY_BINS.offer(bins);
    return output.array();
  }

  /** All six bins in one loop, which the JIT turns into vector instructions. */
  private static void bin(long[] unit, int halves, long[][] bins) {
    long[] a = bins[halves & 63];
    long[] b = bins[64 + (halves >> 6 & 63)];
    long[] c = bins[128 + (halves >> 12 & 31)];
    long[] d = bins[160 + (halves >> 17 & 31)];
    long[] e = bins[192 + (halves >> 22 & 31)];
    long[] f = bins[224 + (halves >>> 27)];
    for (int i = 0; i < UNIT_LONGS; i++) {
      long word = unit[i];
      a[i] ^= word;
      b[i] ^= word;
      c[i] ^= word;
      d[i] ^= word;
      e[i] ^= word;
      f[i] ^= word;
    }
  }

  /**
   * Adds to the buckets, for each bit of the units' numbers, the sum of the bins that have it. Sum
   * t is that of bit t XOR 3.
   */
  private void empty(long[][] bins, long[] sum, long[] buckets) {
    int first = 0;
    int lowestBit = 0;
    for (int bits : SHELF_BITS) {
      for (int bit = bits - 1; bit >= 0; bit--) {
        Arrays.fill(sum, 0);
        for (int low = first; low < first + (1 << bit); low++) {
          fold(bins[low + (1 << bit)], bins[low], sum);
        }
        add(sum, ((lowestBit + bit) ^ 3) * (UNIT / RUN_BYTES), buckets);
      }
      Arrays.fill(bins[first], 0);
      first += 1 << bits;
      lowestBit += bits;
    }
  }

  private static void fold(long[] high, long[] low, long[] sum) {
    for (int i = 0; i < UNIT_LONGS; i++) {
      sum[i] ^= high[i];
      low[i] ^= high[i];
      high[i] = 0;
    }
  }

  private void add(long[] unit, int firstRun, long[] buckets) {
    for (int i = 0; i < UNIT_LONGS; i += RUN_LONGS) {
      long halves = splitMix(firstRun + i / RUN_LONGS);
      for (int table = 0; table < TABLES; table++, halves >>>= Byte.SIZE) {
        int at = table * TABLE_LONGS + ((int) halves & 0xFF) * RUN_LONGS;
        buckets[at] ^= unit[i];
        buckets[at + 1] ^= unit[i + 1];
        buckets[at + 2] ^= unit[i + 2];
        buckets[at + 3] ^= unit[i + 3];
      }
    }
  }

  /** Output {@code index} of SplitMix64, from Steele, Lea and Flood, OOPSLA 2014. */
  private long splitMix(int index) {
    long z = seed + (index + 1L) * 0x9E3779B97F4A7C15L;
    z = (z ^ (z >>> 30)) * 0xBF58476D1CE4E5B9L;
    z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
    return z ^ (z >>> 31);
  }

  /**
   * The first sums are, for each bit of a bucket's number from the top, of the buckets that have
   * it.
   */
  private void drain(long[] buckets, ByteBuffer output) {
    long[] result = new long[SUMS];
    int index = 0;
    for (int table = 0; table < buckets.length; table += TABLE_LONGS) {
      for (int half = TABLE_LONGS / 2; half >= RUN_LONGS; half /= 2) {
        for (int word = 0; word < RUN_LONGS; word++) {
          long sum = 0;
          for (int at = table + word; at < table + half; at += RUN_LONGS) {
            sum ^= buckets[at + half];
            buckets[at] ^= buckets[at + half];
          }
          // These numbers come before the first run's.
          for (int halves = (int) splitMix(--index); halves != 0; halves &= halves - 1) {
            result[Integer.numberOfTrailingZeros(halves)] ^= sum;
          }
        }
      }
    }
    LongStream.of(result).forEach(output::putLong);
    Arrays.fill(buckets, 0);
  }
}
