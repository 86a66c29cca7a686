package io.hadoopec.stair;

import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.program.Program;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Downstairs encoding, from the paper's section 5.1.2. Rows are encoded from the top. Where a row
 * has global parity in place of data, an intermediate parity stands in for it, which follows from
 * the rows above and the zeros below. With the global parity outside, this is section 3's baseline.
 */
final class Downstairs {
  private Downstairs() {}

  static Program encoding(StairEquations equations) {
    Geometry geometry = equations.layout().geometry();
    List<Integer> e = equations.e();
    boolean isOutside = equations.layout().isOutside();
    CanonicalStripe stripe = new CanonicalStripe(equations, equations.layout().parity());
    for (int row = 0; row < geometry.r(); row++) {
      for (int l = e.size() - 1; l >= 0; l--) {
        if (!isOutside && row + e.get(l) == geometry.r()) {
          stripe.solveColumn(geometry.n() + l, geometry.r());
        }
      }
      stripe.solveRow(row, IntStream.range(0, geometry.n() + e.size()));
    }
    for (int l = 0; isOutside && l < e.size(); l++) {
      stripe.solveColumn(geometry.n() + l, geometry.r() + e.get(l));
    }
    return stripe.program();
  }
}
