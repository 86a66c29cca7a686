package io.hadoopec.stair;

import static io.hadoopec.GlobalParity.INSIDE;
import static io.hadoopec.GlobalParity.OUTSIDE;
import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.GlobalParity;
import io.hadoopec.internal.kernel.Kernels;
import io.hadoopec.internal.program.Program;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class StairMethodsTest {
  private static final StairEquations EXAMPLE =
      StairEquations.of(8, 2, new int[] {1, 1, 2}, 4, OUTSIDE);

  private static StairEquations randomEquations(Random random, GlobalParity where) {
    int k = 1 + random.nextInt(7);
    int m = 1 + random.nextInt(3);
    int r = 1 + random.nextInt(8);
    int[] e = random.ints(1 + random.nextInt(k), 1, r + 1).toArray();
    return where == INSIDE && Arrays.stream(e).sum() == k * r
        ? randomEquations(random, where)
        : StairEquations.of(k + m, m, e, r, where);
  }

  private static ByteBuffer[] run(StairEquations equations, Program program) {
    Random random = new Random(1);
    ByteBuffer[] stripe = new ByteBuffer[equations.layout().symbols()];
    Arrays.setAll(stripe, symbol -> ByteBuffer.allocate(8).putLong(0, random.nextLong()));
    program.compile().run(stripe);
    return stripe;
  }

  @ParameterizedTest
  @EnumSource
  void methodsAgreeAndCostWhatEquationsOneAndTwoSay(GlobalParity where) {
    Random random = new Random(2);
    for (int sample = 0; sample < 300; sample++) {
      StairEquations equations = randomEquations(random, where);
      int k = equations.layout().geometry().k();
      int m = equations.layout().geometry().m();
      int r = equations.layout().geometry().r();
      int s = equations.e().stream().mapToInt(Integer::intValue).sum();
      long equationOne = k * (m * r + s) + r * k * Collections.max(equations.e());
      long equationTwo = k * (m + equations.e().size()) * r + r * s;

      Program upstairs = Upstairs.encoding(equations);
      Program downstairs = Downstairs.encoding(equations);
      Program standard = new Standard(equations.layout()).encoding(upstairs);
      assertThat(upstairs.multiplyXors()).as("%s", equations).isEqualTo(equationOne);
      assertThat(downstairs.multiplyXors()).as("%s", equations).isEqualTo(equationTwo);
      assertThat(equations.encoding().multiplyXors())
          .isEqualTo(Math.min(Math.min(equationOne, equationTwo), standard.multiplyXors()));
      assertThat(run(equations, upstairs))
          .as("%s", equations)
          .isEqualTo(run(equations, downstairs))
          .isEqualTo(run(equations, standard));
    }
  }

  /** Upstairs wins with many entries, downstairs with few, and standard with a single 1. */
  @ParameterizedTest
  @CsvSource({"1, 4, INSIDE, 312", "4, 1, INSIDE, 352", "1, 1, OUTSIDE, 288"})
  void cheapestMethodIsChosen(int entry, int entries, GlobalParity where, long expected) {
    int[] e = new int[entries];
    Arrays.fill(e, entry);
    assertThat(StairEquations.of(8, 2, e, 16, where).encoding().multiplyXors()).isEqualTo(expected);
  }

  @Test
  void decodingOfFigureFourCostsWhatTableOneLists() throws IOException {
    BitSet lost = new BitSet();
    lost.set(4 * 3 + 3);
    lost.set(4 * 4 + 3);
    lost.set(4 * 5 + 2, 4 * 8);
    int columnSteps = 6 * (4 * 2);
    int rowSteps = 6 * 3 + 6 * 1 + 4 * (6 * 2);
    assertThat(EXAMPLE.decoding(lost).multiplyXors()).isEqualTo(columnSteps + rowSteps);
  }

  @Test
  void rowsWithAtMostMLossesReadOnlyThemselves() throws IOException {
    BitSet lost = new BitSet();
    IntStream.of(0, 4, 9, 13, 18).forEach(lost::set);
    Program program = EXAMPLE.decoding(lost);
    assertThat(program.multiplyXors()).isEqualTo(5 * 6);
    ByteBuffer[] stripe = new ByteBuffer[EXAMPLE.layout().symbols()];
    Arrays.setAll(stripe, symbol -> ByteBuffer.allocate(100));
    long before = codedBytes();
    program.compile().run(stripe);
    assertThat(codedBytes() - before).isEqualTo(3 * 6 * 100);
  }

  private static long codedBytes() {
    return Kernels.usage().scalarBytes() + Kernels.usage().vectorBytes();
  }

  @ParameterizedTest
  @EnumSource
  void upstairsDecodingNeedsNoFallbackWithinTheCoverage(GlobalParity where) {
    Random random = new Random(3);
    for (int sample = 0; sample < 2000; sample++) {
      StairEquations equations = randomEquations(random, where);
      int r = equations.layout().geometry().r();
      List<Integer> counts = new ArrayList<>(equations.e());
      counts.addAll(Collections.nCopies(equations.layout().geometry().m(), r));
      counts.addAll(Collections.nCopies(equations.layout().geometry().n() - counts.size(), 0));
      Collections.shuffle(counts, random);
      BitSet lost = new BitSet();
      for (int block = 0; block < counts.size(); block++) {
        int count = counts.get(block);
        random
            .ints(block * r, (block + 1) * r)
            .distinct()
            .limit(sample % 2 == 0 ? count : random.nextInt(count + 1))
            .forEach(lost::set);
      }
      assertThat(Upstairs.decoding(equations, lost)).as("%s %s", equations, lost).isPresent();
    }
  }
}
