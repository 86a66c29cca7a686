package io.hadoopec.testcluster.codecs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Named.named;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.rs.RsCodec;
import io.hadoopec.internal.rs.XorCodec;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.NameNodeRestart;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileChecksum;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.tools.DebugAdmin;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.apache.hadoop.util.ToolRunner;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Other kinds of damage, for our policies and for Hadoop's own, with our coders under Hadoop's
 * client.
 */
class DamageIT {
  @RegisterExtension static final ClusterExtension CLUSTER = new ClusterExtension(settings());

  private static Configuration settings() {
    Configuration site = ClusterExtension.shippedSettings();
    site.set("fs.hdfs.impl", DistributedFileSystem.class.getName());
    site.setBoolean("io.erasurecode.codec.native.enabled", false);
    site.setInt(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);
    return site;
  }

  static Stream<Named<ErasureCodingPolicy>> policies() {
    return Stream.concat(
            Policies.bytewise().stream(),
            Stream.of(new RsCodec().policies().get(0), new XorCodec().policies().get(0)))
        .map(policy -> named(policy.getName(), policy));
  }

  /** One group, whose second stripe ends inside its second cell. */
  private static TestFile write(ErasureCodingPolicy policy) throws IOException {
    return TestFile.write(
        CLUSTER.get(), policy, (policy.getNumDataUnits() + 1) * policy.getCellSize() + 777);
  }

  @ParameterizedTest
  @MethodSource("policies")
  @Tag("long")
  void lostParityIsRebuilt(ErasureCodingPolicy policy) throws IOException {
    TestFile file = write(policy);
    int k = policy.getNumDataUnits();
    file.assertSurvivesLossOf(
        file.blocks(IntStream.range(k, k + policy.getNumParityUnits()).toArray()));
  }

  @ParameterizedTest
  @MethodSource("policies")
  @Tag("long")
  void blocksThatRotOnDiskAreReadAroundAndRebuilt(ErasureCodingPolicy policy) throws IOException {
    TestFile file = write(policy);
    LocalCluster cluster = CLUSTER.get();
    Map<String, String> written = cluster.digests(file.path());
    List<StoredBlock> victims =
        file.blocks(IntStream.range(0, policy.getNumParityUnits()).toArray());
    for (StoredBlock block : victims) {
      Disks.corrupt(block, 70_001 + 600L * block.index());
    }
    assertThat(cluster.digests(file.path())).isNotEqualTo(written);

    file.assertReadsRight();
    cluster.awaitReported(file.path());
    assertThat(cluster.digests(file.path())).isEqualTo(written);
  }

  @ParameterizedTest
  @MethodSource("policies")
  @Tag("long")
  void hadoopsOwnChecksAgreeAndOneLossTooManyFailsTheRead(ErasureCodingPolicy policy)
      throws Exception {
    TestFile file = write(policy);
    LocalCluster cluster = CLUSTER.get();
    String[] verify = {"verifyEC", "-file", file.path().toString()};
    assertThat(ToolRunner.run(cluster.conf(), new DebugAdmin(cluster.conf()), verify)).isZero();

    FileChecksum healthy = cluster.fs().getFileChecksum(file.path());
    cluster.stop(file.blocks(0));
    assertThat(cluster.fs().getFileChecksum(file.path())).isEqualTo(healthy);

    cluster.stop(file.blocks(IntStream.rangeClosed(1, policy.getNumParityUnits()).toArray()));
    try (FSDataInputStream in = cluster.fs().open(file.path())) {
      assertThatThrownBy(() -> in.readFully(0, new byte[100]))
          .isInstanceOf(IOException.class)
          .hasMessageContaining("missing blocks");
    }
  }

  @ParameterizedTest
  @MethodSource("policies")
  @Tag("long")
  void parityStaysRightIfItsNodeIsDecommissionedDuringRebuild(ErasureCodingPolicy policy)
      throws IOException {
    write(policy).assertSurvivesDecommissioningDuringRebuild();
  }

  @Test
  void policiesAndTheirOptionsOutliveNameNodeRestart() throws IOException {
    List<TestFile> files = new ArrayList<>();
    for (ErasureCodingPolicy policy : Policies.all(16 << 10)) {
      files.add(write(policy));
    }
    NameNodeRestart.withEveryBlockReported(CLUSTER.get());
    for (TestFile file : files) {
      CLUSTER.get().awaitReported(file.path());
      assertThat(CLUSTER.get().fs().getErasureCodingPolicy(file.path()).getSchema())
          .isEqualTo(file.policy().getSchema());
      // Hadoop's client decodes a row layout only by an XOR parity.
      boolean decodes =
          !Codecs.layout(file.policy()).hasRows() || Policies.hasXorParity(file.policy());
      CLUSTER.get().delete(file.path(), file.blocks(decodes ? 0 : file.policy().getNumDataUnits()));
      file.assertReadsRight();
      Path added = file.path().suffix(".new");
      DFSTestUtil.writeFile(CLUSTER.get().fs(), added, file.bytes());
      file.at(added).assertReadsRight();
    }
  }

  @Test
  void policyThatItsCodeCannotProtectStoresNothing() throws IOException {
    ErasureCodingPolicy tooWide =
        new ErasureCodingPolicy(new ECSchema("liber8tion", 9, 2), 1 << 20);
    assertThatThrownBy(() -> TestFile.write(CLUSTER.get(), tooWide, 100))
        .hasMessageContaining("liber8tion");
    assertThat(CLUSTER.get().fs().getContentSummary(new Path("/")).getLength()).isZero();
  }
}
