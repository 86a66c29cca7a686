package io.hadoopec.internal.map;

import io.hadoopec.internal.field.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Some rows of a matrix, as sums of the fewest rows that will do. */
final class Span {
  private final int[][] rows;
  private final List<int[]> basis = new ArrayList<>();

  /** By basis row, the column in which it is 1 and all others are 0. */
  private final List<Integer> pivots = new ArrayList<>();

  Span(Field field, int[][] rows) {
    this.rows = rows;
    for (int[] row : rows) {
      int[] rest = row.clone();
      for (int j = 0; j < rank(); j++) {
        subtract(field, rest, basis.get(j), pivots.get(j));
      }
      int pivot = IntStream.range(0, rest.length).filter(i -> rest[i] != 0).findFirst().orElse(-1);
      if (pivot >= 0) {
        int inverse = field.inverse(rest[pivot]);
        Arrays.setAll(rest, i -> field.multiply(rest[i], inverse));
        basis.forEach(earlier -> subtract(field, earlier, rest, pivot));
        basis.add(rest);
        pivots.add(pivot);
      }
    }
  }

  private static void subtract(Field field, int[] row, int[] other, int pivot) {
    int factor = row[pivot];
    Arrays.setAll(row, i -> row[i] ^ field.multiply(factor, other[i]));
  }

  int rank() {
    return basis.size();
  }

  int basis(int j, int column) {
    return basis.get(j)[column];
  }

  /** How many times basis row j is in each of the given rows. */
  int[] factors(int j) {
    return Stream.of(rows).mapToInt(row -> row[pivots.get(j)]).toArray();
  }
}
