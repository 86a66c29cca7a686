package io.hadoopec.internal.entangle.lattice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LatticeTest {
  @Test
  void d26OfThePaper() {
    Section section = new Section(new Lattice(3, 5, 5), 100);
    assertThat(
            section.repairs(new Block(Lattice.DATA, 26)).stream()
                .map(pair -> pair.stream().map(block -> section.name(block, 0)).toList()))
        .containsExactly(
            List.of("p21,26", "p26,31"), List.of("p25,26", "p26,32"), List.of("p22,26", "p26,35"));
    assertThat(
            section.repairs(new Block(Lattice.HORIZONTAL, 21)).stream()
                .map(pair -> pair.stream().map(block -> section.name(block, 0)).toList()))
        .containsExactly(List.of("p16,21", "d21"), List.of("d26", "p26,31"));
  }

  @Test
  void tablesAgreeAndEveryStrandIsOneChain() {
    int tried = 0;
    for (int s = 1; s <= 6; s++) {
      for (int p = s; p <= 9; p++) {
        Lattice lattice = new Lattice(3, s, p);
        for (int lane = 1; lane <= 3; lane++) {
          List<Integer> starts = new ArrayList<>();
          for (int i = 1; i <= 200; i++) {
            int next = lattice.next(lane, i);
            assertThat(next).isGreaterThan(i);
            assertThat(lattice.previous(lane, next)).isEqualTo(i);
            assertThat(lattice.strand(lane, next)).isEqualTo(lattice.strand(lane, i));
            if (lattice.previous(lane, i) < 1) {
              starts.add(lattice.strand(lane, i));
            }
          }
          int strands = lane == 1 ? s : p;
          assertThat(starts).doesNotHaveDuplicates().hasSize(strands);
          assertThat(new Section(lattice, 200).length(lane)).isEqualTo(200 + strands);
          tried++;
        }
      }
    }
    assertThat(tried).isEqualTo(39 * 3);
  }

  /** With two data blocks and all parity around them erased, repair leaves the fatal pattern. */
  @ParameterizedTest
  @CsvSource({"1, 1, 0, 3", "3, 1, 4, 8", "3, 4, 4, 14"})
  void smallestPatternThatLosesTwoDataBlocks(int alpha, int s, int p, int size) {
    Section section = new Section(new Lattice(alpha, s, p), 400);
    List<Integer> sizes = new ArrayList<>();
    for (int first = 101; first <= 100 + s; first++) {
      for (int second = first + 1; second <= first + 60; second++) {
        List<BitSet> missing = nothing(alpha);
        missing.get(0).set(first);
        missing.get(0).set(second);
        missing.subList(1, alpha + 1).forEach(lane -> lane.set(50, 250));
        Rounds.repair(section, missing);
        sizes.add(missing.stream().mapToInt(BitSet::cardinality).sum());
      }
    }
    assertThat(sizes).hasSize(60 * s);
    assertThat(sizes.stream().filter(left -> left > 0).min(Integer::compare)).contains(size);
  }

  @ParameterizedTest
  @CsvSource({"1, 1, 0", "2, 2, 5", "3, 2, 5"})
  void newestBlockOutlivesAllItsParities(int alpha, int s, int p) {
    List<BitSet> missing = nothing(alpha);
    missing.forEach(lane -> lane.set(50));
    Rounds.repair(new Section(new Lattice(alpha, s, p), 50), missing);
    assertThat(missing).allMatch(BitSet::isEmpty);
  }

  @ParameterizedTest
  @CsvSource({"0, 1, 1", "4, 2, 5", "1, 2, 5", "2, 3, 2", "2, 0, 0", "3, 2, 1001"})
  void badParametersAreRefused(int alpha, int s, int p) {
    assertThatThrownBy(() -> new Lattice(alpha, s, p)).hasMessageStartingWith("Alpha");
  }

  static List<BitSet> nothing(int alpha) {
    return Stream.generate(BitSet::new).limit(alpha + 1).toList();
  }
}
