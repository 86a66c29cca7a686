package io.hadoopec.testcluster.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import java.nio.file.Files;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Whole block groups of the default size: what seals cost on disk, and that memory stays flat. */
@Tag("long")
class LargeFileIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER = new ClusterExtension(ClusterExtension.shippedSettings());

  private static final int GROUP_MIB = 6 * 128;

  static Stream<Arguments> files() {
    return Stream.of(
        Arguments.of(named("SD", Policies.SD), 1), Arguments.of(named("STAIR", Policies.STAIR), 4));
  }

  @ParameterizedTest
  @MethodSource("files")
  void sealedFileTakesAtMost140PercentAndTheCommandsFit256Mib(
      ErasureCodingPolicy policy, int groups) throws Exception {
    LocalCluster cluster = CLUSTER.get();
    LocalCluster.enable(cluster.fs(), policy);
    Path path = new Path("/large");
    byte[] mebibyte = new byte[1 << 20];
    new Random(1).nextBytes(mebibyte);
    try (FSDataOutputStream out =
        cluster.fs().createFile(path).ecPolicyName(policy.getName()).build()) {
      for (int i = 0; i < groups * GROUP_MIB; i++) {
        mebibyte[i * 331] ^= 1;
        out.write(mebibyte);
      }
    }
    cluster.awaitReported(path);
    assertThat(run("seal", "/large")).contains("1 sealed");

    long onDisk = 0;
    for (StoredBlock block : cluster.blocks(path)) {
      onDisk += Files.size(block.file());
    }
    onDisk += cluster.fs().getContentSummary(new Path("/.hadoop-ec")).getSpaceConsumed();
    double withChecksums = onDisk * (516.0 / 512) / cluster.fs().getFileStatus(path).getLen();
    System.out.printf("%s takes %.4f times its size%n", policy.getName(), withChecksums);
    assertThat(withChecksums).isBetween(4.0 / 3, 1.40);

    for (StoredBlock block : cluster.blocks(path).subList(0, 3)) {
      Disks.corrupt(block, 100_000_000);
    }
    assertThat(run("scrub", "--repair", "/large")).contains("1 healed");
  }

  private String run(String... arguments) throws Exception {
    try (Jvm command = CLUSTER.startHadoopEc(arguments)) {
      return command.awaitExit(0);
    }
  }
}
