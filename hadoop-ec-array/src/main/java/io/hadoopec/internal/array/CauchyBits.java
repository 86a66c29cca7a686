package io.hadoopec.internal.array;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.field.Field;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Cauchy Reed-Solomon (Blömer and others): a matrix over GF(2^r) whose every element is written out
 * as the r by r bit matrix that multiplies by it. The elements are chosen for few ones, by the
 * method of Plank and Xu that Jerasure uses. P's are all 1.
 */
final class CauchyBits {
  private final int k;
  private final int m;
  private final Field field;

  private CauchyBits(Geometry geometry) {
    k = geometry.k();
    m = geometry.m();
    field = Field.ofBits(geometry.r());
  }

  static Code code(Geometry geometry) {
    CauchyBits cauchy = new CauchyBits(geometry);
    int[][] elements = IntStream.range(0, geometry.m()).mapToObj(cauchy::row).toArray(int[][]::new);
    return Code.ofParities(
        geometry, (j, b, i, c) -> (cauchy.field.multiply(elements[j][i], 1 << c) >> b) & 1);
  }

  private int[] row(int j) {
    if (m == 2 && j == 1) {
      // Beside a row of ones, any distinct elements are MDS.
      return IntStream.range(1, 1 << field.w())
          .boxed()
          .sorted(Comparator.comparingInt(this::ones))
          .limit(k)
          .mapToInt(Integer::intValue)
          .toArray();
    }
    // 1 / (j XOR (m + i)), with each column divided by its first element.
    int[] row = IntStream.range(m, m + k).map(y -> divide(y, j ^ y)).toArray();
    int[] best = row;
    for (int divisor : row) {
      int[] scaled = Arrays.stream(row).map(element -> divide(element, divisor)).toArray();
      if (Arrays.stream(scaled).map(this::ones).sum() < Arrays.stream(best).map(this::ones).sum()) {
        best = scaled;
      }
    }
    return best;
  }

  private int divide(int element, int divisor) {
    return field.multiply(element, field.inverse(divisor));
  }

  private int ones(int element) {
    return IntStream.range(0, field.w())
        .map(c -> Integer.bitCount(field.multiply(element, 1 << c)))
        .sum();
  }
}
