package io.hadoopec.internal.heal;

import static io.hadoopec.internal.coding.CellLayout.UNIT;
import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.inspect.FileAccess;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.inspect.Findings;
import io.hadoopec.internal.replica.MemoryDataNodes;
import io.hadoopec.internal.replica.MemoryDataNodes.Key;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded damage in memory, under the service. {@link MemoryDataNodes} fails any wrong patch. */
class InPlaceTest {
  private static final int CELL = 64 << 10;
  private static final int SEEDS = 40;

  @TempDir Path staging;
  private MemoryDataNodes nodes;
  private MemoryNameNode nameNode;

  private Random store(String codec, int seed) throws IOException {
    Random random = new Random(seed * 7919L);
    nodes =
        new MemoryDataNodes(
            Codecs.get(codec).policy(4, 2, CELL),
            8 * CELL + random.nextInt(4 * CELL),
            6,
            1,
            random);
    nodes.serving.addAll(nodes.nodes);
    nameNode = new MemoryNameNode(nodes, random);
    return random;
  }

  private Findings scrub(boolean repairs, boolean isFull) throws IOException {
    Findings findings = new Findings();
    FileAccess access =
        new FileAccess(nameNode, nodes, nameNode, new Configuration(false), bytes -> {}, staging);
    new GroupScrub(access, repairs, isFull)
        .run(nodes.group(nameNode.listed), null, findings, new HashSet<>());
    return findings;
  }

  private void damageSomehow(Random random) {
    int block = random.nextInt(6);
    MemoryDataNodes.Stored stored = nodes.original(block);
    int at = random.nextInt(stored.bytes.length);
    switch (random.nextInt(8)) {
      case 0, 1 -> nodes.rot(block, at / UNIT);
      case 2, 3 -> stored.bytes[at] ^= 4;
      case 4 -> stored.unreadable.set(at / UNIT);
      case 5 -> nodes.down.add(nodes.nodes.get(block));
      case 6 -> stored.hasChecksums = false;
      default -> nodes.serving.remove(nodes.nodes.get(block));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"rs", "rotated-rs-rows", "less-rows"})
  void fingerprintsFindWhatAFullReadFinds(String codec) throws IOException {
    Set<Finding.Kind> kinds = new HashSet<>();
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = store(codec, seed);
      for (int i = random.nextInt(6); i > 0; i--) {
        damageSomehow(random);
      }

      List<Finding> all = scrub(false, true).list();

      assertThat(scrub(false, false).list()).as("seed %d", seed).isEqualTo(all);
      all.forEach(finding -> kinds.add(finding.kind()));
    }
    assertThat(kinds)
        .contains(
            Finding.Kind.BAD_SECTORS,
            Finding.Kind.WRONG_PARITY,
            Finding.Kind.INCONSISTENT,
            Finding.Kind.MISSING_BLOCK);
  }

  @ParameterizedTest
  @ValueSource(strings = {"rs", "rotated-rs-rows", "less-rows"})
  void wrongParityIsOutvotedAlsoWhereDataHasToBeDecoded(String codec) throws IOException {
    for (int parity = 6; parity < 9; parity++) {
      Random random = new Random(parity);
      nodes = new MemoryDataNodes(Codecs.get(codec).policy(6, 3, CELL), 6 * CELL, 9, 1, random);
      nodes.serving.addAll(nodes.nodes);
      nameNode = new MemoryNameNode(nodes, random);
      nodes.rot(1, 7);
      nodes.original(parity).bytes[7 * 512 + 3] ^= 1;

      assertThat(scrub(true, false).list())
          .extracting(found -> found.kind() + " " + found.block())
          .containsExactly("BAD_SECTORS 1", "WRONG_PARITY " + parity);
      nodes.disks.forEach(
          (key, stored) -> assertThat(stored.bytes).isEqualTo(nodes.written(key.block())));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {6, 7, 8})
  void zeroedParityDoesNotOutvoteTheLastRightBlock(int right) throws IOException {
    Random random = new Random(right);
    nodes = new MemoryDataNodes(Codecs.get("rs").policy(6, 3, CELL), CELL, 10, 1, random);
    nodes.serving.addAll(nodes.nodes);
    nameNode = new MemoryNameNode(nodes, random);
    nodes.original(0).unreadable.set(0, CELL / 512);
    for (int parity = 6; parity < 9; parity++) {
      if (parity != right) {
        Arrays.fill(nodes.original(parity).bytes, (byte) 0);
      }
    }

    assertThat(scrub(true, false).list())
        .extracting(found -> found.kind().name())
        .contains("INCONSISTENT");
    assertThat(nodes.original(right).bytes).isEqualTo(nodes.written(right));
  }

  @Test
  void failureAtAnyStepNeedsNoReportAndTheNextHealFinishes() throws IOException {
    Set<String> struck = new TreeSet<>();
    for (int step = 0; ; step++) {
      store("rs", 1);
      IntStream.range(0, 5).forEach(block -> nodes.rot(block, 20 * block));
      nodes.original(5).bytes[CELL + 5] ^= 1;
      Key marked = new Key(nodes.nodes.get(2), 2);
      nameNode.listed.remove(marked);
      nameNode.hidden.add(marked);
      List<String> steps = healFailingAt(step);

      scrub(true, false);

      assertThat(steps).doesNotContain("report", "open");
      assertThat(nameNode.listed).hasSize(6);
      nodes.disks.forEach(
          (key, stored) ->
              assertThat(Arrays.mismatch(stored.bytes, nodes.written(key.block()))).isEqualTo(-1));
      if (steps.size() <= step) {
        break;
      }
      struck.add(steps.get(step));
    }
    assertThat(struck).contains("query", "read", "patch", "reinstate");
  }

  private List<String> healFailingAt(int step) {
    List<String> steps = new ArrayList<>();
    nodes.hook =
        (what, replica) -> {
          steps.add(what);
          if (steps.size() == step + 1) {
            throw Interrupts.mark();
          }
        };
    try {
      scrub(true, false);
    } catch (IOException e) {
      assertThat(e).isInstanceOf(InterruptedIOException.class);
    } finally {
      Thread.interrupted();
      nodes.hook = (what, replica) -> {};
    }
    return steps;
  }
}
