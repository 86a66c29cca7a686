package io.hadoopec.internal.program;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.SectorLayout;
import io.hadoopec.internal.code.Solver;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.field.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Decodes every pattern that a sector code's equations determine.
 *
 * <p>Any k symbols of a row, its basis, give the other m. Putting that into the global equations
 * leaves s equations over the bases alone. Their unknowns are the losses beyond m in each row, and
 * any lost global parity outside the stripe. So the {@link Solver} never sees more than s unknowns,
 * and each row is read once, for both its own losses and its share of those unknowns.
 */
final class Elimination {
  /** Shares are summed this many at a time, so that few temporaries are in use at once. */
  private static final int SHARES_PER_SUM = 6;

  private final SectorEquations equations;
  private final SectorLayout layout;
  private final Geometry geometry;
  private final Field field;
  private final BitSet lost;
  private final Program.Builder steps;

  /** By symbol and global equation, the coefficient that is left. Null if not in a basis. */
  private final int[][] reduced;

  /** Each has a temporary for every unknown. Together they sum to the unknowns. */
  private final List<int[]> shares = new ArrayList<>();

  /** One row: {@code repair} computes those of its lost symbols that are not in its basis. */
  private record Row(Step repair, boolean isLocal) {}

  private Elimination(SectorEquations equations, BitSet lost) {
    this.equations = equations;
    this.lost = lost;
    layout = equations.layout();
    geometry = layout.geometry();
    field = geometry.field();
    steps = new Program.Builder(field, layout.symbols());
    reduced = new int[layout.symbols()][];
  }

  static Program program(SectorEquations equations, BitSet lost) throws UndecodableException {
    return new Elimination(equations, lost).program();
  }

  private Program program() throws UndecodableException {
    Code rowCode = equations.rowCode();
    List<Row> rows = new ArrayList<>();
    for (int row = 0; row < geometry.r(); row++) {
      rows.add(reduce(rowCode, row));
    }
    int[] outside = IntStream.range(geometry.symbols(), layout.symbols()).toArray();
    for (int x = 0; x < outside.length; x++) {
      reduced[outside[x]] = new int[layout.s()];
      reduced[outside[x]][x] = 1;
    }
    int[] unknowns = lost.stream().filter(symbol -> reduced[symbol] != null).toArray();
    int[][] solution = solve(unknowns);

    for (Row row : rows) {
      Step repair = row.repair();
      addShares(row.isLocal() ? repair : reading(repair.inputs), solution);
    }
    addShares(reading(outside), solution);
    sumShares(unknowns);
    for (Row row : rows) {
      if (!row.isLocal()) {
        steps.add(row.repair().inputs, row.repair().outputs, row.repair().coefficients);
      }
    }
    return steps.build();
  }

  private Row reduce(Code rowCode, int row) throws UndecodableException {
    int[] goodFirst = IntStream.concat(blocks(row, false), blocks(row, true)).toArray();
    int[] basis = Arrays.copyOf(goodFirst, geometry.k());
    int[] rest = Arrays.copyOfRange(goodFirst, geometry.k(), geometry.n());
    int[][] restByBasis = Solver.solve(rowCode, basis, rest);
    for (int i = 0; i < basis.length; i++) {
      reduced[geometry.symbol(basis[i], row)] = globalCoefficients(basis[i], row);
    }
    for (int j = 0; j < rest.length; j++) {
      int[] coefficients = globalCoefficients(rest[j], row);
      for (int i = 0; i < basis.length; i++) {
        int[] sum = reduced[geometry.symbol(basis[i], row)];
        for (int x = 0; x < sum.length; x++) {
          sum[x] ^= field.multiply(coefficients[x], restByBasis[j][i]);
        }
      }
    }
    Step repair = new Step(symbols(basis, row), symbols(rest, row), restByBasis);
    return new Row(repair.keeping(lost::get), Arrays.stream(repair.inputs).noneMatch(lost::get));
  }

  private IntStream blocks(int row, boolean areLost) {
    return IntStream.range(0, geometry.n())
        .filter(block -> lost.get(geometry.symbol(block, row)) == areLost);
  }

  private int[] symbols(int[] blocks, int row) {
    return Arrays.stream(blocks).map(block -> geometry.symbol(block, row)).toArray();
  }

  private int[] globalCoefficients(int block, int row) {
    return IntStream.range(0, layout.s()).map(x -> equations.coefficient(x, block, row)).toArray();
  }

  /** Expresses each unknown by the sums of the known terms of the s reduced equations. */
  private int[][] solve(int[] unknowns) throws UndecodableException {
    int count = unknowns.length;
    if (count == 0) {
      return new int[0][];
    }
    if (count > layout.s()) {
      throw undecodable(count, "and there are only " + layout.s());
    }
    Code system =
        Code.ofParities(
            new Geometry(count, layout.s(), 1, field),
            (x, unusedRow, unknown, unusedDataRow) -> reduced[unknowns[unknown]][x]);
    try {
      return Solver.solve(
          system,
          IntStream.range(count, count + layout.s()).toArray(),
          IntStream.range(0, count).toArray());
    } catch (UndecodableException e) {
      throw undecodable(count, "which do not determine them");
    }
  }

  private UndecodableException undecodable(int unknowns, String reason) {
    return new UndecodableException(
        "Cannot decode "
            + lost.cardinality()
            + " lost symbols: "
            + unknowns
            + " of them need the global equations, "
            + reason);
  }

  /** A step without outputs, over those of these symbols that are not lost. */
  private Step reading(int[] symbols) {
    int[] good = Arrays.stream(symbols).filter(symbol -> !lost.get(symbol)).toArray();
    return new Step(good, new int[0], new int[0][]);
  }

  /** Adds the step, with further outputs for what its inputs give to each unknown. */
  private void addShares(Step step, int[][] solution) {
    if (step.inputs.length == 0) {
      return;
    }
    if (shares.size() == SHARES_PER_SUM) {
      int[] sums = temporaries(solution.length);
      sumShares(sums);
      shares.add(sums);
    }
    int[] share = temporaries(solution.length);
    shares.add(share);
    Stream<int[]> shareCoefficients =
        Arrays.stream(solution)
            .map(
                weights -> Arrays.stream(step.inputs).map(i -> dot(weights, reduced[i])).toArray());
    steps.add(
        step.inputs,
        IntStream.concat(Arrays.stream(step.outputs), Arrays.stream(share)).toArray(),
        Stream.concat(Arrays.stream(step.coefficients), shareCoefficients).toArray(int[][]::new));
  }

  private void sumShares(int[] sums) {
    for (int u = 0; u < sums.length; u++) {
      int unknown = u;
      steps.xor(sums[u], shares.stream().mapToInt(share -> share[unknown]).toArray());
    }
    shares.clear();
  }

  private int[] temporaries(int count) {
    return IntStream.generate(steps::temporary).limit(count).toArray();
  }

  private int dot(int[] left, int[] right) {
    int sum = 0;
    for (int x = 0; x < left.length; x++) {
      sum ^= field.multiply(left[x], right[x]);
    }
    return sum;
  }
}
