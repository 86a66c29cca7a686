package io.hadoopec.internal.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.heal.GroupScrub;
import io.hadoopec.internal.heal.MemoryNameNode;
import io.hadoopec.internal.inspect.FileAccess;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.inspect.Findings;
import io.hadoopec.internal.inspect.Inspection;
import io.hadoopec.internal.rebuild.MemoryPlugin;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.recovery.Recovery;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.replica.MemoryDataNodes;
import io.hadoopec.internal.replica.MemoryDataNodes.Key;
import io.hadoopec.internal.replica.MemoryDataNodes.Stored;
import io.hadoopec.internal.seal.MemorySeal;
import io.hadoopec.internal.seal.SealEquations;
import io.hadoopec.internal.seal.SealSpec;
import io.hadoopec.internal.verify.Shares;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/**
 * What the product does to a group, and what each kind of work owes. The nodes in memory fail any
 * wrong patch or block by themselves.
 */
final class Work {
  private static final Configuration DEFAULTS = new Configuration(false);
  private static final List<String> READS = List.of("read", "query");
  private static final List<String> PATCHES = List.of("patch", "patch bytes", "patch checksums");
  private static final List<String> WRITES = List.of("open", "send", "check", "commit");
  private static final List<String> BOOKS =
      List.of("report", "locate", "list", "reinstate", "retire");

  private final World world;
  private final Faults faults;
  private final Random random;
  private final MemoryDataNodes nodes;
  private final MemoryNameNode nameNode;
  private final FileAccess access;
  private final MemoryPlugin plugin;

  /** Whether no mishap strikes. */
  boolean isCalm;

  private Mishap mishap;
  private Throwable failure;

  Work(World world, Faults faults, java.nio.file.Path staging) {
    this.world = world;
    this.faults = faults;
    random = world.random;
    nodes = world.nodes;
    nameNode = world.nameNode;
    access = new FileAccess(nameNode, nodes, nameNode, DEFAULTS, bytes -> {}, staging);
    // Without validation a rebuild believes the first k blocks, as in Hadoop.
    plugin = new MemoryPlugin(nodes, nameNode, faults.hasForged() || random.nextInt(4) > 0);
  }

  void any() {
    switch (random.nextInt(10)) {
      case 0 -> scrub();
      case 1, 2 -> repair();
      case 3, 4 -> rebuild();
      case 5 -> mend();
      case 6 -> seal();
      default -> read();
    }
  }

  /** Returns whether it ended without an exception. */
  private boolean attempt(String name, List<List<String>> steps, Interrupts.Action action) {
    world.tally.story.add(name);
    mishap =
        new Mishap(
            world, faults, name, isCalm || random.nextInt(3) == 0 ? List.of() : world.any(steps));
    nodes.hook = mishap;
    failure = null;
    try {
      action.run();
    } catch (IOException | Mishap.Killed e) {
      failure = e;
      world.tally.story.add("  " + e);
    } finally {
      Thread.interrupted();
    }
    return failure == null;
  }

  /** The death of a node excuses a failure only if it has cost the tolerance. */
  private void requireExcuse(Predicate<Tolerance> isEnough, Tolerance before) {
    boolean hasLostNode = !mishap.victims().isEmpty();
    if (isEnough.test(before)
        && (!mishap.hasStruck()
            || (hasLostNode && isEnough.test(before.without(mishap.victims()))))) {
      throw new AssertionError("It failed within the tolerance", failure);
    }
  }

  void read() {
    if (!faults.mayRead()) {
      return;
    }
    int span = (int) world.group.span();
    int from = random.nextBoolean() ? 0 : random.nextInt(span);
    int to = random.nextBoolean() ? span : from + 1 + random.nextInt(span - from);
    int[] blocks =
        random.ints(1 + random.nextInt(world.group.k()), 0, world.group.k()).distinct().toArray();
    Window window = new Window(nameNode.located(), from, to);
    IntStream.of(blocks).forEach(block -> window.want(block, from, to));
    Recovery recovery =
        new Recovery(
            new Fetcher(nodes, bytes -> {}),
            new SealEquations(() -> Optional.ofNullable(world.seal)));
    Tolerance before = Tolerance.ofReaders(world);
    if (!attempt(
        "read",
        faults.hasForged() ? List.of(List.of()) : List.of(READS),
        () -> {
          recovery.fetch(window);
          recovery.decode(window);
        })) {
      requireExcuse(Tolerance::holds, before);
      world.tally.count("reads refused");
      return;
    }
    int at = (int) (from - window.from());
    for (int block : blocks) {
      byte[] right = Arrays.copyOf(nodes.written(block), to);
      assertThat(Arrays.mismatch(window.strip(block).bytes(), at, at + to - from, right, from, to))
          .as("the first WRONG BYTE from %d in block %d", from, block)
          .isEqualTo(-1);
    }
    world.tally.count(
        world.seal != null && before.holds() && !before.holdsByParity()
            ? "reads right, past the parity"
            : "reads right");
  }

  /** As the NameNode orders it: each lost block to a free node, in a rack with the fewest. */
  void rebuild() {
    BlockGroup group = nameNode.located();
    List<Key> targets = targets(group);
    if (targets.isEmpty()
        || group.isCorrupt()
        || group.unlisted().size() > group.m()
        || !nameNode.unheardOf.isEmpty()) {
      return;
    }
    Tolerance before = Tolerance.ofReaders(world);
    if (!attempt(
        "rebuild",
        List.of(READS, READS, PATCHES, WRITES),
        () ->
            world.tally.event(
                plugin.rebuild(group, targets) ? "rebuilds by projection" : "rebuilds", targets))) {
      if (targets.stream()
          .allMatch(key -> world.isUp(key) && !mishap.victims().contains(key.node()))) {
        // Once it has met wrong parity, it stores nothing that it cannot check.
        requireExcuse(tolerance -> tolerance.leastSpare() >= (faults.hasForged() ? 1 : 0), before);
      }
    } else if (!mishap.hasStruck()) {
      assertThat(targets).filteredOn(world::isUp).allMatch(nodes.disks::containsKey);
    }
  }

  private List<Key> targets(BlockGroup group) {
    List<Key> placed = new ArrayList<>(nameNode.listed);
    List<Key> targets = new ArrayList<>();
    for (int block : group.unlisted()) {
      if (nameNode.absence(group, block).isEmpty()) {
        freeNode(placed)
            .map(node -> new Key(node, block))
            .ifPresent(
                key -> {
                  placed.add(key);
                  targets.add(key);
                });
      }
    }
    return targets;
  }

  private Optional<DatanodeInfo> freeNode(List<Key> placed) {
    List<DatanodeInfo> free = new ArrayList<>(nodes.nodes);
    Stream.concat(placed.stream(), nodes.disks.keySet().stream())
        .map(Key::node)
        .forEach(free::remove);
    free.removeIf(node -> !node.isInService() || nameNode.dead.contains(node));
    Collections.shuffle(free, random);
    return free.stream()
        .min(
            Comparator.comparingLong(
                node ->
                    placed.stream()
                        .filter(
                            key ->
                                key.node().getNetworkLocation().equals(node.getNetworkLocation()))
                        .count()));
  }

  /** As a node does after a reader's hint. */
  void mend() {
    List<Key> damaged =
        world.replicas(
            key ->
                nameNode.listed.contains(key)
                    && key.node().isInService()
                    && world.isUp(key)
                    && nodes.serving.contains(key.node())
                    && world.stored(key).hasChecksums
                    && !world.stored(key).isSound());
    if (damaged.isEmpty()) {
      return;
    }
    Key key = world.any(damaged);
    Stored stored = world.stored(key);
    BitSet bad = (BitSet) stored.rotten.clone();
    bad.or(stored.unreadable);
    boolean isOwed = Tolerance.ofReaders(world).holdsByParity();
    attempt("mend", List.of(READS, PATCHES, PATCHES), () -> plugin.mend(key, bad));
    if (isOwed && !mishap.hasStruck()) {
      assertThat(stored.isSound()).as("%s is mended", key).isTrue();
      world.tally.count("mends");
    }
  }

  void seal() {
    ErasureCodingPolicy policy = world.group.policy();
    if (world.seal != null || !SealSpec.canSeal(policy)) {
      return;
    }
    SealSpec usual = SealSpec.of(policy, null);
    // Small bands, so that a short block has several.
    SealSpec spec =
        random.nextInt(12) == 0
            ? usual
            : SealSpec.parse(
                policy, usual.toString().replaceFirst("r=[0-9]+", "r=4").replace("=4096", "=1024"));
    boolean isWhole = isWhole() && nameNode.located().unlisted().isEmpty();
    attempt(
        "sealing",
        List.of(READS),
        () -> {
          MemorySeal file = new MemorySeal(world.group, spec);
          Inspection found =
              new Inspection(access, nameNode.located(), null)
                  .seal(spec, new Shares(spec.code()), file.create());
          if (!found.findings().hasDamage()) {
            world.seal = file.open();
            world.tally.event("seals", spec);
          }
        });
    if (isWhole && !mishap.hasStruck()) {
      assertThat(world.seal).as("the seal of a whole group").isNotNull();
    }
  }

  /** A replica in maintenance counts, since a scrub cannot see it. */
  boolean isWhole() {
    return !nameNode.located().isCorrupt()
        && IntStream.range(0, world.group.n())
            .allMatch(
                block ->
                    world.group.blockLength(block) == 0
                        || nameNode.listed.stream().anyMatch(key -> key.block() == block))
        && nameNode.listed.stream()
            .allMatch(
                key -> key.node().isInMaintenance() || (world.isUp(key) && world.isRight(key)));
  }

  void scrub() {
    boolean isWhole = isWhole();
    Findings findings = new Findings();
    if (attempt("scrub", List.of(READS), () -> scrub(false, findings)) && !mishap.hasStruck()) {
      if (!isWhole || nameNode.located().unlisted().size() <= world.group.m()) {
        assertThat(findings.hasDamage()).as("damage in %s", findings.list()).isEqualTo(!isWhole);
      }
      world.tally.count(isWhole ? "scrubs of whole groups" : "scrubs that found the damage");
    }
  }

  void repair() {
    boolean hasAllNodes =
        nodes.down.isEmpty()
            && nameNode.dead.isEmpty()
            && nodes.nodes.stream().allMatch(DatanodeInfo::isInService);
    List<Key> away =
        world.replicas(
            key ->
                key.node().isInMaintenance()
                    && nameNode.listed.contains(key)
                    && world.isRight(key));
    long mostBefore = World.mostInOneRack(nodes.disks.keySet());
    Findings findings = new Findings();
    boolean[] isHealed = {false};
    attempt(
        "repair",
        List.of(READS, PATCHES, WRITES, BOOKS),
        () -> isHealed[0] = scrub(true, findings));
    if (mishap.hasStruck()) {
      return;
    }
    assertThat(failure).as("the failure of a repair that nothing disturbed").isNull();
    assertThat(away).as("sound replicas in maintenance").allMatch(nameNode.listed::contains);
    if (isHealed[0]) {
      assertThat(isWhole()).as("whole, as the repair says").isTrue();
      world.tally.count(findings.hasDamage() ? "repairs" : "repairs of whole groups");
    }
    if (isHealed[0] && hasAllNodes) {
      assertThat(World.mostInOneRack(nameNode.listed))
          .as("the most blocks in one rack")
          .isLessThanOrEqualTo(Math.max(mostBefore, world.group.m()));
    }
  }

  private boolean scrub(boolean repairs, Findings findings) throws IOException {
    boolean isSound =
        new GroupScrub(access, repairs, random.nextInt(5) == 0)
            .run(nameNode.located(), world.seal, findings, new HashSet<>());
    findings.list().stream().limit(12).forEach(finding -> world.tally.story.add("  " + finding));
    if (!faults.hasForged()) {
      assertThat(findings.list())
          .extracting(Finding::kind)
          .doesNotContain(Finding.Kind.WRONG_PARITY, Finding.Kind.INCONSISTENT);
    }
    return isSound;
  }
}
