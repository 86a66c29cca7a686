package io.hadoopec.testcluster.heal;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.cli.HadoopEc;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.JavaCommand;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ArchiveRig;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.DataNodeFaultInjector;
import org.apache.hadoop.hdfs.server.datanode.DataNodeTestUtils;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A full disk or a quota: nothing is lost, the cause is named, and nothing is left lying. */
@SuppressWarnings("try") // A shortage is there to be closed.
@Tag("long")
class NoRoomIT {
  /** HDFS counts a whole block for each open file. This is enough for one pack, and not for two. */
  private static final long ONE_PACK = 150L << 20;

  /** Its bands are so short that a seal is still being written when HDFS refuses it. */
  private static final ErasureCodingPolicy POLICY =
      new ErasureCodingPolicy(
          new ECSchema("sd", 3, 2, Map.of("r", "4", "sectorSize", "1024")), 1 << 20);

  private static final int GROUP = 3 * TestFile.BLOCK_SIZE;

  private static ArchiveRig rig;

  @TempDir java.nio.file.Path local;

  /** One more node than a block group has. A patch would need no room, so there is no service. */
  @BeforeAll
  static void start() throws IOException {
    rig = new ArchiveRig(ClusterExtension.withoutService(), 6);
  }

  @AfterAll
  static void stop() {
    rig.close();
  }

  @AfterEach
  void empty() throws IOException {
    for (FileStatus status : rig.fs.listStatus(new Path("/"))) {
      rig.fs.delete(status.getPath(), true);
    }
  }

  @ParameterizedTest
  @EnumSource
  void sealing(Shortage shortage) throws IOException {
    TestFile file = TestFile.write(rig.cluster, POLICY, 2 * GROUP);
    rig.fs.mkdirs(new Path("/.hadoop-ec"));
    long oneSeal = 3 * DFSConfigKeys.DFS_BLOCK_SIZE_DEFAULT;
    // Each quota lets the first group's seal through.
    try (Closeable lack = shortage.impose(rig.cluster, "/.hadoop-ec", 3, oneSeal)) {
      assertThat(rig.shell(1, "hadoop-ec", "seal", "/"))
          .contains("failed " + file.name(), shortage.cause);
    }
    assertThat(rig.files("/.hadoop-ec")).isEmpty();
    assertThat(rig.fs.listXAttrs(file.path())).isEmpty();
    rig.shell(0, "hadoop-ec", "seal", "/");
    assertThat(rig.files("/.hadoop-ec")).hasSize(2);
    file.assertSealWorks();
  }

  /** A file with one bad sector, and its blocks' digests before and after that. */
  private record Damaged(TestFile file, Map<String, String> written, Map<String, String> rotten) {
    static Damaged write() throws IOException {
      TestFile file = TestFile.write(rig.cluster, POLICY, GROUP);
      Map<String, String> written = rig.cluster.digests(file.path());
      Disks.corrupt(file.blocks(1).get(0), 1000);
      return new Damaged(file, written, rig.cluster.digests(file.path()));
    }

    DatanodeInfo spare() throws IOException {
      return file.nodesWithoutItsBlocks().get(0);
    }

    void assertUntouched() throws IOException {
      assertThat(rig.cluster.digests(file.path())).isEqualTo(rotten);
      assertThat(rig.cluster.hadoop().getNamesystem().getCorruptECBlockGroups()).isZero();
    }
  }

  private String repair(int status) throws IOException {
    return rig.shell(status, "hadoop-ec", "scrub", "--repair", "--staging-dir=" + local, "/");
  }

  private Jvm startRepair(JavaCommand java) throws IOException {
    return java.hadoopEc(rig.cluster.uri(), "scrub", "--repair", "--staging-dir=" + local, "/");
  }

  private void assertHeals(Damaged damaged) throws IOException {
    repair(0);
    assertThat(rig.cluster.digests(damaged.file().path())).isEqualTo(damaged.written());
  }

  @Test
  void repairNeedsNoQuota() throws IOException {
    Damaged damaged = Damaged.write();
    try (Closeable lack = Shortage.SPACE_QUOTA.impose(rig.cluster, "/" + POLICY.getName(), 0, 0)) {
      assertHeals(damaged);
    }
    assertThat(local).isEmptyDirectory();
  }

  @Test
  void repairWithFullSpareNode() throws IOException {
    Damaged damaged = Damaged.write();
    try (Closeable lack = Shortage.fill(rig.cluster, List.of(damaged.spare()))) {
      assertThat(repair(1)).contains("not-healed", "no spare DataNode");
    }
    damaged.assertUntouched();
    assertHeals(damaged);
    assertThat(local).isEmptyDirectory();
  }

  @Test
  void repairWithSpareNodeThatIsFullBeforeTheNameNodeKnows() throws IOException {
    Damaged damaged = Damaged.write();
    DatanodeInfo spare = damaged.spare();
    DataNode node = rig.cluster.hadoop().getDataNode(spare.getIpcPort());
    DataNodeTestUtils.setHeartbeatsDisabledForTests(node, true);
    try {
      Shortage.setFull(node, true);
      assertThat(repair(1)).contains("not-healed", "writing to " + spare + " failed");
      damaged.file().assertReadsRight();
    } finally {
      Shortage.setFull(node, false);
      DataNodeTestUtils.setHeartbeatsDisabledForTests(node, false);
    }
    assertHeals(damaged);
  }

  @Test
  void repairWithFullStagingDirectory() throws IOException {
    Damaged damaged = Damaged.write();
    try (Jvm jvm = startRepair(new JavaCommand().withFilesOfAtMost(1024))) {
      assertThat(jvm.awaitExit(1))
          .contains("cannot be staged in " + local, "File too large", "--staging-dir");
    }
    damaged.assertUntouched();
    assertThat(local).isEmptyDirectory();
    assertHeals(damaged);
  }

  @Test
  void repairThatIsKilledWithItsBlocksStaged() throws IOException {
    Damaged damaged = Damaged.write();
    CompletableFuture<Boolean> arrived = new CompletableFuture<>();
    CompletableFuture<Boolean> killed = new CompletableFuture<>();
    DataNodeFaultInjector.set(
        new DataNodeFaultInjector() {
          @Override
          public void delayWriteToDisk() {
            arrived.complete(true);
            killed.join();
          }
        });
    try (Jvm jvm = startRepair(new JavaCommand())) {
      jvm.await("the healed block", arrived::isDone);
    } finally {
      DataNodeFaultInjector.set(new DataNodeFaultInjector());
      killed.complete(true);
    }
    assertThat(local).isEmptyDirectory();
    damaged.file().assertReadsRight();
    // The one spare node is not free until it has dropped the half-written block.
    LocalCluster.await("a repair", () -> exitOfRepair() == 0);
    assertHeals(damaged);
  }

  private int exitOfRepair() throws IOException {
    return rig.attempt("hadoop-ec", "scrub", "--repair", "--staging-dir=" + local, "/").status();
  }

  private static byte[] archive(int alpha) throws IOException {
    byte[] bytes = rig.source("/old", 300_000);
    rig.run(0, "create", "/a", "--alpha", Integer.toString(alpha));
    rig.run(0, "put", "/a", "/old");
    return bytes;
  }

  /** The command fails for the cause, and leaves each file and directory as it was. */
  private static void assertChangesNothing(int status, String cause, String... arguments)
      throws IOException {
    Map<String, String> digests = rig.digests("/a");
    long names = rig.fs.getQuotaUsage(new Path("/a")).getFileAndDirectoryCount();
    assertThat(rig.run(status, arguments)).contains(cause).doesNotContain("at org.apache");
    assertThat(rig.digests("/a")).isEqualTo(digests);
    assertThat(rig.fs.getQuotaUsage(new Path("/a")).getFileAndDirectoryCount()).isEqualTo(names);
  }

  @ParameterizedTest
  @EnumSource
  void archivePut(Shortage shortage) throws IOException {
    archive(1);
    byte[] bytes = rig.source("/new", 100_000);
    try (Closeable lack = shortage.impose(rig.cluster, "/a", 4, ONE_PACK)) {
      assertChangesNothing(3, shortage.cause, "put", "/a", "/new");
    }
    rig.run(0, "put", "/a", "/new");
    rig.run(0, "verify", "/a");
    assertThat(rig.read("ae:///a/new")).isEqualTo(bytes);
  }

  @ParameterizedTest
  @EnumSource
  void archiveRepair(Shortage shortage) throws IOException {
    byte[] bytes = archive(2);
    rig.rot("/a", "data0", 5);
    rig.rot("/a", "h1", 20);
    try (Closeable lack = shortage.impose(rig.cluster, "/a", 2, ONE_PACK)) {
      assertChangesNothing(1, shortage.cause, "repair", "/a");
      assertThat(rig.read("ae:///a/old")).isEqualTo(bytes);
    }
    rig.run(0, "repair", "/a");
    rig.run(0, "verify", "/a");
  }

  /** Each quota lets the new copies of the index through. */
  @ParameterizedTest
  @EnumSource
  void archiveUpgrade(Shortage shortage) throws IOException {
    archive(1);
    try (Closeable lack = shortage.impose(rig.cluster, "/a", 6, ONE_PACK)) {
      assertChangesNothing(3, shortage.cause, "upgrade", "/a", "--alpha", "3");
    }
    rig.run(0, "upgrade", "/a", "--alpha", "3");
    rig.run(0, "verify", "/a");
  }

  @Test
  void whatKilledPutStagedDoesNotHoldTheQuotaAgainstTheNext() throws IOException {
    archive(1);
    rig.source("/new", 10);
    for (int pack = 0; pack < 10; pack++) {
      rig.source("/a/staging-" + new UUID(0, 0) + "/pack-00000" + pack + ".data", 10);
    }
    try (Closeable lack = Shortage.NAME_QUOTA.impose(rig.cluster, "/a", 0, 0)) {
      rig.run(0, "put", "/a", "/new");
    }
    assertThat(rig.fs.globStatus(new Path("/a/staging-*"))).isEmpty();
  }

  @Test
  void archiveGetToFullLocalDisk() throws IOException {
    archive(1);
    String[] get = {"archive", "get", rig.fs.getUri() + "/a", "old", local.toUri().toString()};
    try (Jvm jvm = new JavaCommand().withFilesOfAtMost(128).start(HadoopEc.class, get)) {
      assertThat(jvm.awaitExit(3)).contains("Could not write", "File too large");
    }
    assertThat(local).isEmptyDirectory();
  }
}
