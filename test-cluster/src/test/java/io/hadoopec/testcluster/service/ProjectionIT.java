package io.hadoopec.testcluster.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import io.hadoopec.Codec;
import io.hadoopec.internal.rebuild.ReconstructionWorker;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeManager;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.test.MetricsAsserts;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rebuilds with the shipped settings, in bytes on the wire. */
class ProjectionIT {
  @RegisterExtension static final ClusterExtension CLUSTER = new ClusterExtension(settings(), 15);

  private static final int GROUP = 6 * TestFile.BLOCK_SIZE;

  private final LocalCluster cluster = CLUSTER.get();

  private static Configuration settings() {
    Configuration site = ClusterExtension.withBlockTokens();
    site.setInt(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);
    // A rebuild that is handed out twice would be counted twice.
    site.setInt(DFSConfigKeys.DFS_NAMENODE_RECONSTRUCTION_PENDING_TIMEOUT_SEC_KEY, 60);
    return site;
  }

  static Stream<Arguments> ceilings() {
    return Stream.of(
            Map.entry(Policies.RS_6_3, 0.72),
            Map.entry(SystemErasureCodingPolicies.getByName("RS-10-4-1024k"), 0.66),
            Map.entry(Policies.ROTATED_RS, 0.70),
            Map.entry(Policies.LIBER8TION, 0.74),
            Map.entry(Policies.SD, 0.78),
            Map.entry(Policies.STAIR, 0.78))
        .map(
            entry ->
                Arguments.of(named(entry.getKey().getName(), entry.getKey()), entry.getValue()));
  }

  private double meanShare(ErasureCodingPolicy policy, int... blocks) throws IOException {
    TestFile file = TestFile.write(cluster, policy, policy.getNumDataUnits() * TestFile.BLOCK_SIZE);
    double sent = 0;
    for (int block : blocks) {
      sent += file.bytesSentToRebuild(block);
    }
    return sent / blocks.length / file.bytes().length;
  }

  private long counter(String name) {
    return cluster.meters().counter("HadoopEcRebuilds", name);
  }

  @ParameterizedTest
  @MethodSource("ceilings")
  void dataBlockAndParityBlockStayUnderTheCeiling(ErasureCodingPolicy policy, double ceiling)
      throws IOException {
    assertThat(meanShare(policy, 1, policy.getNumDataUnits())).isBetween(0.55, ceiling);
  }

  @Tag("long")
  @ParameterizedTest
  @MethodSource("ceilings")
  void allBlocksStayUnderTheCeiling(ErasureCodingPolicy policy, double ceiling) throws IOException {
    double share =
        meanShare(
            policy,
            IntStream.range(0, policy.getNumDataUnits() + policy.getNumParityUnits()).toArray());

    System.out.println(policy.getName() + " is rebuilt for a share of " + share);
    assertThat(share).isBetween(0.55, ceiling);
  }

  @Test
  void proofOfARowLayoutAddsLittle() throws IOException {
    long queries = cluster.meters().counter("HadoopEcService", "Queries");

    assertThat(meanShare(Codec.named("less-rows").policies().get(0), 0)).isBetween(10.0 / 18, 0.59);
    assertThat(cluster.meters().counter("HadoopEcService", "Queries")).isGreaterThan(queries);
  }

  @Test
  void groupWithShortAndEmptyBlocksIsRebuiltForNoMoreThanItsLength() throws IOException {
    for (int length : new int[] {70_001, (7 << 20) + 4321}) {
      assertThat(TestFile.write(cluster, Policies.RS_6_3, length).bytesSentToRebuild(0))
          .isLessThan(length * 5L / 4);
    }
  }

  @Test
  void survivorsThatTheNameNodeCountsAsBusyHelpAllTheSame() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.RS_6_3, GROUP);
    DatanodeManager manager =
        cluster.hadoop().getNamesystem().getBlockManager().getDatanodeManager();
    // Two waiting tasks make a node busy.
    List<DatanodeDescriptor> busy =
        Stream.of(file.blocks(2, 7), file.blocks(2, 7))
            .flatMap(List::stream)
            .map(block -> manager.getDatanode(block.node().getDatanodeUuid()))
            .toList();
    busy.forEach(DatanodeDescriptor::incrementPendingReplicationWithoutTargets);
    try {
      assertThat(file.bytesSentToRebuild(0) / (double) GROUP).isLessThan(0.72);
    } finally {
      busy.forEach(DatanodeDescriptor::decrementPendingReplicationWithoutTargets);
    }
  }

  @Tag("long")
  @Test
  void lossOfANodeWithManyBlocksStaysUnderTheCeiling() throws IOException {
    TestFile file =
        TestFile.write(cluster, Policies.RS_6_3, new Path("/many/file"), 50 * (6 << 20), 1 << 20);
    Map<String, String> written = cluster.digests(file.path());
    cluster.stop(file.blocks(0));
    long lost = written.size() - cluster.blocks(file.path()).size();
    long before = cluster.meters().bytesSent();

    cluster.awaitRebuilt(file.path());

    double share = (cluster.meters().bytesSent() - before) / (lost * 6.0 * (1 << 20));
    System.out.println("A node's " + lost + " blocks are rebuilt for a share of " + share);
    assertThat(share).isBetween(0.6, 0.72);
    assertThat(cluster.digests(file.path())).isEqualTo(written);
  }

  @Test
  void settingTurnsProjectionsOff() throws IOException {
    List<Configuration> sites =
        cluster.hadoop().getDataNodes().stream().map(DataNode::getConf).toList();
    sites.forEach(site -> site.setBoolean(ReconstructionWorker.PROJECTIONS, false));
    try {
      assertThat(meanShare(Policies.RS_6_3, 0)).isBetween(1.0, 1.02);
    } finally {
      sites.forEach(site -> site.setBoolean(ReconstructionWorker.PROJECTIONS, true));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "hadoop.ec.datanode.service, false, true, 1.02",
    "hadoop.ec.datanode.service.bandwidth, 8k, 1g, 1.34"
  })
  void helperThatLacksTheServiceOrIsSlowMakesItPlain(
      String key, String value, String usual, double most) throws IOException {
    TestFile file = TestFile.write(cluster, Policies.RS_6_3, GROUP);
    DatanodeInfo helper = CLUSTER.restartWith(file.blocks(2).get(0).node(), key, value);
    try {
      cluster.awaitReported(file.path());
      long projected = counter("Projected");

      assertThat(file.bytesSentToRebuild(0) / (double) GROUP).isBetween(1.0, most);
      assertThat(counter("Projected")).isEqualTo(projected);
    } finally {
      cluster.fs().delete(file.path(), false);
      CLUSTER.restartWith(helper, key, usual);
    }
  }

  @Test
  void helperThatFailsMidwayMakesTheRestPlain() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.RS_6_3, GROUP);
    String lost = Disks.digest(file.blocks(0).get(0).file());
    long projected = counter("Projected");
    Disks.truncate(file.blocks(3).get(0), 1 << 20);

    cluster.bytesSentToRebuild(file.path(), file.blocks(0).get(0));

    assertThat(Disks.digest(file.blocks(0).get(0).file())).isEqualTo(lost);
    assertThat(counter("Projected")).isEqualTo(projected);
  }

  @Test
  void badSectorsInEverySurvivorAreReadAroundAndPatched() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.RS_6_3, GROUP);
    Map<String, String> written = cluster.digests(file.path());
    for (StoredBlock block : file.blocks(1, 2, 3, 4, 5, 6, 7, 8)) {
      Disks.corrupt(block, 250_000L * block.index());
    }

    long sent = cluster.bytesSentToRebuild(file.path(), file.blocks(0).get(0));

    assertThat(cluster.digests(file.path())).isEqualTo(written);
    assertThat(sent / (double) GROUP).isLessThan(0.74);
  }

  @Test
  void wrongParityIsOutvoted() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.RS_6_3, GROUP);
    Disks.forge(file.blocks(8).get(0), 1_234_567);

    assertThat(file.bytesSentToRebuild(0) / (double) GROUP).isLessThan(0.8);
  }

  /** Hadoop would not touch the second parity, and so would get the block right. */
  @Test
  void withoutValidationWrongParityDoesNotGetIntoAProjection() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.SD, GROUP);
    Disks.forge(file.blocks(7).get(0), 1_234_567);
    String key = DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_VALIDATION_KEY;
    cluster.hadoop().getDataNodes().forEach(node -> node.getConf().setBoolean(key, false));
    try {
      assertThat(file.bytesSentToRebuild(0) / (double) GROUP).isLessThan(1.5);
    } finally {
      cluster.hadoop().getDataNodes().forEach(node -> node.getConf().setBoolean(key, true));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"sd", "liber8tion-rows"})
  void blockThatTheSurvivorsDoNotBearOutNeverBecomesFinal(String codec) throws IOException {
    TestFile file = TestFile.write(cluster, Codec.named(codec).policies().get(0), GROUP);
    Disks.forge(file.blocks(2).get(0), 1_234_567);

    cluster.delete(file.path(), file.blocks(0));

    LocalCluster.await(
        "the refusal", () -> cluster.meters().counter("EcInvalidReconstructionTasks") > 0);
    LocalCluster.await("its end", () -> cluster.meters().transfers() == 0);
    assertThat(file.blocks(0)).isEmpty();
    cluster.fs().delete(file.path(), false);
    for (DatanodeInfo node : cluster.runningNodes()) {
      String metrics = cluster.hadoop().getDataNode(node.getIpcPort()).getMetrics().name();
      if (MetricsAsserts.getLongCounter(
              "EcInvalidReconstructionTasks", MetricsAsserts.getMetrics(metrics))
          > 0) {
        // No other test may find this count.
        cluster.stop(node);
      }
    }
  }

  @Test
  void parityStaysRightIfItsNodeIsDecommissionedDuringRebuild() throws IOException {
    TestFile.write(cluster, Policies.RS_6_3, (7 << 20) + 777)
        .assertSurvivesDecommissioningDuringRebuild();
  }
}
