package io.hadoopec.testcluster.chaos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.client.ReadSettings;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.guard.SealSweep;
import io.hadoopec.internal.kernel.Kernels;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/**
 * Rounds of shuffled faults and work, each from a whole cluster back to a whole one. In every
 * second round nobody runs a command, and the guard must heal. {@code .ci/long chaos} is the long
 * run.
 */
@Tag("long")
class ChaosIT {
  /** Hadoop's waits between tries, cut short. */
  static final Map<String, String> QUICK_CLIENT =
      Map.of(
          "dfs.client.retry.window.base", "20",
          "dfs.client.block.write.locateFollowingBlock.initial.delay.ms", "10",
          "dfs.client.block.write.locateFollowingBlock.retries", "12",
          "dfs.client.write.exclude.nodes.cache.expiry.interval.millis", "3000",
          "ipc.client.connect.retry.interval", "200");

  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(
          directory -> LocalCluster.withRacks(settings(), directory, ChaosNodes.racks()));

  private interface Step {
    void run() throws IOException;
  }

  private final long seed = Long.getLong("chaos.seed", 1);
  private final Random random = new Random(seed);
  private final ChaosModel model = new ChaosModel();
  private final LocalCluster cluster = CLUSTER.get();
  private final ChaosNodes nodes = new ChaosNodes(model, cluster, random);
  private HdfsCluster site;
  private ChaosUsers users;
  private ChaosDisks disks;
  private ChaosRepair repair;
  private final List<ChaosArchive> archives = new ArrayList<>();
  private ChaosPatches patches;
  private ChaosConversions conversions;
  private ChaosStalls stalls;
  private ChaosReaders readers;
  private ChaosCommands commands;

  private static Configuration settings() {
    Configuration site = ClusterExtension.shippedSettings();
    QUICK_CLIENT.forEach(site::set);
    site.setBoolean(LocalCluster.UNATTENDED, true);
    site.set(ReadSettings.HEDGE_AFTER, "100ms");
    site.setInt("dfs.datanode.scan.period.hours", -1);
    site.setInt("dfs.datanode.ec.reconstruction.stripedread.timeout.millis", 500);
    site.setInt("dfs.namenode.fs-limits.min-block-size", 0);
    site.setInt("dfs.namenode.decommission.interval", 1);
    site.setInt("dfs.namenode.reconstruction.pending.timeout-sec", 4);
    // With nodes down, a NameNode that restarts would wait for an operator.
    site.setInt("dfs.namenode.safemode.threshold-pct", 0);
    return site;
  }

  @Test
  void neverAWrongByteAndNothingLostWithinTolerance(@TempDir java.nio.file.Path directory)
      throws IOException {
    site = CLUSTER.site();
    users = new ChaosUsers(model, site, random);
    disks = new ChaosDisks(model, cluster, site, random);
    repair = new ChaosRepair(model, site);
    patches = new ChaosPatches(model, disks);
    conversions = new ChaosConversions(model, users, site.fs(), random);
    stalls = new ChaosStalls(model, cluster, random);
    for (int format = 1; format <= 2; format++) {
      archives.add(new ChaosArchive(model, CLUSTER, directory, random, format));
    }
    try (ChaosReaders reading = new ChaosReaders(model, cluster, random);
        ChaosCommands running = new ChaosCommands(model, CLUSTER, directory, random)) {
      readers = reading;
      commands = running;
      sealAll();
      for (int round = 0;
          round < 2 || model.faultCount() < Integer.getInteger("chaos.faults", 40);
          round++) {
        model.event("rounds", round + " of seed " + seed + ", after " + model.faultCount());
        play(round);
      }
    } finally {
      model.faults.forEach((kind, count) -> System.out.println("FAULTS " + count + " " + kind));
      model.events.forEach((kind, count) -> System.out.println("EVENTS " + count + " " + kind));
    }
    assertThat(model.events).containsKeys("reads right, with damage about", "the guard: HEALED");
    assertThat(Kernels.usage().nativeBytes() > 0)
        .as("that the accelerator has coded")
        .isEqualTo(Boolean.getBoolean("accelerator"));
    model.isUnattended = false;
    users.keepSnapshots(0);
    makeWhole();
    settle();
    assertThat(site.fs().listCorruptFileBlocks(new Path("/")).hasNext()).isFalse();
    CLUSTER.hadoopEc(0, "scrub", "/");
  }

  private void play(int round) throws IOException {
    model.isUnattended = round % 2 == 1;
    model.nodesToLose = List.of(2, 1, 3, 0, 2, 1, 4).get(round % 7);
    nodes.healOnReadIfUnattended();
    if (!model.isUnattended) {
      loseAFileForGood();
    }
    ChaosGuard guard = model.isUnattended ? new ChaosGuard(model, site) : null;
    try (guard) {
      for (Step step : shuffledSteps(round)) {
        step.run();
        readers.check();
      }
      nodes.removeDecommissioned();
      model.paths().forEach(readers::readWhole);
      archives.forEach(ChaosArchive::read);
      stalls.close();
      commands.awaitKills();
      if (random.nextBoolean()) {
        nodes.declareDead();
        heal(file -> file.survives(model.lostNodes.get()));
        model.event("rounds healed before the nodes came back", round);
      }
      makeWhole();
    }
    archives.get(round % 2).grow();
    settle();
  }

  private List<Step> shuffledSteps(int round) {
    List<Step> steps = new ArrayList<>();
    add(steps, 4, users::write);
    add(steps, 3, users::rename);
    add(steps, 2, users::delete);
    add(steps, 1, users::snapshot);
    add(steps, 2, () -> readers.tryInStockClient(anyPath()));
    add(steps, 2, () -> readers.cancelRead(anyPath(), random));
    add(steps, 1, this::readPastSlowNode);
    add(steps, 14, () -> disks.damageBlock(false).ifPresent(readers::readWhole));
    add(steps, 3, () -> disks.damageBlock(true).ifPresent(readers::readWhole));
    add(steps, 2, disks::damageSeal);
    archives.forEach(archive -> steps.add(() -> archive.rot(disks)));
    addNodeFaults(steps, round);
    if (model.isUnattended) {
      add(steps, round % 4 == 3 ? 1 : 0, commands::killGuard);
    } else {
      addCommands(steps, round);
    }
    Collections.shuffle(steps, random);
    return steps;
  }

  private void addNodeFaults(List<Step> steps, int round) {
    int left = model.nodesToLose;
    if (round % 3 == 2 && left > 0) {
      steps.add(nodes::startMaintenance);
      left--;
    }
    if (left >= ChaosNodes.IN_A_RACK && random.nextBoolean()) {
      steps.add(nodes::stopRack);
      left -= ChaosNodes.IN_A_RACK;
    }
    if (left > 0) {
      // A reader's hint starts the patches, or else a repair.
      steps.add(
          () -> patches.stopNode(nodes, model.isUnattended ? readers::readWhole : repair::repair));
      left--;
    }
    add(steps, left, nodes::stopOne);
    add(steps, random.nextInt(2), nodes::declareDead);
    add(steps, random.nextInt(2), nodes::restartStopped);
    add(steps, round % 3 == 0 ? 1 : 0, nodes::restartNameNode);
    add(steps, round % 3 == 1 ? 1 : 0, nodes::decommissionOne);
    add(steps, round < 2 ? 0 : 1, this::rebuildPastStalledHelper);
  }

  private void addCommands(List<Step> steps, int round) {
    add(steps, 2, users::sealAny);
    add(steps, round == 0 ? 1 : 3, conversions::race);
    add(steps, 1, () -> repair.repair(anyPath()));
    if (round % 4 == 0) {
      ChaosArchive archive = ChaosModel.any(archives, random);
      steps.addAll(List.of(commands::killRepair, () -> archive.killPut(commands)));
    } else {
      steps.addAll(List.of(this::killSeal, () -> patches.killRepair(commands)));
    }
  }

  private String anyPath() {
    return ChaosModel.any(model.paths(), random);
  }

  private void readPastSlowNode() throws IOException {
    String path = anyPath();
    stalls.holdUpNodeOf(path);
    readers.readWhole(path);
  }

  private void rebuildPastStalledHelper() throws IOException {
    ChaosDisks.Victim lost = disks.deleteBlock().orElse(null);
    if (lost != null) {
      stalls.holdUpHelperOf(lost);
    }
  }

  private void heal(Predicate<ChaosFile> chosen) throws IOException {
    if (model.isUnattended) {
      repair.awaitGuard(chosen);
    }
    // The guard does not heal a file that lives only in a snapshot.
    repair.untilHealthy(chosen.and(file -> !model.isUnattended || !model.isLive(file)));
  }

  private static void add(List<Step> steps, int times, Step step) {
    steps.addAll(Collections.nCopies(times, step));
  }

  private void killSeal() throws IOException {
    users.write();
    users.write();
    commands.killSeal();
  }

  /** A cell of m + 4 blocks is past any policy and any seal. */
  private void loseAFileForGood() throws IOException {
    String path = "/doomed";
    ErasureCodingPolicy policy = users.anyPolicy();
    users.create(path, policy, policy.getNumDataUnits() * policy.getCellSize());
    cluster.awaitReported(new Path(path));
    CLUSTER.hadoopEc(0, "seal", path);
    BlockGroup group = StripedFile.load(site.client(), path).groups().get(0);
    for (int block = 0; block < Math.min(group.n(), group.m() + 4); block++) {
      for (int offset = 0; offset < group.span(); offset += 512) {
        assertThat(disks.flip(group.block(block), offset)).isTrue();
      }
    }
    model.fault("files damaged past tolerance", policy.getName());
    try (InputStream in = site.fs().open(new Path(path))) {
      assertThatThrownBy(in::readAllBytes).matches(e -> ChaosReaders.namesItsCause(path, e));
    }
    assertThat(CLUSTER.hadoopEc(1, "scrub", "--repair", path)).contains("lost");
    site.fs().delete(new Path(path), false);
  }

  private void makeWhole() throws IOException {
    nodes.recommission();
    nodes.restartStopped();
    heal(file -> true);
    if (!disks.mendUnlistedCopies().isEmpty()) {
      // One file's repair can ask for a block report, which brings back a copy of another's.
      heal(file -> true);
      assertThat(disks.mendUnlistedCopies()).as("damaged copies that scrub passes").isEmpty();
    }
    // A copy that lands after the repair can misplace a file again.
    nodes.awaitQueuedCopies();
    for (ChaosArchive archive : archives) {
      archive.repair();
    }
  }

  /** Once all is healed, Hadoop's own client must read it. */
  private void settle() throws IOException {
    SealSweep sweep = new SealSweep(site, Duration.ZERO);
    model.event("sweeps", sweep.run() + sweep.run() + " dead seals");
    awaitFullRedundancy();
    for (String path : model.livePaths()) {
      readers.requireInStockClient(path);
    }
    model.forgetDamage();
    sealAll();
  }

  /** A snapshot keeps its seal, even a damaged one, which the NameNode then lists as corrupt. */
  private void awaitFullRedundancy() throws IOException {
    for (String path : model.paths()) {
      cluster.awaitReported(new Path(path));
    }
    for (Path seal : CLUSTER.seals()) {
      int replicas = site.fs().getFileStatus(seal).getReplication();
      LocalCluster.await(
          "the replicas of " + seal,
          () -> {
            LocatedBlock block = site.client().getLocatedBlocks(seal.toString(), 0).get(0);
            return block.isCorrupt() || block.getLocations().length >= replicas;
          });
    }
    for (RemoteIterator<Path> lost = site.fs().listCorruptFileBlocks(new Path("/"));
        lost.hasNext(); ) {
      assertThat(lost.next().toUri().getPath()).startsWith(site.seals().root().toString());
    }
  }

  private void sealAll() throws IOException {
    for (String path : model.livePaths()) {
      cluster.awaitReported(new Path(path));
      assertThat(users.seal(path)).matches(result -> !result.state().isTrouble());
    }
  }
}
