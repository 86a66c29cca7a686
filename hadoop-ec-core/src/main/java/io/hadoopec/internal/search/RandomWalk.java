package io.hadoopec.internal.search;

import java.util.BitSet;
import java.util.Random;

/**
 * Finds a good plan for an XOR code fast, and proves nothing. Each move takes a symbol and a spare
 * equation that holds it, and eliminates the symbol from all other equations. A move that makes the
 * plan worse is taken only now and then. The seed is fixed, so the result is too.
 */
final class RandomWalk {
  private static final long SEED = 2012;

  /** The moves between two fresh starts. */
  private static final int LAP = 4096;

  private RandomWalk() {}

  static void run(Problem problem, long effort) {
    long[] start = problem.columns();
    long[] columns = start.clone();
    long decoding = (1L << problem.decoding.size()) - 1;
    Random random = new Random(SEED);
    int cost = 0;
    for (long move = 0; move < effort / (2L * columns.length); move++) {
      if (move % LAP == 0) {
        columns = start.clone();
        cost = reads(columns, decoding).cardinality();
      }
      long column = columns[random.nextInt(columns.length)];
      long spare = column & ~decoding;
      if (spare == 0) {
        continue;
      }
      long equation = anyBit(spare, random);
      int after = costAfter(columns, equation, column ^ equation, decoding);
      // Each further symbol halves the chance.
      if (after - cost <= Integer.numberOfTrailingZeros(random.nextInt())) {
        for (int i = 0; i < columns.length; i++) {
          columns[i] = moved(columns[i], equation, column ^ equation);
        }
        cost = after;
        if (cost < problem.cost()) {
          problem.offer(reads(columns, decoding));
        }
      }
    }
  }

  private static long anyBit(long bits, Random random) {
    long left = bits;
    for (int skip = random.nextInt(Long.bitCount(bits)); skip > 0; skip--) {
      left &= left - 1;
    }
    return Long.lowestOneBit(left);
  }

  /** A column after one equation was added to some others. */
  private static long moved(long column, long equation, long others) {
    return column ^ (others & -Long.signum(column & equation));
  }

  private static int costAfter(long[] columns, long equation, long others, long decoding) {
    int cost = 0;
    for (long column : columns) {
      cost += Long.signum(moved(column, equation, others) & decoding);
    }
    return cost;
  }

  private static BitSet reads(long[] columns, long decoding) {
    BitSet reads = new BitSet();
    for (int i = 0; i < columns.length; i++) {
      reads.set(i, (columns[i] & decoding) != 0);
    }
    return reads;
  }
}
