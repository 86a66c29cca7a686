package io.hadoopec.sd;

import io.hadoopec.GlobalParity;
import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.SectorLayout;
import io.hadoopec.internal.code.Vandermonde;
import io.hadoopec.internal.field.Field;
import io.hadoopec.internal.program.SectorEquations;
import java.util.List;
import java.util.stream.IntStream;

/** A construction, laid out in a stripe. */
record SdEquations(SectorLayout layout, SdConstruction construction) implements SectorEquations {
  static SdEquations of(SdConstruction construction, GlobalParity where) {
    SdShape shape = construction.shape();
    Geometry geometry =
        new Geometry(shape.n() - shape.m(), shape.m(), shape.r(), construction.field());
    return new SdEquations(
        switch (where) {
          case INSIDE -> new SectorLayout(geometry, lastDataPlaces(geometry, shape.s()));
          case OUTSIDE -> SectorLayout.outside(geometry, shape.s());
        },
        construction);
  }

  /** Counting row by row, as in the paper's figure 2. */
  private static List<Integer> lastDataPlaces(Geometry geometry, int count) {
    int k = geometry.k();
    return IntStream.range(k * geometry.r() - count, k * geometry.r())
        .mapToObj(place -> geometry.symbol(place % k, place / k))
        .toList();
  }

  @Override
  public Code rowCode() {
    return Vandermonde.code(layout.geometry().k(), layout.geometry().m(), construction.field());
  }

  @Override
  public int coefficient(int x, int block, int row) {
    Field field = construction.field();
    return field.multiply(
        field.power(construction.u().get(x), row), field.power(construction.v().get(x), block));
  }
}
