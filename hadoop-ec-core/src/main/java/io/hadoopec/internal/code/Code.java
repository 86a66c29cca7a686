package io.hadoopec.internal.code;

/**
 * A linear code: a geometry, and one equation for each parity symbol. An equation gives every
 * symbol a coefficient, and says that the products sum to zero. Immutable.
 */
public final class Code {
  /** Defines a code by its equations. */
  @FunctionalInterface
  public interface Equations {
    int coefficient(int equation, int block, int row);
  }

  /** Defines a code by what each data symbol adds to each parity symbol. */
  @FunctionalInterface
  public interface Parities {
    /** Both kinds of block count from 0. */
    int coefficient(int parityBlock, int parityRow, int dataBlock, int dataRow);
  }

  private final Geometry geometry;
  private final int[][] equations;

  private Code(Geometry geometry, int[][] equations) {
    this.geometry = geometry;
    this.equations = equations;
  }

  public static Code ofEquations(Geometry geometry, Equations definition) {
    int[][] equations = new int[geometry.m() * geometry.r()][geometry.symbols()];
    for (int equation = 0; equation < equations.length; equation++) {
      for (int block = 0; block < geometry.n(); block++) {
        for (int row = 0; row < geometry.r(); row++) {
          int coefficient = definition.coefficient(equation, block, row);
          if (!geometry.field().contains(coefficient)) {
            throw new IllegalArgumentException(coefficient + " is not in " + geometry.field());
          }
          equations[equation][geometry.symbol(block, row)] = coefficient;
        }
      }
    }
    return new Code(geometry, equations);
  }

  public static Code ofParities(Geometry geometry, Parities definition) {
    return ofEquations(
        geometry,
        (equation, block, row) -> {
          int parityBlock = equation / geometry.r();
          int parityRow = equation % geometry.r();
          if (block < geometry.k()) {
            return definition.coefficient(parityBlock, parityRow, block, row);
          }
          return block == geometry.k() + parityBlock && row == parityRow ? 1 : 0;
        });
  }

  public Geometry geometry() {
    return geometry;
  }

  /** A copy of the coefficients, by equation and symbol. */
  public int[][] equations() {
    int[][] copy = new int[equations.length][];
    for (int i = 0; i < copy.length; i++) {
      copy[i] = equations[i].clone();
    }
    return copy;
  }
}
