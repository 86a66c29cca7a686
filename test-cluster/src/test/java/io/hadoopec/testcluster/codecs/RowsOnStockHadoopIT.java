package io.hadoopec.testcluster.codecs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.util.BitSet;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.test.GenericTestUtils.LogCapturer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Row layouts with the jar alone: each loss gives the right bytes, or names the settings. */
@Tag("long")
class RowsOnStockHadoopIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(EveryLoss.hurried(new HdfsConfiguration()));

  private final LocalCluster cluster = CLUSTER.get();

  @Test
  void noLossOfTwoGivesOrStoresWrongByte() throws IOException {
    noLossGivesOrStoresWrongByte(Policies.LIBER8TION_ROWS);
  }

  @ParameterizedTest
  @MethodSource("io.hadoopec.testcluster.rig.Policies#rows")
  void noLossGivesOrStoresWrongByte(ErasureCodingPolicy policy) throws IOException {
    int k = policy.getNumDataUnits();
    boolean hasP = Policies.hasXorParity(policy);
    EveryLoss all = EveryLoss.of(cluster, policy);
    long failed = cluster.meters().counter("EcFailedReconstructionTasks");
    long tasks = cluster.meters().counter("EcReconstructionTasks");
    LogCapturer log = LogCapturer.captureLogs(DataNode.LOG);
    try {
      for (TestFile file : all.losses().keySet()) {
        BitSet lost = all.losses().get(file);
        if (lost.get(0, k).isEmpty() || (hasP && lost.get(0, k + 1).cardinality() == 1)) {
          file.assertReadsRight();
        } else {
          assertThatThrownBy(file::assertReadsRight)
              .as("without %s", lost)
              .isInstanceOf(IOException.class)
              .hasMessageContainingAll("fs.hdfs.impl", "Nothing is lost");
        }
      }
    } finally {
      all.allowRebuilds();
    }

    LocalCluster.await(
        "a try at each rebuild",
        () -> cluster.meters().counter("EcReconstructionTasks") - tasks >= all.losses().size());
    log.stopCapturing();
    assertThat(cluster.meters().counter("EcFailedReconstructionTasks")).isGreaterThan(failed);
    assertThat(log.getOutput()).contains("dfs.datanode.plugins");
    for (TestFile file : all.losses().keySet()) {
      assertThat(all.written().get(file)).containsAllEntriesOf(cluster.digests(file.path()));
    }
  }

  @ParameterizedTest
  @MethodSource("io.hadoopec.testcluster.rig.Policies#rows")
  void shippedPolicyReadsWholeAndWithOneNodeDownIfItHasP(ErasureCodingPolicy policy)
      throws IOException {
    TestFile file = TestFile.write(cluster, policy, 14_000_001);
    file.assertReadsRight();
    cluster.stop(file.blocks(0));
    if (Policies.hasXorParity(policy)) {
      file.assertReadsRight();
    } else {
      assertThatThrownBy(file::assertReadsRight)
          .hasMessageContainingAll("fs.hdfs.impl", "Nothing is lost");
    }
  }
}
