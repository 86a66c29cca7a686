package io.hadoopec.internal.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.field.Field;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReadPlannerTest {
  private static final int SYMBOLS = 15;

  private static BitSet set(long bits) {
    return BitSet.valueOf(new long[] {bits});
  }

  /** R4 = R0 + R2, R5 = R1 + R3, R6 = R0 + R3 and R7 = R1 + R2. */
  @Test
  void thePapersFigureFour() throws UndecodableException {
    Code code =
        Code.ofParities(
            new Geometry(2, 2, 2, Field.GF2), (j, b, i, row) -> row == (b + j * i) % 2 ? 1 : 0);
    ReadPlanner planner = new ReadPlanner(code, List.of());
    assertThat(planner.plain(set(0b11), set(0b11), set(0)).symbols()).isEqualTo(set(0b111100));
    assertThat(planner.quick(set(0b11), set(0b11), set(0)).symbols())
        .isIn(set(0b10010100), set(0b01101000));
    assertThat(planner.quick(set(0b101), set(0b11), set(0)).symbols()).isEqualTo(set(0b10100));
  }

  /** On random XOR codes, which need not be MDS, beside a trial of every set of symbols. */
  @Test
  void everySearchFindsWhatBruteForceFinds() throws UndecodableException {
    Random random = new Random(3);
    int undecodable = 0;
    int improved = 0;
    for (int round = 0; round < 400; round++) {
      Code code =
          Code.ofParities(new Geometry(3, 2, 3, Field.GF2), (j, b, i, row) -> random.nextInt(2));
      int inHand = sparse(random) & random.nextInt();
      int lost = sparse(random) & ~inHand;
      int wanted =
          (lost & (random.nextInt() | random.nextInt())) | (sparse(random) & sparse(random));
      int free = inHand | (wanted & ~lost);
      List<Integer> sums = sums(code);
      int fewest =
          IntStream.range(0, 1 << SYMBOLS)
              .filter(reads -> (reads & (lost | free)) == 0)
              .filter(reads -> decodes(sums, wanted & lost, reads | free))
              .map(Integer::bitCount)
              .min()
              .orElse(-1);
      ReadPlanner planner = new ReadPlanner(code, List.of());
      if (fewest < 0) {
        undecodable++;
        assertThatThrownBy(() -> planner.quick(set(wanted), set(lost), set(inHand)))
            .isInstanceOf(UndecodableException.class);
        continue;
      }
      Reads reads = planner.quick(set(wanted), set(lost), set(inHand));
      int bits = reads.symbols().stream().map(symbol -> 1 << symbol).sum();
      assertThat(bits & (lost | free)).isEqualTo(free & ~inHand);
      assertThat(decodes(sums, wanted, bits | inHand)).isTrue();
      assertThat(Integer.bitCount(bits & ~free)).isEqualTo(fewest);
      for (Consumer<Problem> search :
          List.<Consumer<Problem>>of(SkipSearch::run, EquationSearch::amongAll)) {
        Problem problem = new Problem(code, set(wanted & lost), set(lost), set(free));
        improved += problem.cost() > fewest ? 1 : 0;
        problem.allow(Long.MAX_VALUE);
        search.accept(problem);
        assertThat(problem.cost()).isEqualTo(fewest);
      }
    }
    assertThat(undecodable).isGreaterThan(20);
    assertThat(improved).isGreaterThan(200);
  }

  private static int sparse(Random random) {
    return random.nextInt(1 << SYMBOLS) & random.nextInt();
  }

  /** Every sum of the code's equations, as a set of symbols. */
  private static List<Integer> sums(Code code) {
    List<Integer> sums = new ArrayList<>(List.of(0));
    for (int[] equation : code.equations()) {
      int bits = IntStream.range(0, SYMBOLS).map(symbol -> equation[symbol] << symbol).sum();
      sums.addAll(sums.stream().map(sum -> sum ^ bits).toList());
    }
    return sums;
  }

  private static boolean decodes(List<Integer> sums, int wanted, int known) {
    int decoded = known;
    for (int sum : sums) {
      decoded |= Integer.bitCount(sum & ~known) == 1 ? sum : 0;
    }
    return (wanted & ~decoded) == 0;
  }
}
