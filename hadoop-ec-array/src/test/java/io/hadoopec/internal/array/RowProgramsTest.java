package io.hadoopec.internal.array;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.Solver;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.program.Program;
import io.hadoopec.internal.program.RowPrograms;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whichever steps a row code's program takes, it is the solver's linear map. */
class RowProgramsTest {
  private static Code code(String name, int k, int m) {
    return name.equals("less")
        ? new LessRowsCodec().coding(k, m).rows().orElseThrow().planner().code()
        : ArrayCode.named(name).code(k, m);
  }

  private static BitSet symbols(Geometry geometry, int blocks) {
    BitSet symbols = new BitSet();
    IntStream.range(0, geometry.symbols())
        .filter(symbol -> (blocks >> symbol / geometry.r() & 1) == 1)
        .forEach(symbols::set);
    return symbols;
  }

  /** With fewer than m lost, the blocks beyond the first k must not count, as they may be wrong. */
  @ParameterizedTest
  @CsvSource({
    "rotated-rs, 6, 3, 129",
    "less, 6, 3, 129",
    "less, 5, 4, 255",
    "gen-rdp, 6, 3, 129",
    "star, 5, 3, 92",
    "liber8tion, 6, 2, 36"
  })
  void everyLossOfBlocksGivesTheSolversCoefficients(String name, int k, int m, int losses)
      throws UndecodableException {
    Code code = code(name, k, m);
    Geometry geometry = code.geometry();
    int tried = 0;
    for (int lost = 1; lost < 1 << geometry.n(); lost++) {
      if (Integer.bitCount(lost) <= m) {
        BitSet known = symbols(geometry, ~lost);
        assertSolvers(code, known, symbols(geometry, lost));
        assertSolvers(code, known, symbols(geometry, lost).get(0, firstRowOf(geometry, lost) + 1));
        tried++;
      }
    }
    assertThat(tried).isEqualTo(losses);
  }

  private static int firstRowOf(Geometry geometry, int blocks) {
    return Integer.numberOfTrailingZeros(blocks) * geometry.r();
  }

  private static void assertSolvers(Code code, BitSet known, BitSet wanted)
      throws UndecodableException {
    int[] sources =
        known.stream().limit(code.geometry().k() * (long) code.geometry().r()).toArray();
    int[] targets = wanted.stream().toArray();
    int[][] expected = Solver.solve(code, sources, targets);
    Program program = RowPrograms.decoding(code, known, wanted);
    int[] given = known.stream().toArray();
    for (int i = 0; i < given.length; i++) {
      int[] response = program.responseTo(given[i]);
      for (int j = 0; j < targets.length; j++) {
        if (response[targets[j]] != (i < sources.length ? expected[j][i] : 0)) {
          throw new AssertionError(targets[j] + " of " + wanted + " is wrong in " + given[i]);
        }
      }
    }
  }

  /** Applying the solution takes a product for each lost symbol and each of k·r sources. */
  @ParameterizedTest
  @CsvSource({"rotated-rs, 6, 3, 0.4", "less, 6, 3, 0.7", "less, 10, 4, 0.55"})
  void lossOfTheFirstBlocksTakesFewerProductsThanItsSolutionHas(
      String name, int k, int m, double share) throws UndecodableException {
    Code code = code(name, k, m);
    BitSet lost = symbols(code.geometry(), (1 << m) - 1);
    BitSet known = symbols(code.geometry(), -1 << m);
    assertThat((double) RowPrograms.decoding(code, known, lost).multiplyXors())
        .isLessThan(share * lost.cardinality() * known.cardinality());
  }
}
