package io.hadoopec.dist;

import static io.hadoopec.GlobalParity.INSIDE;
import static io.hadoopec.GlobalParity.OUTSIDE;
import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.GlobalParity;
import io.hadoopec.SectorCode;
import io.hadoopec.sd.SdCode;
import io.hadoopec.sd.SdConstruction;
import io.hadoopec.sd.SdShape;
import io.hadoopec.stair.StairCode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.hadoop.io.erasurecode.rawcoder.util.GF256;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Which losses the sector codes survive, tried on real bytes. */
@ExtendWith(ExpectedKernel.class)
class SectorCoverageTest {
  private static BitSet bits(long set) {
    return BitSet.valueOf(new long[] {set});
  }

  /**
   * Every loss, among n blocks of four rows, of up to two whole blocks and of further symbols that
   * pass a test on how many blocks lose one and two. A pattern has a bit for each symbol.
   */
  private static long[] patterns(int n, Predicate<int[]> areSymbolsCovered) {
    long[] patterns = {0};
    for (int block = 0; block < n; block++) {
      int shift = 4 * block;
      patterns =
          Arrays.stream(patterns)
              .flatMap(lost -> LongStream.range(0, 16).map(rows -> lost | rows << shift))
              .filter(lost -> isCovered(lost, n, areSymbolsCovered))
              .toArray();
    }
    return patterns;
  }

  private static boolean isCovered(long lost, int n, Predicate<int[]> areSymbolsCovered) {
    int[] blocksByLosses = new int[5];
    for (int block = 0; block < n; block++) {
      blocksByLosses[Long.bitCount(lost >> (4 * block) & 15)]++;
    }
    return blocksByLosses[4] <= 2
        && blocksByLosses[3] == 0
        && areSymbolsCovered.test(blocksByLosses);
  }

  private static long decoded(SectorCode code, long[] patterns) {
    SectorStripe stripe = new SectorStripe(code, 4);
    return Arrays.stream(patterns).parallel().filter(lost -> stripe.decodes(bits(lost))).count();
  }

  @ParameterizedTest
  @EnumSource
  void sdPapersExampleSurvivesEveryCoveredPattern(GlobalParity where) {
    long[] patterns = patterns(6, blocks -> blocks[1] + 2 * blocks[2] <= 2);
    // For no, one and two lost blocks: the ways to choose them, and up to two other symbols.
    int expected = (1 + 24 + 276) + 6 * (1 + 20 + 190) + 15 * (1 + 16 + 120);
    assertThat(patterns.length).isEqualTo(expected);
    assertThat(decoded(SdCode.of(6, 2, 2, 4, where), patterns)).isEqualTo(expected);
  }

  @Test
  @Tag("long")
  void stairPapersExampleDoesWithItsParityInside() {
    stairPapersExampleSurvivesEveryCoveredPattern(INSIDE);
  }

  @ParameterizedTest
  @EnumSource(names = "OUTSIDE")
  @Tag("long")
  void stairPapersExampleSurvivesEveryCoveredPattern(GlobalParity where) {
    long[] patterns = patterns(8, blocks -> blocks[1] + blocks[2] <= 3 && blocks[2] <= 1);
    // One, two and three damaged blocks can lose their rows in 10, 64 and 352 ways.
    int expected =
        (1 + 8 * 10 + 28 * 64 + 56 * 352)
            + 8 * (1 + 7 * 10 + 21 * 64 + 35 * 352)
            + 28 * (1 + 6 * 10 + 15 * 64 + 20 * 352);
    assertThat(patterns.length).isEqualTo(expected);
    assertThat(decoded(StairCode.of(8, 2, new int[] {1, 1, 2}, 4, where), patterns))
        .isEqualTo(expected);
  }

  @Test
  void insideParityLiesAsInThePapersAndMakesTheOutsideParityZero() {
    assertInside(where -> SdCode.of(6, 2, 2, 4, where), 4 * 2 + 3, 4 * 3 + 3);
    assertInside(
        where -> StairCode.of(8, 2, new int[] {2, 1, 1}, 4, where),
        4 * 3 + 3,
        4 * 4 + 3,
        4 * 5 + 2,
        4 * 5 + 3);
  }

  private static void assertInside(Function<GlobalParity, SectorCode> codes, Integer... places) {
    SectorCode inside = codes.apply(INSIDE);
    assertThat(IntStream.range(0, inside.s()).map(inside::globalSymbol)).containsExactly(places);
    byte[][] symbols = new SectorStripe(inside, 16).symbols();
    byte[][] expected = new byte[symbols.length + inside.s()][16];
    System.arraycopy(symbols, 0, expected, 0, symbols.length);
    byte[][] encoded = SectorStripe.copy(expected);
    codes.apply(OUTSIDE).encode(Buffers.wrap(encoded));
    assertThat(encoded).isDeepEqualTo(expected);
  }

  static Stream<SectorCode> tinyCodes() {
    return Stream.of(
        SdCode.of(3, 1, 2, 3, INSIDE),
        SdCode.of(4, 2, 2, 2, OUTSIDE),
        StairCode.of(4, 1, new int[] {1, 2}, 3, INSIDE),
        StairCode.of(3, 1, new int[] {1, 2}, 3, OUTSIDE));
  }

  /** Lost symbols are determined if and only if no codeword but zero lies within them. */
  @ParameterizedTest
  @MethodSource("tinyCodes")
  void takesExactlyThePatternsThatTheEquationsDetermine(SectorCode code) {
    SectorStripe stripe = new SectorStripe(code, 16);
    byte[][] codewords = stripe.symbols();
    int data = code.symbols() - code.m() * code.r() - code.s();
    assertThat(rank(codewords)).isEqualTo(data);
    for (int set = 0; set < 1 << code.symbols(); set++) {
      BitSet lost = bits(set);
      byte[][] left =
          IntStream.range(0, code.symbols())
              .filter(symbol -> !lost.get(symbol))
              .mapToObj(symbol -> codewords[symbol])
              .toArray(byte[][]::new);
      assertThat(stripe.decodes(lost)).as("%s", lost).isEqualTo(rank(left) == data);
    }
  }

  /** In Hadoop's arithmetic. */
  private static int rank(byte[][] matrix) {
    List<byte[]> rows = new ArrayList<>(Arrays.asList(SectorStripe.copy(matrix)));
    int rank = 0;
    while (!rows.isEmpty()) {
      byte[] pivot = rows.remove(0);
      int column = IntStream.range(0, pivot.length).filter(t -> pivot[t] != 0).min().orElse(-1);
      if (column >= 0) {
        rank++;
        for (byte[] row : rows) {
          byte factor = GF256.gfMul(row[column], GF256.gfInv(pivot[column]));
          for (int t = 0; t < row.length; t++) {
            row[t] ^= GF256.gfMul(factor, pivot[t]);
          }
        }
      }
    }
    return rank;
  }

  static Stream<SectorCode> largeCodes() {
    return Arrays.stream(GlobalParity.values())
        .flatMap(
            where ->
                Stream.of(
                    SdCode.of(24, 3, 1, 24, where),
                    SdCode.of(15, 3, 2, 17, where),
                    SdCode.of(24, 2, 2, 24, where),
                    SdCode.of(8, 2, 3, 8, where),
                    SdCode.of(24, 3, 3, 24, where),
                    SdCode.of(6, 1, 5, 3, where),
                    SdCode.of(SdConstruction.blaumPlank(new SdShape(10, 2, 2, 16), 32), where),
                    StairCode.of(8, 2, new int[] {1, 1, 2}, 64, where),
                    StairCode.of(16, 3, new int[] {1, 2, 4, 8, 16}, 16, where),
                    StairCode.of(6, 2, new int[] {3, 3, 3, 3}, 8, where),
                    StairCode.of(32, 4, new int[] {1, 1, 5, 9}, 32, where)));
  }

  @ParameterizedTest
  @MethodSource("largeCodes")
  void largeCodeSurvivesSampledLossesAndRefusesOneMore(SectorCode code) {
    SectorStripe stripe = new SectorStripe(code, 8);
    Random random = new Random(7);
    for (int sample = 0; sample < 20; sample++) {
      BitSet lost = worstCase(code, random);
      assertThat(lost.cardinality()).isEqualTo(code.m() * code.r() + code.s());
      assertThat(stripe.decodes(lost)).as("%s", lost).isTrue();
      BitSet fewer = new BitSet();
      lost.stream().filter(symbol -> random.nextInt(8) > 0).forEach(fewer::set);
      assertThat(stripe.decodes(fewer)).as("%s", fewer).isTrue();
      lost.set(lost.nextClearBit(0));
      assertThat(stripe.decodes(lost)).as("%s", lost).isFalse();
    }
  }

  private static BitSet worstCase(SectorCode code, Random random) {
    List<Integer> blocks = shuffled(code.n(), random);
    List<Integer> counts = new ArrayList<>(Collections.nCopies(code.m(), code.r()));
    if (code instanceof StairCode stair) {
      counts.addAll(stair.e());
    }
    BitSet lost = new BitSet();
    for (int i = 0; i < counts.size(); i++) {
      for (int row : shuffled(code.r(), random).subList(0, counts.get(i))) {
        lost.set(code.symbol(blocks.get(i), row));
      }
    }
    while (lost.cardinality() < code.m() * code.r() + code.s()) {
      lost.set(code.symbol(random.nextInt(code.n()), random.nextInt(code.r())));
    }
    return lost;
  }

  private static List<Integer> shuffled(int count, Random random) {
    List<Integer> values = new ArrayList<>(IntStream.range(0, count).boxed().toList());
    Collections.shuffle(values, random);
    return values;
  }
}
