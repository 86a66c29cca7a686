package io.hadoopec.testcluster.security;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Result.State;
import io.hadoopec.internal.operation.Scrubber;
import io.hadoopec.internal.operation.Sealer;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Midway;
import io.hadoopec.testcluster.rig.RunningGuard;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.server.namenode.ha.ObserverReadProxyProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The NameNodes change places under the commands. */
abstract class FailoverCases {
  private final ClusterExtension rig;
  private final LocalCluster cluster;

  FailoverCases(ClusterExtension rig) {
    this.rig = rig;
    cluster = rig.get();
  }

  /** The first group's seal is closed by then, the second's is open, and no key is published. */
  @Test
  void sealingGoesOnAcrossFailover() throws IOException {
    TestFile file = SmallFiles.writeTwoGroups(cluster, "/a/file");
    Midway failover = new Midway(SmallFiles.BLOCKS + 1, cluster::failOver);

    Result result = new Sealer(null).apply(rig.site(failover), file.load());

    assertThat(failover.hasHappened()).isTrue();
    assertThat(result.state()).isEqualTo(State.SEALED);
    assertThat(rig.seals()).hasSize(2);
    cluster.awaitReported(file.path());
    file.assertSealWorks();
  }

  /**
   * Two passes read five blocks each, and then two blocks are written. So this is while staging,
   * during the first write, and when only the old NameNode has heard of the first bad replica.
   */
  @ParameterizedTest
  @ValueSource(ints = {6, 11, 12})
  void repairGoesOnAcrossFailover(int transfer) throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    Map<String, String> written = cluster.digests(file.path());
    SmallFiles.rot(file, 0, 3);
    Midway failover = new Midway(transfer, cluster::failOver);

    Result result = new Scrubber(true).apply(rig.site(failover), file.load());

    assertThat(failover.hasHappened()).isTrue();
    assertThat(result.state()).as("%s", result.findings().list()).isEqualTo(State.HEALED);
    SmallFiles.assertHealed(file, written);
  }

  /**
   * Only the old NameNode was to have the bad replica deleted, so the new one may list it. It may
   * also have had HDFS rebuild the block on the last spare node.
   */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void secondRepairClearsWhatFailoverDuringTheLastReadBringsBack(boolean hasSpare)
      throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    Map<String, String> written = cluster.digests(file.path());
    SmallFiles.rot(file, 0);
    Midway failover = new Midway(2 * SmallFiles.BLOCKS + 2, cluster::failOver);
    new Scrubber(true).apply(rig.site(failover), file.load());
    assertThat(failover.hasHappened()).isTrue();
    file.assertReadsRight();

    if (!hasSpare) {
      List<DatanodeInfo> spares = new ArrayList<>(cluster.runningNodes());
      cluster.blocks(file.path()).forEach(block -> spares.remove(block.node()));
      spares.forEach(cluster::stop);
    }
    rig.hadoopEc(0, "scrub", "--repair", "/a");

    SmallFiles.assertHealed(file, written);
  }

  @Test
  void guardSealsAndHealsAfterFailover() throws IOException {
    SmallFiles.write(cluster, "/a/before");
    try (RunningGuard guard = new RunningGuard(rig.site(), result -> {})) {
      guard.await(State.SEALED, "/a/before");
      cluster.failOver();
      TestFile file = SmallFiles.moveIn(cluster, "/a/after");
      guard.await(State.SEALED, file.name());
      Map<String, String> written = cluster.digests(file.path());

      SmallFiles.rot(file, 0, 3, 4);
      // In one call, so that HDFS starts no rebuild of its own in between.
      BlockGroup group = file.load().groups().get(0);
      LocatedBlock[] bad =
          Stream.of(0, 3, 4)
              .flatMap(block -> group.replicasOf(block).stream())
              .map(one -> new LocatedBlock(one.block(), new DatanodeInfo[] {one.node()}))
              .toArray(LocatedBlock[]::new);
      cluster.fs().getClient().getNamenode().reportBadBlocks(bad);

      guard.await(State.HEALED, file.name());
      SmallFiles.assertHealed(file, written);
    }
  }

  /** As when a NameNode that has just taken over does not know every block yet. */
  @Test
  void guardTriesAgainWhereSealingFailed() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    SmallFiles.rot(file, 0);
    Midway mending = new Midway(1, () -> SmallFiles.rot(file, 0));

    try (RunningGuard guard = new RunningGuard(rig.site(), result -> mending.accept(0))) {
      guard.await(State.DAMAGED, file.name());
      guard.await(State.SEALED, file.name());
    }
  }

  @Test
  void commandsTakeTheLogicalNameWhicheverNameNodeIsActive() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    String directory = cluster.uri() + "/a";
    String vault = cluster.uri() + "/vault";
    rig.hadoopEc(0, "seal", directory);
    rig.hadoopEc(0, "archive", "create", vault, "--alpha", "1");
    cluster.failOver();
    rig.hadoopEc(0, "archive", "put", vault, directory);
    rig.hadoopEc(0, "archive", "upgrade", vault, "--alpha", "2");
    cluster.failOver();

    assertThat(rig.hadoopEc(0, "status", directory)).contains("2 blocks + 2 sectors");
    assertThat(rig.hadoopEc("doctor").out()).contains(cluster.uri() + " has every codec");
    assertThat(rig.hadoopEc(0, "archive", "ls", vault)).contains("a/file");
    rig.hadoopEc(0, "archive", "get", vault, "a/file", cluster.uri() + "/got");
    for (String copy : List.of("/got", "ae:///vault/a/file", "ae://hdfs-the-pair/vault/a/file")) {
      assertThat(SmallFiles.read(copy, cluster.conf())).isEqualTo(file.bytes());
    }
  }

  @Test
  void commandsPassOverAnObserverThatLags() throws IOException {
    Configuration conf = new Configuration(cluster.conf());
    conf.setBoolean("fs.hdfs.impl.disable.cache", true);
    conf.set(
        "dfs.client.failover.proxy.provider." + cluster.uri().getHost(),
        ObserverReadProxyProvider.class.getName());
    int observer = cluster.standby();
    cluster.hadoop().transitionToObserver(observer);
    try {
      SmallFiles.write(cluster, "/observed/file");
      HdfsShell shell = new HdfsShell(conf);

      HdfsShell.Exit exit = shell.attempt("hadoop-ec", "seal", "/observed");

      assertThat(exit.out()).as("%s", exit).contains("1 sealed");
    } finally {
      cluster.hadoop().transitionToStandby(observer);
    }
  }
}
