package io.hadoopec.sd;

import static io.hadoopec.GlobalParity.INSIDE;
import static io.hadoopec.GlobalParity.OUTSIDE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.hadoopec.internal.code.UndecodableException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SdConstructionTest {
  private static final int ONE_HALF = 0x8E;

  /** The counts come from a separate program. */
  @ParameterizedTest
  @CsvSource({
    "6, 4, 2, 0, 0",
    "8, 16, 497, 0, 0",
    "8, 31, 1915, 300, 0",
    "8, 32, 2034, 330, 15",
    "10, 16, 1464, 0, 0",
    "12, 21, 4858, 7560, 0"
  })
  void countsThePatternsThatDoNotDecode(int n, int r, long main, long half, long blaumPlank) {
    SdShape shape = new SdShape(n, 2, 2, r);
    List<SdConstruction> codes =
        List.of(
            SdConstruction.main(shape, 8),
            SdConstruction.ofCoefficients(shape, 8, List.of(4, ONE_HALF)),
            SdConstruction.blaumPlank(shape, 8));
    assertThat(codes).map(SdConstruction::countUndecodable).containsExactly(main, half, blaumPlank);
    assertThat(codes).map(SdConstruction::isSd).containsExactly(false, half == 0, blaumPlank == 0);
  }

  @ParameterizedTest
  @CsvSource({"5, 2, 1, 3", "5, 1, 2, 3", "5, 2, 3, 3", "4, 1, 4, 3", "4, 2, 5, 3"})
  void verifierAgreesWithTryingEveryPattern(int n, int m, int s, int r) {
    Random random = new Random(n);
    long total = 0;
    for (int sample = 0; sample < 30; sample++) {
      // Small elements make many vectors zero or equal.
      int bound = sample % 2 == 0 ? 8 : 256;
      List<Integer> u = random.ints(s, 1, bound).boxed().toList();
      List<Integer> v = random.ints(s, 1, bound).boxed().toList();
      SdConstruction code = new SdConstruction(new SdShape(n, m, s, r), 8, u, v);
      long refused = refusedPatterns(code);
      assertThat(code.countUndecodable()).as("%s", code).isEqualTo(refused);
      assertThat(code.isSd()).as("%s", code).isEqualTo(refused == 0);
      total += refused;
    }
    assertThat(total).isPositive();
  }

  private static long refusedPatterns(SdConstruction code) {
    SdShape shape = code.shape();
    SdEquations equations = SdEquations.of(code, OUTSIDE);
    long refused = 0;
    for (int blocks : subsets(shape.n(), shape.m())) {
      long whole = 0;
      for (int symbol = 0; symbol < shape.n() * shape.r(); symbol++) {
        whole |= (blocks >> (symbol / shape.r()) & 1L) << symbol;
      }
      for (int symbols : subsets(shape.n() * shape.r(), shape.s())) {
        try {
          if ((whole & symbols) == 0) {
            equations.decoding(BitSet.valueOf(new long[] {whole | symbols}));
          }
        } catch (UndecodableException e) {
          refused++;
        }
      }
    }
    return refused;
  }

  private static int[] subsets(int of, int size) {
    return IntStream.range(0, 1 << of).filter(set -> Integer.bitCount(set) == size).toArray();
  }

  @Test
  void everyShapeOfThePaperHasACodeAndTheTheoremsHold() {
    int shapes = 0;
    for (int n = 4; n <= 24; n++) {
      for (int m = 1; m <= 3; m++) {
        for (int s = 1; s <= 3; s++) {
          for (int r = (s + n - m - 1) / (n - m); r <= 24; r++, shapes++) {
            SdCode code = SdCode.of(n, m, s, r, OUTSIDE);
            assertThat(Catalog.knows(code.construction())).isTrue();
            if (s <= 2) {
              assertThat(code.w()).isEqualTo(s == 1 || n * r <= 255 ? 8 : 16);
            }
            if (s <= 2 && (r == 24 || r == 255 / n)) {
              assertThat(code.construction().countUndecodable()).as("%s", code).isZero();
            }
          }
        }
      }
    }
    // Five shapes have more global parities than symbols outside the m blocks.
    assertThat(shapes).isEqualTo(21 * 3 * 3 * 24 - 5);
  }

  @Test
  void tableVerifiesAgainInFullBelowWidth32AndBySampleThere() {
    List<SdConstruction> entries = new ArrayList<>(Catalog.table());
    Collections.shuffle(entries, new Random(4));
    assertThat(entries.stream().filter(code -> code.w() < 32))
        .hasSizeGreaterThan(63)
        .allMatch(code -> new SdVerifier(code).isSd());
    assertThat(entries.stream().filter(code -> code.w() == 32).limit(5))
        .hasSize(5)
        .allMatch(code -> new SdVerifier(code).isSd());
  }

  @Test
  void noShapeGetsAWiderFieldThanItsEntryInTheTable() {
    for (SdConstruction entry : Catalog.table()) {
      assertThat(Catalog.smallest(entry.shape()).w()).isLessThanOrEqualTo(entry.w());
    }
  }

  @Test
  void searchFindsACodeWhereTheMainConstructionFails() {
    SdShape shape = new SdShape(6, 2, 2, 4);
    SdConstruction found = SdConstruction.search(shape, 8, 1, 1000).orElseThrow();
    assertThat(refusedPatterns(found)).isZero();
    assertThat(SdConstruction.search(shape, 8, 1, 1000)).contains(found);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SdCode.of(SdConstruction.main(shape, 8), INSIDE))
        .withMessageContaining("is not SD");
  }

  /** 22·24 vectors cannot all differ in slope, of which GF(2^8) has 257. */
  @Test
  void searchGivesUpWhereThereIsNoCode() {
    assertThat(SdConstruction.search(new SdShape(24, 2, 2, 24), 8, 1, 50)).isEmpty();
  }

  @Test
  void rowsWithAtMostMLossesDecodeLocally() throws IOException {
    SdEquations equations = SdEquations.of(Catalog.smallest(new SdShape(10, 2, 2, 16)), INSIDE);
    BitSet lost = new BitSet();
    IntStream.of(0, 16, 33, 49, 159).forEach(lost::set);
    assertThat(equations.decoding(lost).multiplyXors()).isEqualTo(5 * 8);
  }

  @Test
  void shapeTooLargeToVerifyIsRefusedWithAWayOut() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SdCode.of(128, 64, 128, 128, INSIDE))
        .withMessageContainingAll("No SD code is known", "STAIR");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SdConstruction.main(new SdShape(24, 3, 6, 24), 32).isSd())
        .withMessageContaining("too many patterns");
  }

  @Test
  void coefficientsMustBeInTheField() {
    SdShape shape = new SdShape(6, 2, 1, 4);
    for (List<Integer> v : List.of(List.of(0), List.of(256), List.of(-1), List.of(2, 4))) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> new SdConstruction(shape, 8, List.of(1), v))
          .withMessageContaining("non-zero elements of GF(2^8)");
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SdConstruction.main(shape, 12))
        .withMessage("w must be 8, 16 or 32, but is 12");
  }
}
