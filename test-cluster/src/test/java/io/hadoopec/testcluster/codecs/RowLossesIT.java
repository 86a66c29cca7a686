package io.hadoopec.testcluster.codecs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Row layouts with the shipped settings: every length and every loss reads and is rebuilt. */
@Tag("long")
class RowLossesIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(EveryLoss.hurried(ClusterExtension.shippedSettings()));

  private final LocalCluster cluster = CLUSTER.get();

  static Stream<Arguments> files() {
    return FileLengthsIT.files(Policies.rows().map(Named::getPayload));
  }

  @ParameterizedTest
  @MethodSource("files")
  void readsWithMNodesDownAndIsRebuilt(ErasureCodingPolicy policy, int length) throws IOException {
    TestFile.write(cluster, policy, length).assertSurvivesLossOfFirstM();
  }

  @ParameterizedTest
  @MethodSource("io.hadoopec.testcluster.rig.Policies#rows")
  void eachChoiceOfLostBlocksReadsAndIsRebuilt(ErasureCodingPolicy policy) throws IOException {
    EveryLoss all = EveryLoss.of(cluster, policy);
    try {
      for (TestFile file : all.losses().keySet()) {
        file.assertReadsRight();
      }
    } finally {
      all.allowRebuilds();
    }
    for (TestFile file : all.losses().keySet()) {
      cluster.awaitReported(file.path());
      assertThat(cluster.digests(file.path())).as(file.name()).isEqualTo(all.written().get(file));
    }
  }

  @ParameterizedTest
  @MethodSource("io.hadoopec.testcluster.rig.Policies#rows")
  void badSectorInEveryBlockIsReadAroundAndHealed(ErasureCodingPolicy policy) throws Exception {
    TestFile file = TestFile.write(cluster, policy, 6 * policy.getCellSize() + 300_001);
    Map<String, String> written = cluster.digests(file.path());
    assertThat(CLUSTER.hadoopEc(0, "scrub", file.name())).contains("1 healthy");
    for (StoredBlock block : file.blocks(0, 1, 2, 6)) {
      Disks.corrupt(block, 200_000 + 4096L * block.index());
    }
    Disks.corrupt(file.blocks(0).get(0), policy.getCellSize() + 300_000);
    file.assertEveryReaderGets(200_000);
    assertThat(CLUSTER.hadoopEc(0, "scrub", "--repair", file.name())).contains("1 healed");
    assertThat(cluster.digests(file.path())).isEqualTo(written);
  }

  @ParameterizedTest
  @MethodSource("io.hadoopec.testcluster.rig.Policies#rows")
  void scrubTellsWrongParityFromWrongData(ErasureCodingPolicy policy) throws IOException {
    TestFile file = TestFile.write(cluster, policy, 6 * policy.getCellSize());
    Map<String, String> written = cluster.digests(file.path());
    Disks.forge(file.blocks(7).get(0), 600_000);
    assertThat(CLUSTER.hadoopEc(0, "scrub", "--repair", file.name()))
        .containsPattern("wrong-parity: group 0, block 7 on \\S+, bytes 599552-600063");
    assertThat(cluster.digests(file.path())).isEqualTo(written);

    // Each parity block now disagrees in a row of its own, which is no reason to overrule them.
    Disks.forge(file.blocks(1).get(0), 600_000);
    Map<String, String> forged = cluster.digests(file.path());
    assertThat(CLUSTER.hadoopEc(1, "scrub", "--repair", file.name()))
        .contains("inconsistent")
        .doesNotContain("wrong-parity");
    assertThat(cluster.digests(file.path())).isEqualTo(forged);
  }

  @Test
  void oneLossTooManyIsNamed() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.LIBER8TION_ROWS, 7_000_000);
    cluster.stop(file.blocks(0, 3, 7));
    assertThatThrownBy(file::assertReadsRight)
        .isInstanceOf(IOException.class)
        .hasMessageContainingAll("3 missing blocks", "block 0 on", "block 3 on", "block 7 on");
  }
}
