package io.hadoopec.stair;

import static io.hadoopec.internal.code.SectorLayout.checkRange;

import io.hadoopec.GlobalParity;
import io.hadoopec.internal.code.Cauchy;
import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.SectorLayout;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.field.Field;
import io.hadoopec.internal.program.Program;
import io.hadoopec.internal.program.SectorEquations;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * The equations of a STAIR code, and the choice among its ways to solve them.
 *
 * @param e in rising order
 */
record StairEquations(SectorLayout layout, List<Integer> e) implements SectorEquations {
  static StairEquations of(int n, int m, int[] coverage, int r, GlobalParity where) {
    SectorLayout.checkShape(n, m, 1, r);
    checkRange("The number of entries in e", coverage.length, 1, n - m);
    List<Integer> e = Arrays.stream(coverage).sorted().boxed().toList();
    e.forEach(entry -> checkRange("Each entry of e", entry, 1, r));
    int s = e.stream().mapToInt(Integer::intValue).sum();
    checkRange("The sum of e", s, 1, SectorLayout.LIMIT);
    Geometry geometry = new Geometry(n - m, m, r, Field.GF256);
    return new StairEquations(
        switch (where) {
          case INSIDE -> new SectorLayout(geometry, stair(geometry, e));
          case OUTSIDE -> SectorLayout.outside(geometry, s);
        },
        e);
  }

  /** The places of the inside global parity, as in the paper's figure 5. */
  private static List<Integer> stair(Geometry geometry, List<Integer> e) {
    List<Integer> places = new ArrayList<>();
    for (int l = 0; l < e.size(); l++) {
      for (int row = geometry.r() - e.get(l); row < geometry.r(); row++) {
        places.add(geometry.symbol(geometry.k() - e.size() + l, row));
      }
    }
    return places;
  }

  int largestEntry() {
    return e.get(e.size() - 1);
  }

  @Override
  public Code rowCode() {
    return Cauchy.code(layout.geometry().k(), layout.geometry().m());
  }

  /** Equation x is that of global parity h of intermediate column l. */
  @Override
  public int coefficient(int x, int block, int row) {
    Geometry geometry = layout.geometry();
    if (block >= geometry.k()) {
      return 0;
    }
    int l = 0;
    int h = x;
    while (h >= e.get(l)) {
      h -= e.get(l++);
    }
    return Field.GF256.multiply(
        Cauchy.coefficient(geometry.k(), geometry.m() + l, block),
        Cauchy.coefficient(geometry.r(), h, row));
  }

  @Override
  public Program decoding(BitSet lost) throws UndecodableException {
    Optional<Program> upstairs = Upstairs.decoding(this, lost);
    return upstairs.isPresent() ? upstairs.get() : SectorEquations.super.decoding(lost);
  }

  /** The method with the fewest multiply-XORs, as in the paper's section 5.3. */
  @Override
  public Program encoding() {
    Program upstairs = Upstairs.encoding(this);
    Program downstairs = Downstairs.encoding(this);
    Program best = upstairs.multiplyXors() < downstairs.multiplyXors() ? upstairs : downstairs;
    Standard standard = new Standard(layout);
    return standard.multiplyXors() < best.multiplyXors() ? standard.encoding(best) : best;
  }
}
