package io.hadoopec.internal.array;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;

/**
 * The XOR codes that sum along the lines of a stripe, for a prime p = r + 1. Row p - 1 is imagined,
 * and all zero. Line b of slope t holds row b - t·i mod p of each column i.
 */
final class Diagonals {
  private static final int[] STAR_SLOPES = {0, 1, -1};

  private Diagonals() {}

  /**
   * EVENODD (Blaum, Brady, Bruck and Menon) for m = 2, and STAR (Huang and Xu) for m = 3. The
   * columns are the data blocks. Row b of a parity block sums line b and line p - 1 of its slope.
   */
  static Code evenOdd(Geometry geometry) {
    int p = geometry.r() + 1;
    return Code.ofParities(
        geometry,
        (j, b, i, row) -> {
          int line = Math.floorMod(row + STAR_SLOPES[j] * i, p);
          return line == b || line == p - 1 ? 1 : 0;
        });
  }

  /**
   * RDP (Corbett and others) for m = 2, and Blaum's generalization for m = 3. The columns are the
   * data blocks and, as column p - 1, P. Row b of parity block j sums line b of slope j.
   */
  static Code rdp(Geometry geometry) {
    int k = geometry.k();
    int r = geometry.r();
    return Code.ofEquations(
        geometry,
        (equation, block, row) -> {
          int j = equation / r;
          int b = equation % r;
          if (block > k) {
            return block == k + j && row == b ? 1 : 0;
          }
          int column = block == k ? r : block;
          return (row + j * column) % (r + 1) == b ? 1 : 0;
        });
  }
}
