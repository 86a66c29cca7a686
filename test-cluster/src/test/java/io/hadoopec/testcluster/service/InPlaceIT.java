package io.hadoopec.testcluster.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.Codec;
import io.hadoopec.internal.datanode.DataNodeService;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.guard.SealSweep;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawEncoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Scrubs, seals and heals on a cluster that has no spare node for 6+3. */
class InPlaceIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(ClusterExtension.withBlockTokens(), 9);

  private static final int LENGTH = 6 * TestFile.BLOCK_SIZE - 1234;

  private final LocalCluster cluster = CLUSTER.get();

  private TestFile write(String codec) throws IOException {
    return TestFile.write(
        cluster,
        codec.equals("rs") ? Policies.RS_6_3 : Codec.named(codec).policies().get(0),
        LENGTH);
  }

  private static double share(String what, long bytes) {
    System.out.println(what + " sends a share of " + (double) bytes / LENGTH);
    return (double) bytes / LENGTH;
  }

  @ParameterizedTest
  @ValueSource(strings = {"rs", "liber8tion", "gen-rdp-rows", "less-rows"})
  void scrubSendsLittleAndFiveBadBlocksHealWhereTheyAre(String codec) throws IOException {
    TestFile file = write(codec);
    Map<String, String> written = cluster.digests(file.path());
    List<StoredBlock> places = cluster.blocks(file.path());
    assertThat(share("A scrub of " + codec, CLUSTER.bytesFor(0, "scrub", "/"))).isLessThan(0.02);
    for (StoredBlock block : file.blocks(0, 2, 3, 5, 7)) {
      Disks.corrupt(block.file(), 4096L * (1 + 67 * block.index()), 4096);
    }

    assertThat(CLUSTER.bytesFor(0, "scrub", "--repair", "/"))
        .isLessThan(TestFile.BLOCK_SIZE * 3L / 2);

    assertThat(cluster.digests(file.path())).isEqualTo(written);
    assertThat(cluster.blocks(file.path())).isEqualTo(places);
    assertThat(CLUSTER.bytesFor(0, "scrub", "--full", "/")).isGreaterThan(LENGTH * 4L / 3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"rs", "sd", "stair"})
  void sealFromSharesSendsLittleAndIsWhatAFullReadComputes(String codec) throws IOException {
    TestFile file = write(codec);

    assertThat(share("Sealing " + codec, CLUSTER.bytesFor(0, "seal", "/"))).isLessThan(0.20);

    assertThat(share("A scrub of sealed " + codec, CLUSTER.bytesFor(0, "scrub", "/")))
        .isLessThan(0.15);
    assertThat(CLUSTER.hadoopEc(0, "scrub", "--full", "/")).contains("1 healthy");
    file.assertSealWorks();
  }

  @ParameterizedTest
  @CsvSource({"1, false", "1, true", "7, false", "7, true"})
  void damageIsNotSealed(int block, boolean hasGoodChecksum) throws IOException {
    TestFile file = write("sd");
    if (hasGoodChecksum) {
      Disks.forge(file.blocks(block).get(0), 1_700_000);
    } else {
      Disks.corrupt(file.blocks(block).get(0), 1_700_000);
    }

    assertThat(CLUSTER.hadoopEc(1, "seal", "/")).contains("a damaged group is not sealed");
    assertThat(CLUSTER.seals()).isEmpty();
  }

  /**
   * The same change to a data block and to both parities leaves a stripe that only the seal
   * refutes.
   */
  @Test
  void stripeThatAgreesWithItselfButNotWithItsSealIsFound() throws IOException {
    TestFile file = write("stair");
    CLUSTER.hadoopEc(0, "seal", "/");
    byte[][] change = new byte[6][1];
    byte[][] parity = new byte[2][1];
    change[4][0] = 1;
    new RSRawEncoder(new ErasureCoderOptions(6, 2)).encode(change, parity);
    for (StoredBlock block : file.blocks(4, 6, 7)) {
      byte delta = block.index() == 4 ? 1 : parity[block.index() - 6][0];
      Disks.forge(block, 777_777, (byte) (Files.readAllBytes(block.file())[777_777] ^ delta));
    }

    assertThat(CLUSTER.hadoopEc(1, "scrub", "/"))
        .contains("inconsistent")
        .isEqualTo(CLUSTER.hadoopEc(1, "scrub", "--full", "/"));
  }

  @Test
  void rottenReplicaOfOneGroupsSealIsFoundAndGoesAfterTheRepair() throws IOException {
    TestFile.write(cluster, Policies.SD, LENGTH + (1 << 20));
    CLUSTER.hadoopEc(0, "seal", "/");
    Path seal = CLUSTER.seals().stream().max(Comparator.comparing(Path::getName)).orElseThrow();
    LocalCluster.await("its replicas", () -> cluster.replicas(seal).size() == 3);

    Disks.corrupt(cluster.replicas(seal).get(2), 100_000);

    // A scrub before this might read the replica through HDFS, which would then replace it.
    assertThat(CLUSTER.hadoopEc(0, "scrub", "--repair", "/")).contains("bad-seal");
    SealSweep sweep = new SealSweep(CLUSTER.site(), Duration.ZERO);
    assertThat(sweep.run() + sweep.run()).isEqualTo(2);
    assertThat(CLUSTER.seals()).hasSize(2).doesNotContain(seal);
  }

  @Test
  void readersGetRightBytesWhileEveryBlockIsPatchedUpToItsShortLastChunk() throws Exception {
    TestFile file = write("rs");
    Map<String, String> written = cluster.digests(file.path());
    for (StoredBlock block : cluster.blocks(file.path())) {
      Disks.corrupt(
          block, block.index() == 5 ? Files.size(block.file()) - 1 : 5000L * block.index());
    }
    FutureTask<String> repair =
        new FutureTask<>(() -> CLUSTER.hadoopEc(0, "scrub", "--repair", "/"));

    new Thread(repair).start();
    do {
      file.assertReadsRight();
    } while (!repair.isDone());

    assertThat(repair.get()).contains("1 healed");
    assertThat(cluster.digests(file.path())).isEqualTo(written);
    try (FileSystem stock = cluster.newStockClient()) {
      file.assertReadsRight(stock);
    }
    assertThat(file.load().groups().get(0).unlisted()).isEmpty();
  }

  /** With three the NameNode hides them, and with five it gives the group up. */
  @ParameterizedTest
  @ValueSource(ints = {3, 5})
  void replicasThatWereReportedAreCountedAgain(int count) throws IOException {
    TestFile file = write("rs");
    Map<String, String> written = cluster.digests(file.path());
    BlockGroup group = file.load().groups().get(0);
    for (StoredBlock block : file.blocks(IntStream.range(0, count).toArray())) {
      Disks.corrupt(block, 5000L * block.index());
      file.reportBad(group.replicasOf(block.index()).get(0));
    }

    assertThat(CLUSTER.hadoopEc(0, "scrub", "--repair", "/")).contains("1 healed");

    cluster.awaitReported(file.path());
    assertThat(cluster.digests(file.path())).isEqualTo(written);
    assertThat(cluster.hadoop().getNamesystem().getCorruptECBlockGroups()).isZero();
  }

  @Test
  void nodeWithoutTheServiceIsReadWholeAndItsBlockGoesToASpare() throws IOException {
    TestFile file = write("sd");
    Map<String, String> written = cluster.digests(file.path());
    DatanodeInfo old =
        CLUSTER.restartWith(file.blocks(1).get(0).node(), DataNodeService.SETTING, "false");
    try {
      cluster.awaitReported(file.path());
      assertThat(CLUSTER.hadoopEc("doctor").out())
          .containsPattern("1 without the service.*:" + old.getXferPort());
      assertThat(CLUSTER.bytesFor(0, "scrub", "/") / (double) TestFile.BLOCK_SIZE)
          .isBetween(1.0, 1.1);
      Disks.corrupt(file.blocks(1).get(0), 9);
      Disks.corrupt(file.blocks(2).get(0), 9);

      CLUSTER.hadoopEc(0, "scrub", "--repair", "/");

      assertThat(cluster.digests(file.path())).isEqualTo(written);
      assertThat(file.blocks(1)).extracting(StoredBlock::node).doesNotContain(old);
    } finally {
      cluster.fs().delete(file.path(), false);
      CLUSTER.restartWith(old, DataNodeService.SETTING, "true");
    }
  }
}
