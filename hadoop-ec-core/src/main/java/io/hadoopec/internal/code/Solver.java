package io.hadoopec.internal.code;

import io.hadoopec.internal.field.Field;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Decodes any code by Gauss-Jordan elimination. Encoding is the case where parity is unknown. */
public final class Solver {
  private static final int NONE = -1;

  private final Geometry geometry;
  private final int[][] equations;
  private final boolean[] isKnown;

  /** For each symbol, the one equation that still holds it after elimination, or NONE. */
  private final int[] pivots;

  /** The equations above this one are pivots. */
  private int rank;

  /**
   * A code's equations without the lost symbols, as coefficients by symbol. Adding spare equations
   * to a decoding one gives all others that decode its symbol.
   *
   * @param decoding for each wanted symbol, an equation in which it is the only lost one, times 1
   * @param spare equations that hold no lost symbol
   */
  public record Reduction(List<int[]> decoding, List<int[]> spare) {}

  private Solver(Code code, int[] known) {
    geometry = code.geometry();
    equations = code.equations();
    isKnown = new boolean[geometry.symbols()];
    for (int symbol : known) {
      isKnown[symbol] = true;
    }
    pivots = new int[geometry.symbols()];
    Arrays.fill(pivots, NONE);
  }

  /**
   * Expresses each wanted symbol by the known ones.
   *
   * @param known distinct symbols
   * @return coefficients such that wanted[j] is the sum over i of result[j][i] * known[i]
   * @throws UndecodableException if the known symbols leave a wanted one open
   */
  public static int[][] solve(Code code, int[] known, int[] wanted) throws UndecodableException {
    Solver solver = new Solver(code, known);
    solver.eliminate();
    int[][] result = new int[wanted.length][];
    for (int j = 0; j < wanted.length; j++) {
      result[j] = solver.express(wanted[j], known);
    }
    return result;
  }

  /**
   * Finds an equation for each wanted symbol. They prefer free symbols, and then low numbers.
   *
   * @param wanted some of the lost symbols
   * @throws UndecodableException if the symbols that are not lost leave a wanted one open
   */
  public static Reduction reduce(Code code, BitSet wanted, BitSet lost, BitSet free)
      throws UndecodableException {
    int symbols = code.geometry().symbols();
    Solver solver =
        new Solver(code, IntStream.range(0, symbols).filter(i -> !lost.get(i)).toArray());
    solver.eliminate();
    for (int symbol : wanted.stream().toArray()) {
      solver.requireDetermined(symbol);
    }
    int firstSpare = solver.rank;
    for (int symbol = symbols - 1; symbol >= 0; symbol--) {
      if (!lost.get(symbol) && !free.get(symbol) && solver.isolate(symbol, solver.rank)) {
        solver.rank++;
      }
    }
    return new Reduction(
        wanted.stream().mapToObj(symbol -> solver.equations[solver.pivots[symbol]]).toList(),
        List.of(Arrays.copyOfRange(solver.equations, firstSpare, solver.rank)));
  }

  /** Whether the code survives the loss of any m blocks. It tries them all. */
  public static boolean isMds(Code code) {
    Geometry geometry = code.geometry();
    return IntStream.range(0, 1 << geometry.n())
        .filter(blocks -> Integer.bitCount(blocks) == geometry.k())
        .allMatch(
            blocks -> {
              int[] left = BitSet.valueOf(new long[] {blocks}).stream().toArray();
              Solver solver = new Solver(code, geometry.symbolsOf(left));
              solver.eliminate();
              return solver.rank == solver.equations.length;
            });
  }

  private void eliminate() {
    for (int symbol = 0; symbol < isKnown.length; symbol++) {
      if (!isKnown[symbol] && isolate(symbol, rank)) {
        pivots[symbol] = rank++;
      }
    }
  }

  /** Leaves the symbol in equation {@code target} alone, if that or a later equation has it. */
  private boolean isolate(int symbol, int target) {
    int found = target;
    while (found < equations.length && equations[found][symbol] == 0) {
      found++;
    }
    if (found == equations.length) {
      return false;
    }
    Field field = geometry.field();
    int[] pivot = new int[isKnown.length];
    addMultiple(pivot, field.inverse(equations[found][symbol]), equations[found]);
    equations[found] = equations[target];
    equations[target] = pivot;
    for (int other = 0; other < equations.length; other++) {
      if (other != target && equations[other][symbol] != 0) {
        addMultiple(equations[other], equations[other][symbol], pivot);
      }
    }
    return true;
  }

  private void addMultiple(int[] sum, int factor, int[] equation) {
    if (factor == 1) {
      // All that an XOR code needs, in a loop that the JIT vectorizes.
      for (int symbol = 0; symbol < sum.length; symbol++) {
        sum[symbol] ^= equation[symbol];
      }
      return;
    }
    for (int symbol = 0; symbol < sum.length; symbol++) {
      sum[symbol] ^= geometry.field().multiply(factor, equation[symbol]);
    }
  }

  private void requireDetermined(int symbol) throws UndecodableException {
    if (!isKnown[symbol] && !isDetermined(symbol)) {
      throw new UndecodableException(
          "Row "
              + symbol % geometry.r()
              + " of block "
              + symbol / geometry.r()
              + " cannot be decoded from the symbols that are left");
    }
  }

  private int[] express(int symbol, int[] known) throws UndecodableException {
    requireDetermined(symbol);
    int[] coefficients = new int[known.length];
    for (int i = 0; i < known.length; i++) {
      if (isKnown[symbol]) {
        coefficients[i] = known[i] == symbol ? 1 : 0;
      } else {
        coefficients[i] = equations[pivots[symbol]][known[i]];
      }
    }
    return coefficients;
  }

  /** Whether an equation is left in which this symbol is the only unknown. */
  private boolean isDetermined(int symbol) {
    if (pivots[symbol] == NONE) {
      return false;
    }
    int[] equation = equations[pivots[symbol]];
    for (int other = 0; other < equation.length; other++) {
      if (other != symbol && !isKnown[other] && equation[other] != 0) {
        return false;
      }
    }
    return true;
  }
}
