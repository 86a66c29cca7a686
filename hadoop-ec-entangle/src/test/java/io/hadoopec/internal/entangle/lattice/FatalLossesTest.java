package io.hadoopec.internal.entangle.lattice;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FatalLossesTest {
  /** The expected values come from an independent program. */
  @ParameterizedTest
  @CsvSource({
    "1, 1, 0, 2, 6",
    "2, 2, 5, 4, 12",
    "2, 1, 5, 4, 18",
    "3, 2, 5, 6, 24",
    "3, 1, 5, 6, 18",
    "3, 3, 4, 5, 19",
    "3, 5, 5, 5, 24"
  })
  void guaranteeOfEachCode(int alpha, int s, int p, int tolerated, int leastSets) {
    Lattice lattice = new Lattice(alpha, s, p);
    FatalLosses dealt = FatalLosses.of(Layout.dealt(lattice));
    assertThat(dealt.tolerated()).isEqualTo(tolerated);
    assertThat(dealt.least()).hasSize(leastSets);
    assertThat(FatalLosses.of(Layout.whole(lattice)).tolerated()).isEqualTo(alpha);
  }

  /** Every loss of packs, repaired block by block, in sections of up to 18 blocks. */
  @ParameterizedTest
  @CsvSource({"1, 1, 0, 64", "2, 2, 5, 512", "3, 2, 5, 4096"})
  void aLossIsFatalJustIfRepairInRoundsFails(int alpha, int s, int p, int losses) {
    Lattice lattice = new Lattice(alpha, s, p);
    FatalLosses fatal = FatalLosses.of(Layout.dealt(lattice));
    List<Section> sections =
        IntStream.rangeClosed(1, 18).mapToObj(size -> new Section(lattice, size)).toList();
    int tried = 0;
    for (int loss = 0; loss < 1 << fatal.files(); loss++) {
      int lost = loss;
      assertThat(sections.stream().anyMatch(section -> losesData(section, lost)))
          .as("the loss of packs %s", Integer.toBinaryString(loss))
          .isEqualTo(fatal.least().stream().anyMatch(least -> (lost & least) == least));
      tried++;
    }
    assertThat(tried).isEqualTo(losses);
  }

  private static boolean losesData(Section section, int loss) {
    List<BitSet> missing = LatticeTest.nothing(section.lattice().alpha());
    for (int lane = 0; lane < missing.size(); lane++) {
      for (int i = 1; i <= section.length(lane); i++) {
        int way = i <= section.size() ? (i - 1) % 3 : section.origin(new Block(lane, i)) % 3;
        missing.get(lane).set(i, (loss >> (3 * lane + way) & 1) == 1);
      }
    }
    Rounds.repair(section, missing);
    return !missing.get(Lattice.DATA).isEmpty();
  }
}
