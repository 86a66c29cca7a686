package io.hadoopec.testcluster.heal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Named.named;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Scrubber;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.tools.DFSck;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.util.ToolRunner;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Bad sectors on top of lost nodes: the file reads, scrub says where, and repair heals it. */
class HealingIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER = new ClusterExtension(ClusterExtension.withBlockTokens());

  private static final int CELL = 1 << 20;

  /** In the second stripe, and inside a sector. */
  private static final int BAD = CELL + 300_123;

  private final LocalCluster cluster = CLUSTER.get();

  static Stream<Named<ErasureCodingPolicy>> sealable() {
    return Stream.of(Policies.SD, Policies.STAIR, Policies.RS_6_3)
        .map(policy -> named(policy.getName(), policy));
  }

  static Stream<Arguments> sealableBeforeAndAfter() {
    return sealable()
        .flatMap(policy -> Stream.of(Arguments.of(policy, false), Arguments.of(policy, true)));
  }

  /** Nearly one whole group. */
  private TestFile write(ErasureCodingPolicy policy) throws IOException {
    return TestFile.write(cluster, policy, policy.getNumDataUnits() * TestFile.BLOCK_SIZE - 1234);
  }

  private TestFile writeSealed(ErasureCodingPolicy policy) throws IOException {
    TestFile file = write(policy);
    Map<String, String> blocks = cluster.digests(file.path());
    CLUSTER.hadoopEc(0, "seal", file.name());
    assertThat(cluster.digests(file.path())).isEqualTo(blocks);
    return file;
  }

  private void stopM(TestFile file) throws IOException {
    cluster.stop(file.blocks(IntStream.range(0, file.policy().getNumParityUnits()).toArray()));
  }

  private static void corrupt(TestFile file, int... blocks) throws IOException {
    for (StoredBlock block : file.blocks(blocks)) {
      Disks.corrupt(block, BAD);
    }
  }

  private long reportedGroups() {
    return cluster.hadoop().getNamesystem().getCorruptECBlockGroups();
  }

  private void assertHeals(TestFile file, Map<String, String> written) throws Exception {
    HdfsFileStatus before = cluster.fs().getClient().getFileInfo(file.name());
    assertThat(CLUSTER.hadoopEc(0, "scrub", "--repair", file.name()))
        .contains("healed " + file.name());
    assertThat(cluster.digests(file.path())).isEqualTo(written);
    assertThat(cluster.fs().getClient().getFileInfo(file.name()))
        .extracting("fileId", "modificationTime", "accessTime")
        .containsExactly(before.getFileId(), before.getModificationTime(), before.getAccessTime());
    try (DistributedFileSystem stock = cluster.newStockClient()) {
      file.assertReadsRight(stock);
    }
    ByteArrayOutputStream fsck = new ByteArrayOutputStream();
    ToolRunner.run(
        new DFSck(cluster.conf(), new PrintStream(fsck, true, UTF_8)), new String[] {file.name()});
    assertThat(fsck.toString(UTF_8)).contains("is HEALTHY");
    assertThat(CLUSTER.hadoopEc(0, "scrub", file.name())).contains("1 healthy");
  }

  @Test
  @Tag("long")
  void sealedRsFileHealsBeforeTheNameNodeKnowsOfItsDeadNodes() throws Exception {
    mNodesDownAndTwoBadSectorsAtOneOffset(Policies.RS_6_3, false);
  }

  @Test
  @Tag("long")
  void sealedSdFileHealsOnceTheNameNodeKnowsOfItsDeadNodes() throws Exception {
    mNodesDownAndTwoBadSectorsAtOneOffset(Policies.SD, true);
  }

  @Tag("long")
  @ParameterizedTest
  @MethodSource("sealableBeforeAndAfter")
  void mNodesDownAndTwoBadSectorsAtOneOffset(ErasureCodingPolicy policy, boolean nameNodeKnows)
      throws Exception {
    TestFile file = writeSealed(policy);
    Map<String, String> written = cluster.digests(file.path());
    corrupt(file, 3, 5);
    stopM(file);
    if (nameNodeKnows) {
      cluster.declareDead();
      LocalCluster.await(
          "HDFS to give up", () -> cluster.fs().listCorruptFileBlocks(new Path("/")).hasNext());
    }

    file.assertEveryReaderGets(BAD + 5 * CELL);
    file.assertEveryReaderGets(BAD + 8 * CELL);
    if (!nameNodeKnows) {
      assertThat(reportedGroups()).isZero();
    }
    assertThat(CLUSTER.hadoopEc(1, "scrub", file.name()))
        .containsPattern("bad-sectors: group 0, block 3 on \\S+, bytes 1348608-1349119")
        .contains("missing-block: group 0, block 0")
        .doesNotContain("lost");
    assertHeals(file, written);
  }

  @Test
  void theSameDamageIsFatalWithoutSealAndScrubGoesOnWithTheRest() throws Exception {
    TestFile file = write(Policies.RS_6_3);
    TestFile later = TestFile.write(cluster, Policies.RS_6_3, new Path("/z/later"), 100);
    corrupt(file, 3, 5);
    stopM(file);
    Map<String, String> damaged = cluster.digests(file.path());
    try (FSDataInputStream in = cluster.fs().open(file.path())) {
      assertThatThrownBy(() -> in.readFully(BAD + 5 * CELL, new byte[10]))
          .isInstanceOf(IOException.class)
          .hasMessageContainingAll(file.name(), "5 missing blocks", "checksum", "no seal");
      assertThat(in.readNBytes(6 * CELL))
          .as("the same stream, before the loss")
          .isEqualTo(Arrays.copyOf(file.bytes(), 6 * CELL));
    }
    JsonNode report =
        new ObjectMapper().readTree(CLUSTER.hadoopEc(1, "scrub", "--repair", "--json", "/"));
    List<Long> lost = new ArrayList<>();
    for (JsonNode finding : report.at("/files/0/findings")) {
      if (finding.get("kind").asText().equals("lost")) {
        assertThat(finding.get("length").asInt()).isEqualTo(512);
        lost.add(finding.get("offset").asLong());
      }
    }
    assertThat(lost)
        .isEqualTo(Stream.of(0, 1, 2, 3, 5).map(block -> (6L + block) * CELL + 300_032).toList());
    assertThat(report.at("/files/1/path").asText()).isEqualTo(later.name());
    assertThat(cluster.digests(file.path())).isEqualTo(damaged);
  }

  @ParameterizedTest
  @MethodSource("sealable")
  @Tag("long")
  void burstOf64KibWithMNodesDown(ErasureCodingPolicy policy) throws Exception {
    TestFile file = writeSealed(policy);
    Map<String, String> written = cluster.digests(file.path());
    Disks.corrupt(file.blocks(4).get(0).file(), BAD, 64 << 10);
    stopM(file);
    file.assertEveryReaderGets(BAD + 9 * CELL);
    assertHeals(file, written);
  }

  @Test
  void transferThatBreaksCostsOnlyTheSectorsThatAreGone() throws Exception {
    TestFile file = writeSealed(Policies.SD);
    Map<String, String> written = cluster.digests(file.path());
    Disks.truncate(file.blocks(3).get(0), TestFile.BLOCK_SIZE - 10_000);
    stopM(file);
    file.assertEveryReaderGets(10 * CELL - 100);
    assertThat(CLUSTER.hadoopEc(1, "scrub", file.name()))
        .contains("bytes 2086912-2097151: the transfer broke");
    assertHeals(file, written);
  }

  @Test
  void unsealedFileWithBadSectorInEveryBlock() throws Exception {
    TestFile file = write(Policies.RS_3_2);
    Map<String, String> written = cluster.digests(file.path());
    for (StoredBlock block : file.blocks(0, 1, 2, 3, 4)) {
      Disks.corrupt(block, 10_000 + 4096L * block.index());
    }
    file.assertEveryReaderGets(10_000);
    assertHeals(file, written);
  }

  @Test
  void flipsAllOverTheGroupButNeverMoreThanMInOneRowOfSectors() throws Exception {
    TestFile file = write(Policies.ROTATED_RS);
    Map<String, String> written = cluster.digests(file.path());
    List<StoredBlock> blocks = cluster.blocks(file.path());
    Random random = new Random(4);
    for (int sector = 0; sector < 500; sector++) {
      for (int block : random.ints(0, 9).distinct().limit(random.nextInt(4)).toArray()) {
        Disks.corrupt(blocks.get(block), 4096L * sector + random.nextInt(4096));
      }
    }
    file.assertEveryReaderGets(CELL);
    assertHeals(file, written);
  }

  @Test
  @Tag("long")
  void blockThatAnotherClientReportedIsHiddenButScrubFindsIt() throws Exception {
    TestFile file = writeSealed(Policies.SD);
    Map<String, String> written = cluster.digests(file.path());
    corrupt(file, 3);
    stopM(file);
    try (DistributedFileSystem stock = cluster.newStockClient();
        FSDataInputStream in = stock.open(file.path())) {
      assertThatThrownBy(() -> in.readFully(BAD + 8 * CELL, new byte[10]))
          .isInstanceOf(IOException.class);
    }
    assertThat(file.blocks(3)).isEmpty();

    assertThatThrownBy(file::assertReadsRight)
        .isInstanceOf(IOException.class)
        .hasMessageContainingAll("reported bad", "nothing is lost", "scrub --repair");
    assertThat(CLUSTER.hadoopEc(1, "scrub", file.name()))
        .contains("bad-sectors: group 0, block 3")
        .doesNotContain("lost");
    assertHeals(file, written);
  }

  @Test
  void parityWithGoodChecksumsThatDoesNotMatchTheDataIsHealed() throws Exception {
    TestFile file = write(Policies.LIBER8TION);
    Map<String, String> written = cluster.digests(file.path());
    Disks.forge(file.blocks(7).get(0), BAD);
    assertThat(CLUSTER.hadoopEc(1, "scrub", file.name()))
        .containsPattern("wrong-parity: group 0, block 7 on \\S+, bytes 1348608-1349119");
    assertHeals(file, written);
  }

  @Test
  void sealVouchesForTheDataWhenAllParityIsWrong() throws Exception {
    TestFile file = writeSealed(Policies.STAIR);
    Map<String, String> written = cluster.digests(file.path());
    for (StoredBlock parity : file.blocks(6, 7)) {
      Disks.forge(parity, BAD);
    }
    assertHeals(file, written);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nothingIsWrittenWhenNothingTellsWhichBlockIsRight(boolean isSealed) throws Exception {
    TestFile file = isSealed ? writeSealed(Policies.SD) : write(Policies.SD);
    Disks.forge(file.blocks(2).get(0), BAD);
    assertRefusesToHeal(file, "inconsistent");
  }

  @Test
  void decodedBytesThatFailTheirStoredChecksumAreNotWritten() throws Exception {
    TestFile file = write(Policies.SD);
    Disks.forge(file.blocks(6).get(0), BAD);
    corrupt(file, 1, 2);
    assertRefusesToHeal(file, "inconsistent");
  }

  /** Block 0 gets the byte that a rebuild from one wrong parity block would give it. */
  @Test
  void wrongParityNeitherReplacesSoundBlocksNorOutvotesTwoRightOnes() throws Exception {
    TestFile file = write(Policies.RS_6_3);
    Disks.forge(file.blocks(6).get(0), BAD);

    cluster.stop(file.blocks(0, 7, 8));
    byte[] wrong = new byte[1];
    try (FSDataInputStream in = cluster.fs().open(file.path())) {
      in.readFully(BAD + 5 * CELL, wrong);
    }
    assertThat(wrong[0]).isNotEqualTo(file.bytes()[BAD + 5 * CELL]);
    assertRefusesToHeal(file, "nothing is left to check");

    cluster.restartStopped();
    cluster.awaitReported(file.path());
    Disks.forge(file.blocks(0).get(0), BAD, wrong[0]);
    assertRefusesToHeal(file, "inconsistent");
  }

  @Test
  void blockWhoseChecksumsAreGoneGetsThemBack() throws Exception {
    TestFile file = write(Policies.SD);
    Map<String, String> written = cluster.digests(file.path());
    Files.delete(Disks.checksums(file.blocks(0).get(0)));
    corrupt(file, 0, 1);
    assertThat(CLUSTER.hadoopEc(1, "scrub", file.name())).contains("its checksums are gone");
    assertHeals(file, written);
    for (StoredBlock block : file.blocks(0, 1)) {
      assertThat(Disks.checksums(block)).hasSize(7 + TestFile.BLOCK_SIZE / 128);
    }
  }

  @Test
  void soundGroupThatTheNameNodeHoldsCorruptIsCountedAgain() throws Exception {
    TestFile file = write(Policies.RS_3_2);
    Map<String, String> written = cluster.digests(file.path());
    LocatedBlock group = DFSTestUtil.getAllBlocks(cluster.fs(), file.path()).get(0);
    LocatedBlock[] blocks =
        StripedBlockUtil.parseStripedBlockGroup((LocatedStripedBlock) group, CELL, 3, 2);
    cluster.fs().getClient().getNamenode().reportBadBlocks(Arrays.copyOf(blocks, 3));
    assertThat(CLUSTER.hadoopEc(1, "scrub", file.name())).contains("reported-bad");
    assertHeals(file, written);
  }

  @Test
  void surplusCopyThatIsListedButDeletedIsNoDamage() throws Exception {
    TestFile file = write(Policies.RS_3_2);
    StripedFile stored = file.load();
    BlockGroup group = stored.groups().get(0);
    Replica first = group.replicasOf(0).get(0);
    Replica deleted =
        new Replica(
            first.block(), group.replicasOf(1).get(0).node(), first.storageType(), first.token());
    StripedFile listed =
        new StripedFile(
            stored.path(),
            stored.address(),
            stored.id(),
            stored.policy(),
            stored.length(),
            false,
            List.of(group.plus(List.of(deleted))));
    assertThat(new Scrubber(false).apply(CLUSTER.site(), listed).state())
        .isEqualTo(Result.State.HEALTHY);
  }

  @Test
  void withoutSpareNodeForTruncatedBlockNothingIsReportedOrDeleted() throws Exception {
    TestFile file = write(Policies.SD);
    Disks.truncate(file.blocks(2).get(0), BAD);
    file.nodesWithoutItsBlocks().forEach(cluster::stop);
    assertRefusesToHeal(
        file, "not-healed: group 0, block 2, bytes 0-2097151: there is no spare DataNode");
    file.assertReadsRight();
  }

  private void assertRefusesToHeal(TestFile file, String reason) throws IOException {
    Map<String, String> damaged = cluster.digests(file.path());
    assertThat(CLUSTER.hadoopEc(1, "scrub", "--repair", file.name()))
        .contains("damaged " + file.name(), reason);
    assertThat(cluster.digests(file.path())).isEqualTo(damaged);
    assertThat(reportedGroups()).isZero();
  }

  @Test
  void groupThatIsGoneDoesNotKeepTheNextFromBeingHealed() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.XOR, 4 * TestFile.BLOCK_SIZE);
    StoredBlock bad =
        cluster.blocks(file.path()).stream()
            .filter(block -> block.group() == 1)
            .findAny()
            .orElseThrow();
    String written = cluster.digests(file.path()).get(bad.name());
    Disks.corrupt(bad, BAD);
    cluster.delete(file.path(), file.blocks(0, 1, 2));
    LocalCluster.await("no replica", () -> file.load().groups().get(0).replicas().isEmpty());

    assertThat(CLUSTER.hadoopEc(1, "scrub", "--repair", file.name()))
        .contains("lost: group 0")
        .doesNotContain("not-healed");
    assertThat(cluster.digests(file.path())).containsEntry(bad.name(), written);
  }
}
