package io.hadoopec.internal.heal;

import static io.hadoopec.internal.coding.CellLayout.UNIT;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.inspect.FileAccess;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.inspect.Findings;
import io.hadoopec.internal.replica.MemoryDataNodes;
import io.hadoopec.internal.replica.MemoryDataNodes.Key;
import java.io.File;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Seeded heals in memory, with a failure at every step. {@link MemoryNameNode} checks the order.
 */
class HealOrderTest {
  private static final int CELL = 2 << 10;
  private static final int RACKS = 3;
  private static final int SEEDS = 6;
  private static final Configuration DEFAULTS = new Configuration(false);

  @TempDir Path staging;

  private MemoryDataNodes nodes;
  private MemoryNameNode nameNode;
  private final Findings findings = new Findings();

  /** 4+2 blocks, two in each rack. More than m are damaged, so their good sectors are needed. */
  private void damage(String codec, int seed) throws IOException {
    Random random = new Random(seed * 7919L);
    // With one spare node, a block must leave its rack and come back.
    int count = seed % 2 == 0 ? 7 : 9;
    nodes =
        new MemoryDataNodes(
            Codecs.get(codec).policy(4, 2, CELL),
            4 * 4 * CELL + random.nextInt(CELL),
            count,
            RACKS,
            random);
    nameNode = new MemoryNameNode(nodes, random);
    int[] blocks = random.ints(0, 6).distinct().limit(4).toArray();
    for (int cell = 0; cell < 3; cell++) {
      nodes.rot(blocks[cell], cell * CELL / UNIT + random.nextInt(CELL / UNIT));
    }
    if (seed % 3 == 0) {
      Key gone = new Key(nodes.nodes.get(blocks[3]), blocks[3]);
      nodes.disks.remove(gone);
      nameNode.listed.remove(gone);
    }
  }

  private boolean heal() throws IOException {
    FileAccess access = new FileAccess(nameNode, nodes, nameNode, DEFAULTS, bytes -> {}, staging);
    return new GroupScrub(access, true, false)
        .run(nodes.group(nameNode.listed), null, findings, new HashSet<>());
  }

  private void assertWhole() {
    assertThat(nameNode.listed).extracting(Key::block).containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5);
    for (Key key : nameNode.listed) {
      assertThat(nodes.disks.get(key).bytes).isEqualTo(nodes.written(key.block()));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"rs", "rotated-rs-rows"})
  void healLeavesEveryBlockRightAndNoRackWithMoreThanM(String codec) throws IOException {
    for (int seed = 0; seed < 10 * SEEDS; seed++) {
      damage(codec, seed);
      assertThat(heal()).as("seed %d: %s", seed, findings.list()).isTrue();
      assertWhole();
      assertThat(
              nameNode.listed.stream()
                  .collect(groupingBy(key -> key.node().getNetworkLocation(), counting()))
                  .values())
          .as("seed %d", seed)
          .containsOnly(2L);
      assertThat(staging).isEmptyDirectory();
    }
  }

  @ParameterizedTest
  @CsvSource({"rs, false", "rs, true", "rotated-rs-rows, false"})
  void failureAtAnyStepLosesNothingAndTheNextHealFinishes(String codec, boolean interrupts)
      throws IOException {
    Set<String> struck = new TreeSet<>();
    int kept = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      for (int step = 0; ; step++) {
        damage(codec, seed);
        String failed = healFailingAt(step, interrupts);
        if (failed == null) {
          break;
        }
        struck.add(failed);
        nameNode.heartbeat();
        kept += assertReportedBlocksAreKept();
        assertThat(heal()).as("seed %d, step %d: %s", seed, step, findings.list()).isTrue();
        assertWhole();
      }
    }
    assertThat(struck)
        .contains("read", "list", "locate", "open", "send", "check", "report", "commit");
    if (interrupts) {
      assertThat(kept).as("blocks kept between a report and a commit").isPositive();
    }
  }

  /** Returns the kind of step that failed, or null if the heal has fewer. */
  private String healFailingAt(int step, boolean interrupts) {
    List<String> steps = new ArrayList<>();
    nodes.hook =
        (what, replica) -> {
          steps.add(what);
          if (steps.size() == step + 1) {
            throw interrupts ? Interrupts.mark() : new IOException("It failed");
          }
        };
    try {
      boolean isHealed = heal();
      assertThat(isHealed && interrupts && steps.size() > step)
          .as("healed on after an interrupt")
          .isFalse();
    } catch (IOException e) {
      assertThat(e).isInstanceOf(interrupts ? InterruptedIOException.class : IOException.class);
    } finally {
      Thread.interrupted();
      nodes.hook = (what, replica) -> {};
    }
    return steps.size() > step ? steps.get(step) : null;
  }

  /** A real NameNode may delete a reported replica at any time, although it has no other. */
  private int assertReportedBlocksAreKept() throws IOException {
    List<byte[]> kept = new ArrayList<>();
    for (File file : staging.toFile().listFiles()) {
      kept.add(Files.readAllBytes(file.toPath()));
      Files.delete(file.toPath());
    }
    for (Key reported : nameNode.hidden) {
      if (nameNode.listed.stream().noneMatch(key -> key.block() == reported.block())) {
        assertThat(kept)
            .as("the staged copy of %s", reported)
            .contains(nodes.written(reported.block()));
      }
    }
    return kept.size();
  }

  /** As after a failover, on a cluster with no node left. The NameNode may delete either copy. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void soundCopyBesideTheBadOneNeedsNoSpare(boolean isDeletedMeanwhile) throws IOException {
    Random random = new Random(1);
    nodes = new MemoryDataNodes(Codecs.get("rs").policy(4, 2, CELL), 4 * CELL, 7, RACKS, random);
    Key copy = new Key(nodes.nodes.get(6), 0);
    nodes.disks.put(copy, new MemoryDataNodes.Stored(nodes.written(0).clone()));
    nameNode = new MemoryNameNode(nodes, random);
    nodes.rot(0, 1);
    AtomicBoolean isReported = new AtomicBoolean();
    nodes.hook =
        (what, replica) -> {
          isReported.compareAndSet(false, what.equals("report"));
          if (isDeletedMeanwhile && what.equals("locate") && isReported.get()) {
            nodes.hook = (later, any) -> {};
            nameNode.listed.remove(copy);
            nodes.disks.remove(copy);
          }
        };

    assertThat(heal()).as("%s", findings.list()).isTrue();

    assertWhole();
    assertThat(staging).isEmptyDirectory();
  }

  /** The NameNode then has two sound copies, and may have chosen ours as the surplus. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void blockThatHdfsRebuildsOnTheFreedNodeIsSpared(boolean hasService) throws IOException {
    Random random = new Random(1);
    nodes = new MemoryDataNodes(Codecs.get("rs").policy(4, 2, CELL), 4 * CELL, 7, RACKS, random);
    nameNode = new MemoryNameNode(nodes, random);
    Key freed = new Key(nodes.nodes.get(0), 0);
    Key ours = new Key(nodes.nodes.get(6), 0);
    if (hasService) {
      nodes.serving.add(freed.node());
    }
    nodes.rot(0, 1);
    AtomicBoolean isRebuilt = new AtomicBoolean();
    nodes.hook =
        (what, replica) -> {
          if (what.equals("patch")) {
            throw new IOException("Read-only file system");
          } else if (nameNode.listed.contains(ours) && !isRebuilt.getAndSet(true)) {
            nameNode.hidden.remove(freed);
            nodes.disks.put(freed, new MemoryDataNodes.Stored(nodes.written(0).clone()));
            nameNode.listed.add(freed);
          }
        };

    assertThat(heal()).as("%s", findings.list()).isTrue();

    assertThat(isRebuilt).isTrue();
    assertThat(nodes.disks).containsKey(freed);
    nameNode.listed.remove(ours);
    assertWhole();
  }

  @Test
  void groupThatCannotBeDecodedToItsEndIsLeftAsItIs() throws IOException {
    damage("rs", 1);
    for (int block = 0; block < 3; block++) {
      nodes.rot(block, 4 * CELL / UNIT - 1);
    }
    nodes.hook = (what, replica) -> assertThat(what).isEqualTo("read");
    assertThat(heal()).isFalse();
    assertThat(findings.has(Finding.Kind.LOST)).isTrue();
  }
}
