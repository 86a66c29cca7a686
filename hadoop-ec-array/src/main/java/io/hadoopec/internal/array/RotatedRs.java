package io.hadoopec.internal.array;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;

/**
 * Rotated Reed-Solomon. Row b of parity block j is the sum over i of (2^j)^i·d[i], where d[i] is
 * taken from row (b + 1) mod r if i &lt; ⌊kj/m⌋, and from row b otherwise. That is equation 2 of
 * Khan, Burns, Plank, Pierce and Huang, FAST 2012. It is not MDS for every r and w.
 */
final class RotatedRs {
  private RotatedRs() {}

  static Code code(Geometry geometry) {
    return Code.ofParities(
        geometry,
        (j, b, i, row) -> {
          int rowInSum = i < geometry.k() * j / geometry.m() ? (b + 1) % geometry.r() : b;
          return row == rowInSum ? geometry.field().powerOfTwo(j * i) : 0;
        });
  }
}
