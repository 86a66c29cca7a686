package io.hadoopec.testcluster.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Scrubber;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.hadoop.fs.SafeModeAction;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The NameNode deletes a reported block whose good sectors are the only copy. One node is spare.
 */
class DeletedBlockIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(ClusterExtension.withBlockTokens(), 6);

  private final LocalCluster cluster = CLUSTER.get();

  private TestFile write() throws IOException {
    return TestFile.write(cluster, Policies.RS_3_2, 3 << 20);
  }

  private List<java.nio.file.Path> kept(StoredBlock block) throws IOException {
    // From finalized/subdir/subdir/blk_ in a block pool to the disk's root.
    java.nio.file.Path directory =
        block.file().resolve("../../../../../../../hadoop-ec-retired").normalize();
    String id = block.file().getFileName().toString().substring("blk".length());
    if (Files.notExists(directory)) {
      return List.of();
    }
    try (Stream<java.nio.file.Path> all = Files.list(directory)) {
      return all.filter(path -> path.toString().contains(id + "_")).toList();
    }
  }

  /** No offset is ever bad in more than two blocks. */
  @ParameterizedTest
  @CsvSource({"0, 1, 2, 3", "4, 2, 0, 1"})
  void itsGoodSectorsStillHealTheGroup(int first, int second, int deleted, int last)
      throws IOException {
    TestFile file = write();
    Map<String, String> written = cluster.digests(file.path());
    BlockGroup group = file.load().groups().get(0);
    StoredBlock only = file.blocks(deleted).get(0);
    StoredBlock other = file.blocks(last).get(0);
    LocatedBlock[] reports =
        Stream.of(first, second)
            .flatMap(block -> group.replicasOf(block).stream())
            .map(one -> new LocatedBlock(one.block(), new DatanodeInfo[] {one.node()}))
            .toArray(LocatedBlock[]::new);
    for (StoredBlock block : file.blocks(first, second)) {
      Disks.corrupt(block, 100);
    }
    cluster.fs().getClient().reportBadBlocks(reports);
    LocalCluster.await("a rebuild on the spare node", () -> file.blocks(first, second).size() == 1);
    Disks.corrupt(only, 50_000);
    Disks.corrupt(other, 100);

    file.reportBad(group.replicasOf(deleted).get(0));

    LocalCluster.await("the deletion", () -> Files.notExists(only.file()));
    assertThat(CLUSTER.hadoopEc(1, "scrub", "/"))
        .contains("has kept its good sectors")
        .doesNotContain("lost: ");
    assertThat(CLUSTER.hadoopEc(0, "scrub", "--repair", "/")).contains("1 healed");
    LocalCluster.await("every block", () -> cluster.digests(file.path()).equals(written));
    file.assertReadsRight();
  }

  /** The NameNode gives this order when the old copy's node restarts, and deletes that copy too. */
  @Test
  void replacementThatIsDeletedAsASurplusStillHealsTheGroup() throws Exception {
    TestFile file = write();
    Map<String, String> written = cluster.digests(file.path());
    try (Closeable held = CLUSTER.holdRebuilds()) {
      cluster.stop(file.blocks(0));
      assertThat(CLUSTER.hadoopEc(0, "scrub", "--repair", "/")).contains("1 healed");
      DatanodeManager nodes =
          cluster.hadoop().getNamesystem().getBlockManager().getDatanodeManager();
      MethodUtils.invokeMethod(
          nodes.getDatanode(file.blocks(0).get(0).node()),
          true,
          "addBlocksToBeInvalidated",
          List.of(file.load().groups().get(0).id().getLocalBlock()));
      cluster.delete(file.path(), file.blocks(1, 2));
      LocalCluster.await(
          "three deletions", () -> file.load().groups().get(0).unlisted().size() == 3);

      assertThat(CLUSTER.hadoopEc(0, "scrub", "--repair", "/")).contains("1 healed");
    }
    assertThat(cluster.digests(file.path())).isEqualTo(written);
  }

  @Test
  void soundBlockAndBlockOfADeletedFileAreNotKept() throws IOException {
    TestFile file = write();
    StoredBlock sound = file.blocks(0).get(0);
    StoredBlock damaged = file.blocks(1).get(0);

    file.reportBad(file.load().groups().get(0).replicasOf(0).get(0));
    LocalCluster.await(
        "the end of the sound one", () -> Files.notExists(sound.file()) && kept(sound).isEmpty());
    Disks.corrupt(damaged, 100);
    cluster.fs().delete(file.path(), false);
    LocalCluster.await("the deletion", () -> Files.notExists(damaged.file()));

    assertThat(kept(damaged)).isEmpty();
  }

  @Test
  void truncatedBlockGoesToTheSpareAndItsNodeDeletesItWithoutAnOrder() throws IOException {
    TestFile file = write();
    Map<String, String> written = cluster.digests(file.path());
    StoredBlock cut = file.blocks(1).get(0);
    Disks.truncate(cut, 300_000);
    // In safe mode the NameNode gives no orders.
    cluster.fs().setSafeMode(SafeModeAction.ENTER);
    try {
      assertThat(new Scrubber(true).apply(CLUSTER.site(), file.load()).state())
          .isEqualTo(Result.State.HEALED);

      LocalCluster.await("the deletion", () -> Files.notExists(cut.file()));
    } finally {
      cluster.fs().setSafeMode(SafeModeAction.LEAVE);
    }
    assertThat(cluster.digests(file.path())).isEqualTo(written);
    assertThat(kept(cut)).hasSize(2);
  }

  /** As after a repair that was killed just after its first report. */
  @Test
  void oneReportGetsNoOtherDamagedBlockMarked() throws IOException {
    TestFile file = write();
    Map<String, String> written = cluster.digests(file.path());
    List<StoredBlock> others = file.blocks(1, 2, 3, 4);
    for (StoredBlock block : cluster.blocks(file.path())) {
      Disks.corrupt(block, 10_000L * block.index());
    }

    file.reportBad(file.load().groups().get(0).replicasOf(0).get(0));

    LocalCluster.await("a whole group", () -> cluster.digests(file.path()).equals(written));
    assertThat(file.blocks(1, 2, 3, 4)).isEqualTo(others);
  }
}
