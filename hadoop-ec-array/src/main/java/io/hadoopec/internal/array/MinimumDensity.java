package io.hadoopec.internal.array;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;

/**
 * The RAID-6 codes with the fewest possible ones, as Jerasure 2.0 lays them out. P is the XOR of
 * the data. Each row of Q sums one row of every data block, and in each block but the first, one
 * row of Q takes a second.
 */
final class MinimumDensity {
  /**
   * Liber8tion: a line for each row of Q, with a group for each data block: which of its rows are
   * summed.
   */
  private static final String[] Q = {
    "10000000 00000001 00000010 00100000 00000100 01000000 00010000 00001000",
    "01000000 00010000 00110000 00000100 00000010 00100000 10000000 00000001",
    "00100000 10000000 00001000 00000001 11000000 00010000 00000010 01000000",
    "00010000 00100000 10000000 00000010 00000001 00001000 00000100 01000100",
    "00001000 00000011 00000001 10000000 00100000 00000100 01000000 00010000",
    "00000100 01000000 00010000 00011000 00001000 00000010 00000001 00100000",
    "00000010 00000100 01000000 00001000 00010000 00000001 00001100 10000000",
    "00000001 00001000 00000100 01000000 10000000 10100000 00100000 00000010",
  };

  /** Whether row b of Q sums row c of data block i. */
  @FunctionalInterface
  private interface Ones {
    boolean has(int b, int i, int c);
  }

  private MinimumDensity() {}

  /**
   * Blaum and Roth's code, for a prime p = r + 1. With rows counted from 1, row b takes row b + i
   * mod p. Where that is 0, it takes the rows i and i/2 mod p.
   */
  static Code blaumRoth(Geometry geometry) {
    int p = geometry.r() + 1;
    return code(
        geometry,
        (b, i, c) ->
            b + 1 + i == p ? c + 1 == i || 2 * (c + 1) % p == i : c + 1 == (b + 1 + i) % p);
  }

  /**
   * Plank's Liberation code, for a prime r. Row b takes row b + i mod r, and for b = i(r - 1)/2 mod
   * r also the row before that.
   */
  static Code liberation(Geometry geometry) {
    int r = geometry.r();
    return code(
        geometry,
        (b, i, c) -> c == (b + i) % r || (i > 0 && b == i * (r / 2) % r && c == (b + i - 1) % r));
  }

  /** Plank's Liber8tion code, for r = 8. Its matrix was found by search. */
  static Code liber8tion(Geometry geometry) {
    return code(geometry, (b, i, c) -> Q[b].charAt(i * (geometry.r() + 1) + c) == '1');
  }

  private static Code code(Geometry geometry, Ones ones) {
    return Code.ofParities(geometry, (j, b, i, c) -> (j == 0 ? b == c : ones.has(b, i, c)) ? 1 : 0);
  }
}
