package io.hadoopec.testcluster.heal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Scrubber;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.chaos.ChaosReaders;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Decommissioning;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileChecksum;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.SafeModeAction;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.datanode.DataNodeTestUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Corners in which HDFS does not do what one would assume, on nodes without the service. */
@Tag("long")
class HadoopQuirksIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(
          ClusterExtension.withoutService(), StorageType.DISK, StorageType.ARCHIVE);

  private static final int LENGTH = 3 << 20;

  private final LocalCluster cluster = CLUSTER.get();

  private TestFile write(String path) throws IOException {
    return TestFile.write(cluster, Policies.RS_3_2, new Path(path), LENGTH);
  }

  @Test
  void healingPassesOverAnEmptyRackThatLacksTheStorageType() throws IOException {
    cluster.fs().mkdirs(new Path("/cold"));
    cluster.fs().setStoragePolicy(new Path("/cold"), "COLD");
    TestFile file = write("/cold/file");
    Map<String, String> written = cluster.digests(file.path());
    int first = cluster.hadoop().getDataNodes().size();
    cluster.hadoop().startDataNodes(cluster.conf(), 3, true, null, new String[] {"/b", "/b", "/b"});
    try {
      Disks.corrupt(file.blocks(0).get(0), 100);
      CLUSTER.hadoopEc(0, "scrub", "--repair", "/cold");
      assertThat(cluster.digests(file.path())).isEqualTo(written);
    } finally {
      while (cluster.hadoop().getDataNodes().size() > first) {
        var id = cluster.hadoop().getDataNodes().get(first).getDatanodeId();
        cluster.hadoop().stopDataNode(first);
        cluster.hadoop().setDataNodeDead(id);
      }
    }
  }

  @Test
  void ordinaryUserGetsTheLostRangesAndNoFalseAlarmFromDoctor() throws Exception {
    TestFile file = write("/plain/file");
    cluster.delete(file.path(), file.blocks(0, 1, 2));
    LocalCluster.await(
        "the NameNode to hear of it",
        () -> cluster.fs().getFileBlockLocations(file.path(), 0, 1)[0].getHosts().length == 2);
    assertThat(CLUSTER.hadoopEcAs("ann", 1, "scrub", "/plain"))
        .contains("lost: ", "a block may be hidden");
    assertThat(CLUSTER.hadoopEcAs("ann", 1, "doctor"))
        .contains("has every codec", "Run this as the HDFS superuser.");
  }

  @Test
  void openStreamDoesNotTakeAFileThatEndsWithItsBlocksForItsOwn() throws IOException {
    TestFile file = write("/joined/file");
    TestFile header = write("/joined/header");
    for (int block = 0; block < 3; block++) {
      Disks.corrupt(file.blocks(block).get(0), 8192 * block);
    }
    try (FSDataInputStream in = cluster.fs().open(file.path())) {
      cluster.fs().concat(header.path(), new Path[] {file.path()});
      cluster.fs().rename(header.path(), file.path());
      assertThat(Arrays.mismatch(in.readAllBytes(), file.bytes())).isEqualTo(-1);
    }
  }

  @Test
  void twoCopiesOfABlockThatDifferAreNoticedWhicheverIsWrong() throws IOException {
    TestFile file = write("/twice/file");
    try (Decommissioning leaving = new Decommissioning(cluster, file.blocks(0).get(0).node())) {
      LocalCluster.await("the second copy", () -> file.blocks(0).size() == 2);
      for (StoredBlock copy : file.blocks(0)) {
        Disks.forge(copy, 100);
        assertThat(CLUSTER.hadoopEc(1, "scrub", "/twice")).contains("inconsistent");
        Disks.forge(copy, 100);
      }
      CLUSTER.hadoopEc(0, "scrub", "/twice");
    }
  }

  @Test
  void surplusCopiesThatAreListedButDeletedStopOnlyHadoopsClient() throws Exception {
    TestFile file = TestFile.write(cluster, Policies.ROTATED_RS_ROWS, 6 << 20);
    cluster.stop(file.blocks(0, 1));
    cluster.awaitRebuilt(file.path());
    // In safe mode the NameNode deletes no copy, so that the test can choose which go.
    cluster.fs().setSafeMode(SafeModeAction.ENTER);
    try (FileSystem stock = cluster.newStockClient()) {
      cluster.restartStopped();
      LocalCluster.await("the surplus copies", () -> file.blocks(0, 1).size() == 4);
      file.assertReadsRight(stock);
      cluster.hadoop().getDataNodes().forEach(DataNodeTestUtils::pauseIBR);
      cluster.delete(file.path(), List.of(file.blocks(0).get(0), file.blocks(1).get(0)));

      assertThatThrownBy(() -> file.assertReadsRight(stock))
          .hasMessageContaining("Hadoop alone cannot decode");
      file.assertEveryReaderGets(0);
    } finally {
      cluster.fs().setSafeMode(SafeModeAction.LEAVE);
      cluster.hadoop().getDataNodes().forEach(DataNodeTestUtils::resumeIBR);
    }
  }

  /** The NameNode keeps a bad replica until its group is whole, which takes that replica's node. */
  @Test
  void repairFreesTheNodeOfAReplicaThatHdfsHasReplaced() throws IOException {
    TestFile file = write("/tight/file");
    Map<String, String> written = cluster.digests(file.path());
    haveHdfsRebuildOneOfTwo(file);

    CLUSTER.hadoopEc(0, "scrub", "--repair", "/tight");
    assertThat(cluster.digests(file.path())).isEqualTo(written);
  }

  /** No offset is bad in more than two blocks, until the NameNode deletes a third. */
  @Test
  void nameNodeDeletesTheOnlyCopyOfAReportedBlockAfterAPartialRebuild() throws IOException {
    TestFile file = write("/partial/file");
    haveHdfsRebuildOneOfTwo(file);
    StoredBlock only = file.blocks(2).get(0);
    Disks.corrupt(only, 50_000);
    Disks.corrupt(file.blocks(3).get(0), 100);
    assertThat(CLUSTER.hadoopEc(1, "scrub", "/partial")).doesNotContain("lost: ");

    report(file, 2);
    LocalCluster.await("the deletion", () -> Files.notExists(only.file()));

    assertThat(CLUSTER.hadoopEc(1, "scrub", "--repair", "/partial")).contains("lost: ");
    assertThatThrownBy(file::assertReadsRight)
        .matches(failure -> ChaosReaders.namesItsCause(file.name(), failure));
  }

  /** A replaced replica would have the NameNode delete the next one that is reported. */
  @Test
  void repairThatDiesBetweenTwoBlocksLeavesNoReplacedReplica() throws IOException {
    TestFile file = write("/died/file");
    StoredBlock replaced = file.blocks(0).get(0);
    StoredBlock hidden = file.blocks(1).get(0);
    Disks.corrupt(replaced, 100);
    Disks.corrupt(hidden, 50_000);
    // In safe mode HDFS rebuilds nothing.
    cluster.fs().setSafeMode(SafeModeAction.ENTER);
    try {
      report(file, 1);
      HdfsCluster dying = CLUSTER.site(bytes -> dieOnceReplaced(file, replaced));
      assertThatThrownBy(() -> new Scrubber(true).apply(dying, file.load()))
          .isInstanceOf(CancellationException.class);

      Block group = file.load().groups().get(0).block(0).getLocalBlock();
      assertThat(cluster.hadoop().getNamesystem().getBlockManager().getCorruptReplicas(group))
          .map(DatanodeInfo::getDatanodeUuid)
          .containsExactly(hidden.node().getDatanodeUuid());
    } finally {
      cluster.fs().setSafeMode(SafeModeAction.LEAVE);
    }
  }

  private static void dieOnceReplaced(TestFile file, StoredBlock old) {
    try {
      if (!file.blocks(old.index()).contains(old)) {
        throw new CancellationException();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** As a DataNode's scanner does. */
  private void report(TestFile file, int index) throws IOException {
    file.reportBad(file.load().groups().get(0).replicasOf(index).get(0));
  }

  /** Blocks 0 and 1 rot at offset 100, and one node is spare. */
  private void haveHdfsRebuildOneOfTwo(TestFile file) throws IOException {
    List<DatanodeInfo> spares = file.nodesWithoutItsBlocks();
    spares.stream().skip(1).forEach(cluster::stop);
    cluster.declareDead();
    List<StoredBlock> rotten = file.blocks(0, 1);
    for (StoredBlock block : rotten) {
      Disks.corrupt(block, 100);
    }
    try (FileSystem stock = cluster.newStockClient()) {
      file.assertReadsRight(stock);
    }
    LocalCluster.await(
        "a rebuild on the only spare node",
        () -> file.blocks(0, 1).stream().anyMatch(block -> spares.contains(block.node())));
    assertThat(file.blocks(0, 1)).hasSize(1);
    assertThat(rotten).allMatch(block -> Files.exists(block.file()));
  }

  /** Block 1 has a second copy, unknown to the NameNode, on the only node that could be a spare. */
  @ParameterizedTest
  @CsvSource({"0, false", "0, true", "1, true"})
  void repairFreesTheNodeOfAForgottenSecondCopy(int rotten, boolean isCopyRotten)
      throws IOException {
    TestFile file = write("/forgotten/file");
    Map<String, String> written = cluster.digests(file.path());
    StoredBlock copy = forgetAndRebuild(file, 1);
    if (isCopyRotten) {
      Disks.corrupt(copy, 5000);
    }
    Disks.corrupt(file.blocks(rotten).get(0), 100);

    CLUSTER.hadoopEc(0, "scrub", "--repair", "/forgotten");
    assertThat(cluster.digests(file.path())).isEqualTo(written);
    assertThat(file.blocks(rotten).get(0).node()).isEqualTo(copy.node());
  }

  @Test
  void repairKeepsARottenCopyWhileTheListedOneIsOutOfReach() throws IOException {
    TestFile file = write("/kept/file");
    StoredBlock copy = forgetAndRebuild(file, 1);
    Disks.corrupt(copy, 5000);
    cluster.stop(file.blocks(1));

    assertThat(CLUSTER.hadoopEc(1, "scrub", "--repair", "/kept")).contains("no spare DataNode");
    assertThat(copy.file()).exists();
  }

  /** Returns the forgotten copy. Only its node and those of the listed blocks are left running. */
  private StoredBlock forgetAndRebuild(TestFile file, int index) throws IOException {
    StoredBlock copy = file.makeNameNodeForget(index);
    cluster.awaitReported(file.path());
    file.nodesWithoutItsBlocks().stream()
        .filter(node -> !node.equals(copy.node()))
        .forEach(cluster::stop);
    cluster.declareDead();
    return copy;
  }

  @Test
  void healedBlockDoesNotInheritARottenChunkSize() throws IOException {
    TestFile file = write("/header/file");
    FileChecksum written = cluster.fs().getFileChecksum(file.path());
    try (RandomAccessFile sums =
        new RandomAccessFile(Disks.checksums(file.blocks(0).get(0)).toFile(), "rw")) {
      // After the version and the type come the bytes for each checksum.
      sums.seek(3);
      sums.writeInt(1024);
    }
    CLUSTER.hadoopEc(0, "scrub", "--repair", "/header");
    assertThat(cluster.fs().getFileChecksum(file.path())).isEqualTo(written);
  }
}
