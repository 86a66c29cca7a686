package io.hadoopec.testcluster.chaos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.guard.SealSweep;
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
 * Rounds of shuffled faults and work, each from a whole cluster back to a whole one.
 * docs/reliability.md has the rules, and the command for a long run.
 */
@Tag("slow")
class ChaosIT {
  /** Hadoop's waits between tries, cut short. */
  static final Map<String, String> QUICK_CLIENT =
      Map.of(
          "dfs.client.retry.window.base", "20",
          "dfs.client.block.write.locateFollowingBlock.initial.delay.ms", "10",
          "dfs.client.block.write.locateFollowingBlock.retries", "12",
          "dfs.client.write.exclude.nodes.cache.expiry.interval.millis", "3000",
          "ipc.client.connect.retry.interval", "200");

  @RegisterExtension static final ClusterExtension CLUSTER = new ClusterExtension(settings());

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
  private ChaosArchive archive;
  private ChaosReaders readers;
  private ChaosCommands commands;

  private static Configuration settings() {
    Configuration site = ClusterExtension.shippedSettings();
    QUICK_CLIENT.forEach(site::set);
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
    archive = new ChaosArchive(model, CLUSTER, directory, random);
    try (ChaosReaders reading = new ChaosReaders(model, cluster, random);
        ChaosCommands running = new ChaosCommands(model, CLUSTER, directory, random)) {
      readers = reading;
      commands = running;
      sealAll();
      for (int round = 0; model.faultCount() < Integer.getInteger("chaos.faults", 40); round++) {
        model.event("rounds", round + " of seed " + seed + ", after " + model.faultCount());
        play(round);
      }
    } finally {
      model.faults.forEach((kind, count) -> System.out.println("FAULTS " + count + " " + kind));
      model.events.forEach((kind, count) -> System.out.println("EVENTS " + count + " " + kind));
    }
    assertThat(model.events).containsKey("reads right, with damage about");

    users.keepSnapshots(0);
    makeWhole();
    assertThat(site.fs().listCorruptFileBlocks(new Path("/")).hasNext()).isFalse();
    CLUSTER.hadoopEc(0, "scrub", "/");
  }

  private void play(int round) throws IOException {
    loseAFileForGood();
    model.nodesToLose = List.of(2, 1, 3, 0, 2, 1, 4).get(round % 7);
    for (Step step : shuffledSteps(round)) {
      step.run();
      readers.check();
    }
    nodes.removeDecommissioned();
    model.paths().forEach(readers::readWhole);
    archive.read();
    commands.awaitKills();
    if (random.nextBoolean()) {
      nodes.declareDead();
      repair.untilHealthy(file -> file.survives(model.lostNodes.get()));
      model.event("rounds healed before the nodes came back", round);
    }
    makeWhole();
  }

  private List<Step> shuffledSteps(int round) {
    List<Step> steps = new ArrayList<>();
    add(steps, 4, users::write);
    add(steps, 3, users::rename);
    add(steps, 2, users::delete);
    add(steps, 2, users::sealAny);
    add(steps, 1, users::snapshot);
    add(steps, 1, () -> repair.repair(ChaosModel.any(model.paths(), random)));
    add(steps, 2, () -> readers.tryInStockClient(ChaosModel.any(model.paths(), random)));
    add(steps, 14, () -> disks.damageBlock(false).ifPresent(readers::readWhole));
    add(steps, 3, () -> disks.damageBlock(true).ifPresent(readers::readWhole));
    add(steps, 2, disks::damageSeal);
    add(steps, 1, () -> archive.rot(disks));
    add(steps, model.nodesToLose, nodes::stopOne);
    add(steps, random.nextInt(2), nodes::declareDead);
    add(steps, random.nextInt(2), nodes::restartStopped);
    add(steps, round % 3 == 0 ? 1 : 0, nodes::restartNameNode);
    add(steps, round % 3 == 1 ? 1 : 0, nodes::decommissionOne);
    if (round % 2 == 0) {
      steps.addAll(List.of(commands::killRepair, () -> archive.killPut(commands)));
    } else {
      steps.addAll(List.of(commands::killGuard, this::killSeal));
    }
    Collections.shuffle(steps, random);
    return steps;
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
    repair.untilHealthy(file -> true);
    if (!disks.mendUnlistedCopies().isEmpty()) {
      // One file's repair can ask for a block report, which brings back a copy of another's.
      repair.untilHealthy(file -> true);
      assertThat(disks.mendUnlistedCopies()).as("damaged copies that scrub passes").isEmpty();
    }
    // A copy that lands after the repair can misplace a file again.
    nodes.awaitQueuedCopies();
    archive.repair();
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
