package io.hadoopec.stair;

import io.hadoopec.internal.code.Cauchy;
import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.SectorLayout;
import io.hadoopec.internal.code.Solver;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.program.Program;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The canonical stripe of the paper's section 4.1, and the steps that have filled it so far. To the
 * right of the blocks are the intermediate parities. Below the blocks are the virtual parities, and
 * below the intermediate ones the global parities. Every row and every column is an MDS codeword.
 */
final class CanonicalStripe {
  private final Geometry geometry;
  private final Code rowCode;
  private final Code columnCode;
  private final Program.Builder steps;

  /** By row and column. */
  private final int[][] slots;

  private final BitSet knownSlots = new BitSet();
  private final Map<Question, int[][]> solutions = new HashMap<>();

  private record Question(Code code, List<IntBuffer> knownAndWanted) {}

  CanonicalStripe(StairEquations equations, BitSet lost) {
    SectorLayout layout = equations.layout();
    List<Integer> e = equations.e();
    geometry = layout.geometry();
    rowCode = Cauchy.code(geometry.k(), geometry.m() + e.size());
    columnCode = Cauchy.code(geometry.r(), equations.largestEntry());
    steps = new Program.Builder(geometry.field(), layout.symbols());
    slots = new int[geometry.r() + equations.largestEntry()][geometry.n() + e.size()];
    for (int row = 0; row < slots.length; row++) {
      for (int column = 0; column < slots[row].length; column++) {
        boolean isStored = row < geometry.r() && column < geometry.n();
        slots[row][column] = isStored ? geometry.symbol(column, row) : steps.temporary();
      }
    }
    int x = 0;
    for (int l = 0; l < e.size(); l++) {
      for (int h = 0; h < e.get(l); h++) {
        slots[geometry.r() + h][geometry.n() + l] =
            layout.isOutside() ? layout.globals().get(x++) : steps.zero();
      }
    }
    knownSlots.set(0, layout.symbols());
    knownSlots.andNot(lost);
    knownSlots.set(steps.zero());
  }

  boolean isKnown(int row, int column) {
    return knownSlots.get(slots[row][column]);
  }

  /** Below the blocks, global parities come first: unlike virtual ones, they cost nothing. */
  private IntStream knownColumns(int row) {
    int last = slots[row].length - 1;
    return IntStream.rangeClosed(0, last)
        .map(i -> row < geometry.r() ? i : last - i)
        .filter(column -> isKnown(row, column));
  }

  boolean canSolveRow(int row) {
    return knownColumns(row).count() >= geometry.k();
  }

  /** Computes those of these columns of a row that are not known yet, from k that are. */
  void solveRow(int row, IntStream columns) {
    int[] known = knownColumns(row).limit(geometry.k()).toArray();
    solve(rowCode, known, columns, column -> slots[row][column]);
  }

  /** Computes all of a column above row {@code end} that is not known yet, from r that are. */
  void solveColumn(int column, int end) {
    int[] known =
        IntStream.range(0, slots.length)
            .filter(row -> isKnown(row, column))
            .limit(geometry.r())
            .toArray();
    solve(columnCode, known, IntStream.range(0, end), row -> slots[row][column]);
  }

  private void solve(Code code, int[] known, IntStream places, IntUnaryOperator slotOf) {
    int[] wanted = places.filter(place -> !knownSlots.get(slotOf.applyAsInt(place))).toArray();
    if (wanted.length == 0) {
      return;
    }
    int[][] coefficients =
        solutions.computeIfAbsent(
            new Question(code, List.of(IntBuffer.wrap(known), IntBuffer.wrap(wanted))),
            unused -> coefficients(code, known, wanted));
    int[] outputs = Arrays.stream(wanted).map(slotOf).toArray();
    steps.add(Arrays.stream(known).map(slotOf).toArray(), outputs, coefficients);
    Arrays.stream(outputs).forEach(knownSlots::set);
  }

  private static int[][] coefficients(Code code, int[] known, int[] wanted) {
    try {
      return Solver.solve(code, known, wanted);
    } catch (UndecodableException e) {
      throw new IllegalStateException("A step came before the symbols that it needs", e);
    }
  }

  Program program() {
    return steps.build();
  }
}
