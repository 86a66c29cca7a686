package io.hadoopec.internal.array;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.search.ReadPlanner;
import io.hadoopec.internal.search.Reads;
import java.util.BitSet;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected counts are the paper's, or come from an exhaustive search by a separate program. */
class FewestSymbolsTest {
  @ParameterizedTest
  @CsvSource({
    "rdp, 4, 2, 4, 1, 12 12 12 12",
    "rdp, 6, 2, 6, 1, 27 27 27 27 27 27",
    "evenodd, 6, 2, 6, 1, 27 27 27 27 27 27",
    "blaum-roth, 6, 2, 6, 1, 26 27 26 27 26 27",
    "liberation, 6, 2, 7, 1, 31 31 31 31 31 31",
    "liber8tion, 6, 2, 8, 1, 34 34 34 34 35 33",
    "cauchy-rs, 6, 2, 4, 1, 19 18 20 19 19 19",
    "cauchy-rs, 6, 3, 4, 1, 19 18 18 18 17 18",
    "star, 6, 3, 6, 1, 27 26 26 26 26 26",
    "gen-rdp, 6, 3, 6, 1, 25 25 25 25 25 25",
    "rotated-rs, 6, 3, 4, 8, 16 16 16 16 16 16",
    "rotated-rs, 6, 2, 4, 4, 18 18 18 18 18 18",
    "rotated-rs, 10, 3, 4, 16, 26 26 26 26 26 26 28 28 28 28"
  })
  void rebuildOfEachDataBlock(String name, int k, int m, int r, int w, String counts) {
    Code code = ArrayCode.named(name).code(k, m, r, w);
    assertThat(
            IntStream.range(0, k)
                .mapToObj(block -> String.valueOf(RebuildTable.exact(code, block).cardinality()))
                .collect(Collectors.joining(" ")))
        .isEqualTo(counts);
  }

  @Test
  void degradedReadOfTenSymbolsCostsWhatThePaperFound() {
    Survey survey = new Survey(ArrayCode.ROTATED_RS, ArrayCode.ROTATED_RS.code(6, 3, 6, 16));
    assertThat(percent(survey.penalties(Order.PAPER, 10, Long.MAX_VALUE))).isEqualTo("4.63");
    assertThat(percent(survey.penalties(Order.PAPER, 10, Survey.PLAIN))).isEqualTo("19.44");
  }

  private static String percent(Survey.Penalties penalties) {
    return String.format(Locale.ROOT, "%.2f", 100 * penalties.extraShares().get(9));
  }

  @Test
  void storedPlansAreWhatTheExactSearchMakes() {
    assertThat(StoredRebuilds.text()).isEqualTo(RebuildTable.text());
  }

  /** The quick search alone cannot prove these. */
  @Test
  void quickAnswersForAShippedShapeAreTheStoredOnes() throws UndecodableException {
    Code code = ArrayCode.GEN_RDP.code(6, 3);
    for (int block = 0; block < 9; block++) {
      assertThat(quickRebuild(ArrayCode.GEN_RDP, code, block))
          .isEqualTo(
              new Reads(StoredRebuilds.of(ArrayCode.GEN_RDP, code.geometry()).get(block), true));
    }
  }

  /** The bounds are the paper's r/2 (k + k/m) for Rotated RS, and else three quarters of kr. */
  @ParameterizedTest
  @CsvSource({
    "rotated-rs, 6, 3, 32, 8, 128",
    "rdp, 12, 2, 12, 1, 108",
    "gen-rdp, 13, 3, 16, 1, 156"
  })
  void shapeTooLargeToSearchStillSaves(String name, int k, int m, int r, int w, int bound)
      throws UndecodableException {
    ArrayCode family = ArrayCode.named(name);
    Code code = family.code(k, m, r, w);
    Reads reads = quickRebuild(family, code, 1);
    assertThat(reads.isFewest()).isFalse();
    assertThat(reads.count()).isLessThanOrEqualTo(bound);
    assertThat(quickRebuild(family, code, 1)).isEqualTo(reads);
  }

  private static Reads quickRebuild(ArrayCode family, Code code, int block)
      throws UndecodableException {
    ReadPlanner planner = family.planner(code);
    BitSet lost = code.geometry().block(block);
    return planner.quick(lost, lost, new BitSet());
  }
}
