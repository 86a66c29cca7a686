package io.hadoopec.internal.entangle.lattice;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArrangerTest {
  private static final FatalLosses FATAL = FatalLosses.of(Layout.dealt(new Lattice(3, 2, 5)));

  private static List<Node> cluster(int nodes, int racks) {
    return IntStream.range(0, nodes).mapToObj(i -> new Node("n" + i, "r" + i % racks)).toList();
  }

  /** Any whole lane is enough, and so are any six packs. That gives each of these. */
  @ParameterizedTest
  @CsvSource({
    "4, 1, 3, 0",
    "4, 4, 3, 3",
    "12, 1, 6, 0",
    "12, 2, 6, 1",
    "12, 3, 6, 2",
    "12, 4, 6, 3",
    "12, 12, 6, 6",
    "100, 4, 6, 3",
    "100, 25, 6, 6"
  })
  void toleranceOnClustersOfEachShape(int nodes, int racks, int lostNodes, int lostRacks) {
    assertThat(new Arranger(FATAL, cluster(nodes, racks)).best().tolerance())
        .isEqualTo(new Tolerance(lostNodes, lostRacks));
  }

  @Test
  void statedToleranceIsWhatTryingEveryLossGivesAndNeverLessThanReplicasHave() {
    int tried = 0;
    for (int nodes = 4; nodes <= 13; nodes++) {
      for (int racks = 1; racks <= 6; racks++) {
        Arrangement best = new Arranger(FATAL, cluster(nodes, racks)).best();
        assertThat(best.tolerance())
            .isEqualTo(new Tolerance(survived(best, Node::address), survived(best, Node::rack)));
        assertThat(best.tolerance().nodes()).isGreaterThanOrEqualTo(3);
        tried++;
      }
    }
    assertThat(tried).isEqualTo(60);
  }

  private static int survived(Arrangement packs, Function<Node, String> placeOf) {
    List<String> places = packs.nodes().stream().map(placeOf).distinct().toList();
    int[] homes =
        IntStream.range(0, 12)
            .map(pack -> places.indexOf(placeOf.apply(packs.node(pack))))
            .toArray();
    int fewest = places.size();
    for (int down = 0; down < 1 << places.size(); down++) {
      int loss = 0;
      for (int pack = 0; pack < homes.length; pack++) {
        loss |= (down >> homes[pack] & 1) << pack;
      }
      for (int least : FATAL.least()) {
        fewest = (loss & least) == least ? Math.min(fewest, Integer.bitCount(down)) : fewest;
      }
    }
    return fewest - 1;
  }

  @Test
  void packThatHasJoinedAnotherIsTheOnlyOneToMove() {
    Arranger arranger = new Arranger(FATAL, cluster(20, 4));
    Arrangement best = arranger.best();
    Arrangement crowded = best.with(0, best.node(3));
    assertThat(crowded.tolerance().nodes()).isEqualTo(5);
    Arrangement improved = arranger.improve(crowded);
    assertThat(improved.tolerance()).isEqualTo(new Tolerance(6, 3));
    assertThat(
            IntStream.range(0, 12).filter(pack -> !improved.node(pack).equals(crowded.node(pack))))
        .hasSize(1);
  }

  /** Otherwise a verify would find a fault straight after a repair. */
  @Test
  void whatWasImprovedOnceIsLeftAloneInWhateverOrderTheNodesCome() {
    Random random = new Random(1);
    for (int trial = 0; trial < 60; trial++) {
      List<Node> nodes = new ArrayList<>(cluster(4 + random.nextInt(14), 1 + random.nextInt(5)));
      Arrangement given = Arrangement.empty(FATAL);
      for (int pack = random.nextInt(4); pack < 12; pack++) {
        given = given.with(pack, nodes.get(random.nextInt(nodes.size())));
      }
      Arrangement once = new Arranger(FATAL, nodes).improve(given);
      Collections.shuffle(nodes, random);
      Arrangement twice = new Arranger(FATAL, nodes).improve(once);
      assertThat(IntStream.range(0, 12)).allMatch(pack -> twice.node(pack).equals(once.node(pack)));
      assertThat(once.tolerance().nodes()).isGreaterThanOrEqualTo(3);
    }
  }
}
