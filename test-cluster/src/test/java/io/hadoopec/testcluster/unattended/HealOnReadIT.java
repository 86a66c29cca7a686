package io.hadoopec.testcluster.unattended;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.datanode.DataNodeService;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.service.ServiceClient;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.RunningGuard;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.security.token.SecretManager;
import org.apache.hadoop.test.MetricsAsserts;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** With no guard and no command, what a reader, a rebuild or a scanner meets is healed. */
class HealOnReadIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER = new ClusterExtension(ClusterExtension.unattended(), 10);

  private static final int CELL = SmallFiles.CELL;

  private final LocalCluster cluster = CLUSTER.get();

  static List<ErasureCodingPolicy> policies() {
    return Policies.all(CELL);
  }

  private TestFile write(ErasureCodingPolicy policy) throws IOException {
    return TestFile.write(
        cluster, policy, new Path("/a/file"), 2 * CELL * policy.getNumDataUnits());
  }

  private long count(String metric) {
    return cluster.meters().counter("HadoopEcService", metric);
  }

  private static List<String> places(TestFile file) throws IOException {
    return file.cluster().blocks(file.path()).stream()
        .map(block -> block.file().toString())
        .toList();
  }

  private void awaitBytes(TestFile file, Map<String, String> written) throws IOException {
    LocalCluster.await("the healing", () -> cluster.digests(file.path()).equals(written));
  }

  @ParameterizedTest
  @MethodSource("policies")
  void readHasEveryDataBlockHealedInPlace(ErasureCodingPolicy policy) throws IOException {
    TestFile file = write(policy);
    Map<String, String> written = cluster.digests(file.path());
    List<String> places = places(file);
    // More blocks than the parity covers, but one in each stripe for those with m = 1.
    int blocks = Math.min(policy.getNumDataUnits(), 2 * policy.getNumParityUnits());
    for (StoredBlock block : file.blocks(IntStream.range(0, blocks).toArray())) {
      Disks.corrupt(block, block.index() % 2 * CELL + 5000L * block.index());
    }

    file.assertReadsRight();

    awaitBytes(file, written);
    assertThat(places(file)).isEqualTo(places);
  }

  @Test
  void thousandHintsMakeOneRepairAndAFalseOneMakesNone() throws IOException {
    TestFile file = write(SmallFiles.SD);
    Map<String, String> written = cluster.digests(file.path());
    SmallFiles.rot(file, 1);
    long patches = count("Patches");
    long read = count("BytesRead");
    BlockGroup group = file.load().groups().get(0);
    ServiceClient service = new ServiceClient(cluster.conf(), 60_000, false);

    service.hint(group.replicasOf(0).get(0));
    for (int i = 0; i < 1000; i++) {
      service.hint(group.replicasOf(1).get(0));
    }

    awaitBytes(file, written);
    LocalCluster.await("the patch's count", () -> count("Patches") > patches);
    assertThat(count("Patches")).isEqualTo(patches + 1);
    assertThat(count("BytesRead") - read).isLessThan(20L * 2 * CELL);
    assertThat(file.load().groups().get(0).unlisted()).isEmpty();
  }

  @Test
  void hintNeedsTheBlocksTokenAndAReportNeedsMore() throws IOException {
    BlockGroup group = write(SmallFiles.SD).load().groups().get(0);
    Replica own = group.replicasOf(0).get(0);
    Replica withAnothersToken =
        new Replica(own.block(), own.node(), own.storageType(), group.replicasOf(1).get(0).token());
    ServiceClient service = new ServiceClient(cluster.conf(), 60_000, false);

    assertThatThrownBy(() -> service.hint(withAnothersToken))
        .isInstanceOf(SecretManager.InvalidToken.class);
    assertThatThrownBy(() -> service.report(own, 0)).hasMessageContaining("REPLACE");
  }

  @Test
  void clientThatClosesAtOnceHasStillGivenItsHint() throws IOException {
    TestFile file = write(SmallFiles.SD);
    SmallFiles.rot(file, 0);
    long hints = count("Hints");

    try (FileSystem brief = FileSystem.newInstance(cluster.uri(), cluster.conf());
        FSDataInputStream in = brief.open(file.path())) {
      in.readFully(5000, new byte[1]);
    }

    LocalCluster.await("the hint", () -> count("Hints") == hints + 1);
  }

  @Test
  void scannersFindIsHealedInPlace() throws IOException {
    TestFile file = write(SmallFiles.SD);
    Map<String, String> written = cluster.digests(file.path());
    List<String> places = places(file);
    SmallFiles.rot(file, 4);

    scan(file, 4);

    awaitBytes(file, written);
    assertThat(places(file)).isEqualTo(places);
  }

  @Test
  void truncatedReplicaIsLeftToTheNameNodeToReplace() throws IOException {
    TestFile file = write(SmallFiles.SD);
    Map<String, String> written = cluster.digests(file.path());
    StoredBlock cut = file.blocks(3).get(0);
    Disks.truncate(cut, CELL);

    scan(file, 3);

    awaitBytes(file, written);
  }

  private void scan(TestFile file, int block) throws IOException {
    Replica replica = file.load().groups().get(0).replicasOf(block).get(0);
    DataNode node = cluster.hadoop().getDataNode(replica.node().getIpcPort());
    String disk = node.getFSDataset().getVolume(replica.block()).getStorageID();
    try {
      MethodUtils.invokeMethod(
          node.getBlockScanner(), true, "markSuspectBlock", disk, replica.block());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Cannot reach the scanner", e);
    }
  }

  @Test
  void rebuildThatMeetsATruncatedSourceHasItReplaced() throws IOException {
    TestFile file = write(SmallFiles.SD);
    Map<String, String> written = cluster.digests(file.path());
    Disks.truncate(file.blocks(1).get(0), CELL);

    cluster.delete(file.path(), file.blocks(0));

    awaitBytes(file, written);
  }

  /** Hadoop's client would report the block, and the NameNode then hide its good sectors. */
  @Test
  void damagePastTheParityIsKeptFromTheNameNodeAndHealedByTheGuard() throws IOException {
    TestFile file = write(SmallFiles.SD);
    Map<String, String> written = cluster.digests(file.path());
    CLUSTER.hadoopEc(0, "seal", "/a");
    SmallFiles.rot(file, 0, 3, 4);

    file.assertReadsRight();

    int port = file.blocks(0).get(0).node().getIpcPort();
    String source =
        cluster
            .hadoop()
            .getDataNode(port)
            .getMetrics()
            .name()
            .replace("DataNodeActivity", "HadoopEcService");
    LocalCluster.await(
        "the node's check",
        () ->
            MetricsAsserts.getIntGauge("DamagedReplicas", MetricsAsserts.getMetrics(source)) == 1);
    assertThat(file.load().groups().get(0).unlisted()).isEmpty();
    file.assertReadsRight();
    try (RunningGuard guard = new RunningGuard(CLUSTER.site(), result -> {})) {
      guard.await(Result.State.HEALED, file.name());
    }
    assertThat(cluster.digests(file.path())).isEqualTo(written);
  }

  @Test
  @Tag("long")
  void nodeWithoutTheServiceHasItsBlockReplacedUnlessTheGroupIsShort() throws IOException {
    TestFile file = write(SmallFiles.SD);
    Map<String, String> written = cluster.digests(file.path());
    DatanodeInfo plain;
    try (Closeable held = CLUSTER.holdRebuilds()) {
      plain = CLUSTER.restartWith(file.blocks(0).get(0).node(), DataNodeService.SETTING, "false");
      cluster.awaitReported(file.path());
    }
    try {
      SmallFiles.rot(file, 0);
      cluster.stop(file.blocks(4));
      try (FileSystem brief = FileSystem.newInstance(cluster.uri(), cluster.conf())) {
        file.assertReadsRight(brief);
      }
      assertThat(file.load().groups().get(0).unlisted()).isEmpty();

      cluster.restartStopped();
      LocalCluster.await(
          "the replacement",
          () -> {
            Interrupts.sleep(Duration.ofSeconds(1));
            file.assertReadsRight();
            return cluster.digests(file.path()).equals(written);
          });
    } finally {
      CLUSTER.restartWith(plain, DataNodeService.SETTING, "true");
    }
  }
}
