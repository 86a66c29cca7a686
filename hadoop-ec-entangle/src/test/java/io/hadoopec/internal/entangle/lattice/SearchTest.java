package io.hadoopec.internal.entangle.lattice;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SearchTest {
  private static final int BYTES = 70;

  private final Random random = new Random(1);
  private final Set<Block> asked = new HashSet<>();

  @ParameterizedTest
  @CsvSource({"1, 1, 0", "2, 1, 1", "2, 2, 5", "3, 1, 4", "3, 2, 5", "3, 5, 5"})
  void rebuildsTheRightBytesOfAllThatRoundsCan(int alpha, int s, int p) throws IOException {
    int rebuilt = 0;
    int lost = 0;
    for (int size = 1; size <= 120; size++) {
      Section section = new Section(new Lattice(alpha, s, p), size);
      Map<Block, byte[]> blocks = encode(section);
      List<BitSet> missing = LatticeTest.nothing(alpha);
      double share = 0.2 + 0.6 * random.nextDouble();
      List<Block> erased =
          blocks.keySet().stream().filter(block -> random.nextDouble() < share).toList();
      erased.forEach(block -> missing.get(block.lane()).set(block.index()));
      Search search = search(section, Set.copyOf(erased));
      Rounds.repair(section, missing);
      for (Block block : erased) {
        Optional<Set<Block>> sources = search.route(block).map(Search.Route::sources);
        assertThat(sources.isEmpty()).isEqualTo(missing.get(block.lane()).get(block.index()));
        if (sources.isPresent()) {
          assertThat(Collections.disjoint(sources.get(), erased)).isTrue();
          assertThat(
                  sources.get().stream().map(blocks::get).reduce(new byte[BYTES], SearchTest::xor))
              .isEqualTo(blocks.get(block));
          rebuilt++;
        } else {
          lost++;
        }
      }
    }
    assertThat(rebuilt).isGreaterThan(1000);
    assertThat(lost).isGreaterThan(1000);
  }

  @Test
  void oneLostBlockIsRebuiltByAskingForTwo() throws IOException {
    Section section = new Section(new Lattice(3, 5, 5), 100);
    for (int lane = 0; lane <= 3; lane++) {
      asked.clear();
      Block lost = new Block(lane, 26);
      assertThat(search(section, Set.of(lost)).route(lost).map(Search.Route::sources))
          .contains(asked);
      assertThat(asked).hasSize(2);
    }
  }

  @Test
  void goesFurtherOutOnlyWhenEveryStrandIsCut() throws IOException {
    Section section = new Section(new Lattice(3, 5, 5), 1000);
    Set<Block> erased =
        Set.of(new Block(0, 26), new Block(1, 26), new Block(2, 26), new Block(3, 26));
    assertThat(
            search(section, erased).route(new Block(0, 26)).orElseThrow().sources().stream()
                .map(block -> section.name(block, 0)))
        .containsExactlyInAnyOrder("p21,26", "d31", "p31,36");
    assertThat(asked).hasSize(8);
  }

  private Search search(Section section, Set<Block> erased) {
    return new Search(
        section,
        new Search.Stock() {
          @Override
          public boolean has(Block block) {
            asked.add(block);
            return !erased.contains(block);
          }

          @Override
          public boolean uses(int lane) {
            return true;
          }
        });
  }

  /** Encodes random data, and checks each parity against the definition. */
  private Map<Block, byte[]> encode(Section section) {
    Lattice lattice = section.lattice();
    Entangler entangler = new Entangler(lattice, BYTES);
    Map<Block, byte[]> blocks = new LinkedHashMap<>();
    for (int i = 1; i <= section.size(); i++) {
      byte[] data = new byte[BYTES];
      random.nextBytes(data);
      blocks.put(new Block(0, entangler.add(data)), data);
      for (int lane = 1; lane < lattice.lanes(); lane++) {
        byte[] parity =
            xor(
                data,
                blocks.getOrDefault(new Block(lane, lattice.previous(lane, i)), new byte[BYTES]));
        assertThat(entangler.head(lane, i)).isEqualTo(parity);
        blocks.put(new Block(lane, i), parity);
      }
    }
    for (int lane = 1; lane < lattice.lanes(); lane++) {
      for (int cap = section.size() + 1; cap <= section.length(lane); cap++) {
        blocks.put(
            new Block(lane, cap), entangler.head(lane, section.origin(new Block(lane, cap))));
      }
    }
    return blocks;
  }

  private static byte[] xor(byte[] one, byte[] other) {
    byte[] sum = new byte[BYTES];
    for (int i = 0; i < BYTES; i++) {
      sum[i] = (byte) (one[i] ^ other[i]);
    }
    return sum;
  }
}
