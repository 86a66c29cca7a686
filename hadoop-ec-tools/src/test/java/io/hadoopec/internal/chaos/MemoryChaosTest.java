package io.hadoopec.internal.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.map.Fingerprint;
import io.hadoopec.internal.projection.Schemes;
import io.hadoopec.internal.seal.SealSpec;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Rounds of shuffled faults and work, each from a whole group back to a whole one. A seed repeats a
 * run exactly. The properties {@code chaos.seeds} and {@code chaos.faults}, for each seed, make it
 * longer, and {@code chaos.group} repeats the one group that a failure names.
 */
class MemoryChaosTest {
  private static final int ROUNDS = 4;
  private static final int STEPS = 24;

  /** A rebuild, then a repair, and once more for what the NameNode had yet to hear of. */
  private static final int PASSES_TO_HEAL = 2;

  /** Each codec's first ready-made policy, and the other shapes of RS and LESS. */
  private static final List<ErasureCodingPolicy> SHAPES =
      CodecRegistry.getInstance().getCodecNames().stream()
          .sorted()
          .flatMap(
              name ->
                  Codecs.find(name).stream()
                      .flatMap(
                          codec ->
                              codec.policies().stream()
                                  .limit(name.matches("rs|less-rows") ? 3 : 1)))
          .toList();

  @TempDir Path staging;

  /** A rebuild does not wait for the search, so it would go one way or the other by chance. */
  @BeforeAll
  static void findSchemes() {
    for (ErasureCodingPolicy shape : SHAPES) {
      Coding coding = Codecs.coding(shape);
      for (int lost = 0;
          !coding.layout().hasRows() && lost < shape.getNumDataUnits() + shape.getNumParityUnits();
          lost++) {
        Schemes.of(coding.tail(), lost).join();
      }
    }
  }

  @Test
  void neverAWrongByteAndEverythingHeals() {
    Long group = Long.getLong("chaos.group");
    if (group != null) {
      play(group, new Tally());
      return;
    }
    int faults = Integer.getInteger("chaos.faults", 1500);
    Tally all = new Tally();
    for (Tally one :
        Stream.of(System.getProperty("chaos.seeds", "1,2").split(","))
            .parallel()
            .map(seed -> run(Long.parseLong(seed), faults))
            .toList()) {
      one.faults.forEach((kind, count) -> all.faults.merge(kind, count, Integer::sum));
      one.events.forEach((kind, count) -> all.events.merge(kind, count, Integer::sum));
    }
    all.faults.forEach((kind, count) -> System.out.println("FAULTS " + count + " " + kind));
    all.events.forEach((kind, count) -> System.out.println("EVENTS " + count + " " + kind));
    System.out.println("FAULTS " + all.faultCount() + " in all");
    assertThat(all.faults)
        .containsKeys(
            "racks stopped",
            "nodes in maintenance",
            "parity wrong under good checksums",
            "damaged replicas deleted",
            "kills in mid patch",
            "nodes died in mid rebuild");
    assertThat(all.events)
        .containsKeys(
            "rebuilds by projection", "fingerprints", "mends", "reads right, past the parity");
  }

  @Test
  void seedRepeatsEveryRequest() {
    long requests = run(3, 100).requests;

    assertThat(run(3, 100).requests).isEqualTo(requests);
    assertThat(run(4, 100).requests).isNotEqualTo(requests);
  }

  private Tally run(long seed, int faults) {
    Tally tally = new Tally();
    Random groups = new Random(seed);
    while (tally.faultCount() < faults) {
      play(groups.nextLong(), tally);
    }
    return tally;
  }

  void play(long seed, Tally tally) {
    tally.story.clear();
    Random random = new Random(seed);
    // The codecs that can be sealed get more than their share.
    List<ErasureCodingPolicy> shapes =
        random.nextInt(3) == 0 ? SHAPES.stream().filter(SealSpec::canSeal).toList() : SHAPES;
    try {
      World world = new World(shapes.get(random.nextInt(shapes.size())), random, tally);
      world.nodes.onQuery =
          query ->
              tally.count(
                  query.map() instanceof Fingerprint ? "fingerprints" : "projections and shares");
      for (int round = 0; round < ROUNDS; round++) {
        playRound(world);
      }
    } catch (IOException | RuntimeException | AssertionError e) {
      throw new AssertionError(
          "-Dchaos.group=" + seed + " repeats this:\n" + String.join("\n", tally.story) + "\n" + e,
          e);
    }
  }

  private void playRound(World world) {
    Random random = world.random;
    int percentServing = world.any(List.of(100, 100, 100, 80, 40, 0));
    world.nodes.retired.clear();
    world.nodes.serving.clear();
    world.nodes.nodes.stream()
        .filter(node -> random.nextInt(100) < percentServing)
        .forEach(world.nodes.serving::add);
    world.tally.event(
        "rounds",
        "with the service on "
            + world.nodes.nodes.stream().filter(world.nodes.serving::contains).toList());
    Faults faults = new Faults(world);
    if (random.nextInt(4) == 0) {
      faults.forgeParity();
    }
    Work work = new Work(world, faults, staging);
    if (random.nextBoolean()) {
      work.seal();
    }
    for (int step = 0; step < STEPS; step++) {
      int lot = random.nextInt(12);
      if (lot < 7) {
        faults.strike();
      } else if (lot < 11) {
        work.any();
      } else {
        passTime(world);
      }
      assertThat(Tolerance.ofDisks(world).holds())
          .as("what is on the disks is still enough")
          .isTrue();
    }
    makeWhole(world, work);
  }

  /** The NameNode hears from each node, or gives it up. */
  private static void passTime(World world) {
    world.nameNode.heartbeat();
    for (DatanodeInfo node : world.nodes.nodes) {
      if (!world.nodes.down.contains(node)) {
        world.nameNode.blockReport(node);
      } else if (world.random.nextInt(3) == 0) {
        bringBack(world, node);
      } else if (node.isInService()) {
        world.nameNode.declareDead(node);
      }
    }
    world.tally.story.add(
        "time passes. Dead: " + world.nameNode.dead + ", listed: " + world.nameNode.listed);
  }

  private static void bringBack(World world, DatanodeInfo node) {
    world.nodes.down.remove(node);
    node.stopMaintenance();
    world.nameNode.blockReport(node);
  }

  private static void makeWhole(World world, Work work) {
    world.nameNode.heartbeat();
    world.nodes.nodes.forEach(node -> bringBack(world, node));
    world.tally.story.add(
        "all nodes are back. Listed: "
            + world.nameNode.listed
            + ", hidden: "
            + world.nameNode.hidden);
    for (int pass = 0; pass <= PASSES_TO_HEAL && !work.isWhole(); pass++) {
      work.isCalm = pass > 0;
      if (world.random.nextBoolean()) {
        work.rebuild();
        world.nameNode.heartbeat();
      }
      work.repair();
      world.nameNode.heartbeat();
      world.nodes.nodes.forEach(node -> bringBack(world, node));
    }
    world.nameNode.heartbeat();
    assertThat(work.isWhole()).as("healed, with %s", world.nameNode.listed).isTrue();
    assertThat(world.nodes.disks.keySet())
        .containsExactlyInAnyOrderElementsOf(world.nameNode.listed);
    work.isCalm = true;
    work.scrub();
  }
}
