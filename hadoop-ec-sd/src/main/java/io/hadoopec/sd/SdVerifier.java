package io.hadoopec.sd;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Solver;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.code.Vandermonde;
import io.hadoopec.internal.field.Field;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Tries every pattern of m lost blocks and s lost symbols.
 *
 * <p>For each choice of blocks, the row equations remove those blocks from the global equations.
 * That leaves each other symbol with a vector of s coefficients, and s symbols decode if and only
 * if their vectors are independent. Sets are counted by fixing their first vector and projecting
 * the later ones along it, down to the plane, where dependent vectors are those of equal slope.
 */
final class SdVerifier {
  /** The most {@link #work} that is taken on. It takes about a minute in GF(2^32). */
  private static final double MAX_WORK = 2e9;

  private final SdShape shape;
  private final Field field;
  private final int k;
  private final Code rowCode;

  /** By global equation, u^row and v^block. */
  private final int[][] rowFactors;

  private final int[][] blockFactors;

  SdVerifier(SdConstruction construction) {
    shape = construction.shape();
    field = construction.field();
    k = shape.n() - shape.m();
    rowCode = Vandermonde.code(k, shape.m(), field);
    rowFactors = powers(construction.u(), shape.r());
    blockFactors = powers(construction.v(), shape.n());
  }

  private int[][] powers(List<Integer> bases, int count) {
    int[][] powers = new int[bases.size()][count];
    for (int x = 0; x < powers.length; x++) {
      powers[x][0] = 1;
      for (int i = 1; i < count; i++) {
        powers[x][i] = field.multiply(powers[x][i - 1], bases.get(x));
      }
    }
    return powers;
  }

  /** About how many field operations {@link #isSd} takes on a code that is SD. */
  static double work(SdShape shape) {
    return work(shape, shape.n() - shape.m());
  }

  private static double work(SdShape shape, int firsts) {
    int s = shape.s();
    int vectors = (shape.n() - shape.m()) * shape.r();
    double projections = 0;
    for (int depth = 1; depth <= s - 2; depth++) {
      projections += choose(vectors, depth + 1) - choose(vectors - firsts, depth + 1);
    }
    double solving = 2.0 * shape.m() * shape.m() * shape.n();
    return choose(shape.n(), shape.m()) * (solving + (vectors + projections) * (s + 4));
  }

  private static double choose(int count, int chosen) {
    double ways = 1;
    for (int i = 0; i < chosen; i++) {
      ways = ways * Math.max(0, count - i) / (i + 1);
    }
    return ways;
  }

  /**
   * Moving a set down a row multiplies each coordinate by a constant, which keeps it dependent or
   * independent. So only the sets that start in row 0 are tried.
   */
  boolean isSd() {
    return count(k, true) == 0;
  }

  long countUndecodable() {
    return count(k * shape.r(), false);
  }

  private long count(int firsts, boolean stopsAtOne) {
    if (!(work(shape, firsts) <= MAX_WORK)) {
      throw new IllegalArgumentException(
          shape + " has too many patterns to verify. Use a smaller shape, or a STAIR code.");
    }
    long count = 0;
    int[] blocks = IntStream.range(0, shape.m()).toArray();
    do {
      count += dependentSets(vectors(blocks), firsts, stopsAtOne);
    } while (!(stopsAtOne && count > 0) && advance(blocks));
    return count;
  }

  /** Moves to the next choice of blocks, if there is one. */
  private boolean advance(int[] blocks) {
    int i = blocks.length - 1;
    while (i >= 0 && blocks[i] == k + i) {
      i--;
    }
    if (i < 0) {
      return false;
    }
    blocks[i]++;
    for (i++; i < blocks.length; i++) {
      blocks[i] = blocks[i - 1] + 1;
    }
    return true;
  }

  /** By coordinate, and then by symbol, row by row. */
  private int[][] vectors(int[] lostBlocks) {
    int[] others =
        IntStream.range(0, shape.n()).filter(i -> Arrays.binarySearch(lostBlocks, i) < 0).toArray();
    int[][] lostByOthers;
    try {
      lostByOthers = Solver.solve(rowCode, others, lostBlocks);
    } catch (UndecodableException e) {
      throw new IllegalStateException("The row code is not MDS", e);
    }
    int[][] vectors = new int[shape.s()][k * shape.r()];
    for (int x = 0; x < shape.s(); x++) {
      for (int i = 0; i < k; i++) {
        int sum = blockFactors[x][others[i]];
        for (int j = 0; j < lostBlocks.length; j++) {
          sum ^= field.multiply(blockFactors[x][lostBlocks[j]], lostByOthers[j][i]);
        }
        for (int row = 0; row < shape.r(); row++) {
          vectors[x][row * k + i] = field.multiply(sum, rowFactors[x][row]);
        }
      }
    }
    return vectors;
  }

  /** Sets of as many vectors as they have coordinates. At least those that start before firsts. */
  private long dependentSets(int[][] vectors, int firsts, boolean stopsAtOne) {
    int size = vectors.length;
    int total = vectors[0].length;
    if (size == 1) {
      return Arrays.stream(vectors[0]).filter(value -> value == 0).count();
    }
    if (size == 2) {
      return dependentPairs(vectors[0], vectors[1]);
    }
    long count = 0;
    int end = Math.min(firsts, total - size + 1);
    for (int first = 0; first < end && !(stopsAtOne && count > 0); first++) {
      int pivot = 0;
      while (pivot < size && vectors[pivot][first] == 0) {
        pivot++;
      }
      count +=
          pivot == size
              ? Math.round(choose(total - first - 1, size - 1))
              : dependentSets(project(vectors, first, pivot), total, stopsAtOne);
    }
    return count;
  }

  /** The vectors after the first, each less the multiple of it that clears the pivot coordinate. */
  private int[][] project(int[][] vectors, int first, int pivot) {
    int[][] projected = new int[vectors.length - 1][];
    int scale = field.inverse(vectors[pivot][first]);
    for (int x = 0; x < projected.length; x++) {
      int[] source = vectors[x < pivot ? x : x + 1];
      int factor = field.multiply(source[first], scale);
      projected[x] = Arrays.copyOfRange(source, first + 1, source.length);
      for (int i = 0; i < projected[x].length; i++) {
        projected[x][i] ^= field.multiply(factor, vectors[pivot][first + 1 + i]);
      }
    }
    return projected;
  }

  private long dependentPairs(int[] across, int[] up) {
    // A hash table with open addressing, of how many vectors have each slope.
    int mask = 4 * Integer.highestOneBit(across.length) - 1;
    int[] slopes = new int[mask + 1];
    int[] seen = new int[mask + 1];
    int zeros = 0;
    int vertical = 0;
    long pairs = 0;
    for (int i = 0; i < across.length; i++) {
      if (across[i] != 0) {
        int slope = field.multiply(up[i], field.inverse(across[i]));
        int at = (slope * 0x9E3779B1) >>> Short.SIZE & mask;
        while (seen[at] > 0 && slopes[at] != slope) {
          at = (at + 1) & mask;
        }
        slopes[at] = slope;
        pairs += zeros + seen[at]++;
      } else if (up[i] != 0) {
        pairs += zeros + vertical++;
      } else {
        pairs += i;
        zeros++;
      }
    }
    return pairs;
  }
}
