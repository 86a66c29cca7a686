package io.hadoopec.stair;

import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.program.Program;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Upstairs decoding, from the paper's sections 4.2 and 4.3. Rows with at most m losses come first.
 * Then the m blocks with the most losses are set aside. Each row of virtual parities gives every
 * other damaged block one more symbol of its column's codeword, which completes the least damaged,
 * and they in turn make the next row solvable. The m blocks follow row by row.
 */
final class Upstairs {
  private final StairEquations equations;
  private final Geometry geometry;
  private final BitSet lost;
  private final CanonicalStripe stripe;

  private Upstairs(StairEquations equations, BitSet lost) {
    this.equations = equations;
    this.lost = lost;
    geometry = equations.layout().geometry();
    stripe = new CanonicalStripe(equations, lost);
  }

  /** Empty if the method does not reach every lost symbol, which it does within the coverage. */
  static Optional<Program> decoding(StairEquations equations, BitSet lost) {
    return new Upstairs(equations, lost).decode();
  }

  /** Section 5.1.1: the parity is decoded as if it were lost. */
  static Program encoding(StairEquations equations) {
    return decoding(equations, equations.layout().parity()).orElseThrow();
  }

  private Optional<Program> decode() {
    solveRows();
    int[] losses = IntStream.range(0, geometry.n()).map(this::losses).toArray();
    List<Integer> leastDamaged =
        IntStream.range(0, geometry.n())
            .boxed()
            .sorted(Comparator.comparingInt(block -> losses[block]))
            .limit(geometry.k())
            .toList();
    int height = losses[leastDamaged.get(geometry.k() - 1)];
    if (height > equations.largestEntry()) {
      return Optional.empty();
    }
    int solvedRows = 0;
    for (int block : leastDamaged) {
      for (; solvedRows < losses[block]; solvedRows++) {
        int row = geometry.r() + solvedRows;
        if (!stripe.canSolveRow(row)) {
          return Optional.empty();
        }
        stripe.solveRow(row, leastDamaged.stream().mapToInt(Integer::intValue));
      }
      stripe.solveColumn(block, geometry.r() + height);
    }
    solveRows();
    if (lost.length() > geometry.symbols()) {
      solveOutsideParity();
    }
    return Optional.of(stripe.program());
  }

  private void solveRows() {
    for (int row = 0; row < geometry.r(); row++) {
      if (stripe.canSolveRow(row)) {
        stripe.solveRow(row, IntStream.range(0, geometry.n()));
      }
    }
  }

  private int losses(int block) {
    return (int)
        IntStream.range(0, geometry.r()).filter(row -> !stripe.isKnown(row, block)).count();
  }

  private void solveOutsideParity() {
    int end = geometry.r() + equations.largestEntry();
    for (int block = 0; block < geometry.k(); block++) {
      stripe.solveColumn(block, end);
    }
    for (int row = geometry.r(); row < end; row++) {
      stripe.solveRow(row, IntStream.range(geometry.n(), geometry.n() + equations.e().size()));
    }
  }
}
