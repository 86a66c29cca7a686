package io.hadoopec.testcluster.codecs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import io.hadoopec.internal.sd.SdCodec;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The jar and no settings: files of each awkward length outlive the loss of m nodes. */
class FileLengthsIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER = new ClusterExtension(new HdfsConfiguration());

  static Stream<Arguments> files() {
    return files(Policies.bytewise().stream());
  }

  static Stream<Arguments> files(Stream<ErasureCodingPolicy> policies) {
    return policies.flatMap(
        policy -> {
          int cell = policy.getCellSize();
          int stripe = policy.getNumDataUnits() * cell;
          int groups = 2 * policy.getNumDataUnits() * TestFile.BLOCK_SIZE + 3 * cell + 12_345;
          return IntStream.of(0, 1, cell - 1, cell + 1, stripe, stripe + 1, groups)
              .mapToObj(length -> Arguments.of(named(policy.getName(), policy), length));
        });
  }

  @ParameterizedTest
  @MethodSource("files")
  @Tag("long")
  void readsWithMNodesDownAndIsRebuilt(ErasureCodingPolicy policy, int length) throws IOException {
    TestFile.write(CLUSTER.get(), policy, length).assertSurvivesLossOfFirstM();
  }

  static Stream<Arguments> longestFiles() {
    return files().filter(file -> (int) file.get()[1] > 12 * TestFile.BLOCK_SIZE);
  }

  @ParameterizedTest
  @MethodSource("longestFiles")
  void fileOfSeveralGroupsReadsWithMNodesDownAndIsRebuilt(ErasureCodingPolicy policy, int length)
      throws IOException {
    readsWithMNodesDownAndIsRebuilt(policy, length);
  }

  @Test
  void codecsComeFromTheShippedJar() {
    assertThat(SdCodec.class.getProtectionDomain().getCodeSource().getLocation().getPath())
        .endsWith("/hadoop-ec.jar");
  }
}
