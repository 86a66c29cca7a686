package io.hadoopec.internal.convert;

import static io.hadoopec.internal.convert.Trees.MIB;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.fs.permission.AclEntry;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What {@code convert} keeps, skips and refuses. */
class ConvertIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(
          Trees.settings(ClusterExtension.withBlockTokens()),
          10,
          StorageType.DISK,
          StorageType.ARCHIVE);

  private static final ErasureCodingPolicy RS = Policies.RS_6_3;
  private static final String RS_NAME = RS.getName();

  private final Trees trees = new Trees(CLUSTER);
  private final LocalCluster cluster = CLUSTER.get();
  private final DistributedFileSystem fs = cluster.fs();

  ConvertIT() throws IOException {}

  @Nested
  class Readers extends ReaderCases {
    Readers() throws IOException {
      super(trees);
    }
  }

  @Nested
  class Surveys extends SurveyCases {
    Surveys() throws IOException {
      super(trees);
    }
  }

  @AfterEach
  void nothingIsLeft() throws IOException {
    trees.assertNothingIsLeft();
  }

  @Test
  void filesGoFromLayoutToLayoutAndKeepAllElse() throws IOException {
    List<TestFile> files = new ArrayList<>();
    for (int length : new int[] {0, 1, MIB + 1, 12 * MIB + 77}) {
      files.add(trees.replicated("/a/b \n*/" + length, length, RS));
    }
    // The stage's place gives every new file an entry that these files lack.
    fs.modifyAclEntries(new Path("/"), AclEntry.parseAclSpec("default:user:eve:rwx", true));
    Path first = files.get(1).path();
    fs.setOwner(first, "alice", "sales");
    fs.setPermission(first, new FsPermission("1440"));
    fs.setXAttr(first, "user.empty", null);
    fs.setXAttr(first, "trusted.tag", "t".getBytes(UTF_8));
    fs.setXAttr(new Path("/.reserved/raw" + first), "raw.tag", new byte[] {7});
    fs.modifyAclEntries(files.get(2).path(), AclEntry.parseAclSpec("user:bob:r-x,mask::r--", true));
    ErasureCodingPolicy rows = Codecs.get("less-rows").policies().get(0);
    LocalCluster.enable(fs, rows);
    LocalCluster.enable(fs, Policies.SD);

    for (String policy : List.of(RS_NAME, Policies.SD.getName(), rows.getName(), "replication")) {
      List<String> before = new ArrayList<>();
      for (TestFile file : files) {
        fs.setTimes(file.path(), 1_000_000, 2_000_000);
        before.add(trees.attributes(file.path()));
      }
      assertThat(trees.convert(0, policy.toLowerCase(), "--even-if-larger", "/a"))
          .contains("converted /a/b \\u000a*/1\n", "Files: 4 converted.");
      for (TestFile file : files) {
        assertThat(trees.policyOf(file)).isEqualTo(policy);
        assertThat(trees.attributes(file.path())).isEqualTo(before.remove(0));
        file.assertReadsRight();
      }
      long edits = trees.edits();
      assertThat(trees.convert(0, policy, "/a")).contains("Files: 4 already-converted.");
      assertThat(trees.edits()).isEqualTo(edits);
    }
    assertThat(fs.getClient().getXAttr("/.reserved/raw" + first, "raw.tag")).containsExactly(7);
    assertThat(cluster.replicas(files.get(3).path())).hasSize(3);
    fs.removeAcl(new Path("/"));
  }

  @Test
  void storagePolicyStaysOwnOrInheritedAndPlacesTheCopy() throws IOException {
    TestFile own = trees.replicated("/a/own", 2 * MIB, RS);
    TestFile heir = trees.replicated("/a/cold/heir", 2 * MIB, RS);
    TestFile warm = trees.replicated("/a/warm", 2 * MIB, RS);
    fs.setStoragePolicy(own.path(), "COLD");
    fs.setStoragePolicy(new Path("/a/cold"), "COLD");
    fs.setStoragePolicy(warm.path(), "WARM");

    assertThat(trees.convert(0, RS_NAME, "/a"))
        .contains("skipped /a/warm: a striped file cannot have its storage policy", "2 converted");
    for (TestFile file : List.of(own, heir)) {
      assertThat(fs.getStoragePolicy(file.path()).getName()).isEqualTo("COLD");
      assertThat(fs.getFileBlockLocations(file.path(), 0, 1)[0].getStorageTypes())
          .containsOnly(StorageType.ARCHIVE);
    }
    fs.setStoragePolicy(new Path("/a/cold"), "HOT");
    assertThat(fs.getStoragePolicy(heir.path()).getName()).isEqualTo("HOT");
  }

  @Test
  void skippedFilesAreCountedByReasonAndDryRunChangesNothing() throws IOException {
    long old = System.currentTimeMillis() - Duration.ofDays(31).toMillis();
    Map<String, Integer> lengths =
        Map.of("old", 2 * MIB, "tiny", 9, "costly", MIB, "open", 2 * MIB);
    for (Map.Entry<String, Integer> file : lengths.entrySet()) {
      fs.setTimes(trees.replicated("/a/" + file.getKey(), file.getValue(), RS).path(), old, old);
    }
    trees.replicated("/a/young", 2 * MIB, RS);
    try (FSDataOutputStream open = fs.append(new Path("/a/open"), 4096, null, true)) {
      String[] words = {"convert", "--policy", RS_NAME, "--older-than=30d", "--min-size=1k", "/a"};
      long edits = trees.edits();
      String dry =
          trees.convert(0, RS_NAME, "--dry-run", "--older-than=30d", "--set-directories", "/a");
      assertThat(trees.edits()).isEqualTo(edits);
      assertThat(dry).contains("would-convert /a/old\n", "That would save 1.0 MiB (17%).");

      JsonNode summary = trees.json(0, words).get("summary");
      assertThat(summary.toString())
          .isEqualTo(
              """
              {"converted":1,"would-convert":0,"already-converted":0,"skipped":4,"failed":0,\
              "skippedByReason":{"it is newer than --older-than":1,"it is open for writing":1,\
              "it is smaller than --min-size":1,"it would take more space striped":1},\
              "bytes":2097152,"rawBytesBefore":6291456,"rawBytesAfter":5242880,\
              "savedBytes":1048576}""");
      open.write(1);
    }
    assertThat(trees.status("/a").getErasureCodingPolicy()).isNull();
  }

  @Test
  void fileThatASnapshotHoldsUnderAnyNameIsSkipped() throws IOException {
    for (String name : List.of("stays", "renamed", "left", "dir/inside")) {
      trees.replicated("/s/" + name, 2 * MIB, RS);
    }
    Path root = new Path("/s");
    fs.allowSnapshot(root);
    fs.createSnapshot(root, "z-first");
    fs.mkdirs(new Path("/a"));
    fs.rename(new Path("/s/left"), new Path("/a/left"));
    fs.rename(new Path("/s/dir"), new Path("/a/dir"));
    fs.rename(new Path("/a/dir/inside"), new Path("/a/inside"));
    fs.createSnapshot(root, "a-second");
    fs.rename(new Path("/s/renamed"), new Path("/s/other"));
    TestFile later = trees.replicated("/s/later", 2 * MIB, RS);

    assertThat(trees.convert(0, RS_NAME, "/"))
        .contains("Skipped 4 files: a snapshot holds it.", "converted /s/later", "1 converted");
    assertThat(trees.convert(0, RS_NAME, "/s/.snapshot/z-first")).contains("Files: 4 skipped.");
    later.assertReadsRight();
    fs.deleteSnapshot(root, "z-first");
    fs.deleteSnapshot(root, "a-second");
    assertThat(trees.convert(0, RS_NAME, "/")).contains("Files: 4 converted, 1 already-converted.");
  }

  @Test
  void sealedFileGetsASealOfItsOwnAndNoOldKey() throws Exception {
    TestFile sealed = TestFile.write(cluster, RS, new Path("/a/sealed"), 3 * MIB);
    CLUSTER.hadoopEc(0, "seal", "-e", "1,3", "/a");
    TestFile plain = TestFile.write(cluster, RS, new Path("/a/plain"), 3 * MIB);
    List<String> oldKeys = fs.listXAttrs(sealed.path());
    LocalCluster.enable(fs, Policies.RS_3_2);
    LocalCluster.enable(fs, Policies.XOR);

    trees.convert(0, Policies.RS_3_2.getName(), "/");
    assertThat(fs.listXAttrs(sealed.path())).hasSize(2).doesNotContainAnyElementsOf(oldKeys);
    assertThat(trees.json(0, "status", sealed.name()).at("/files/0/spareSectors").asInt())
        .isEqualTo(4);
    new TestFile(cluster, Policies.RS_3_2, sealed.path(), sealed.bytes()).assertSealWorks();
    assertThat(fs.listXAttrs(plain.path())).containsExactly("user.hadoop-ec.converted");

    trees.give("/a", "alice", "staff");
    assertThat(CLUSTER.hadoopEcAs("alice", 0, "convert", "--policy", RS_NAME, "/a"))
        .contains("skipped /a/sealed: it is sealed, and only the superuser", "converted /a/plain");
    trees.convert(0, Policies.XOR.getName(), "/a");
    assertThat(fs.listXAttrs(sealed.path())).containsExactly("user.hadoop-ec.converted");
  }

  @Test
  @Tag("long")
  void damageWithinToleranceConvertsAndWorseIsLeftAsItIs() throws IOException {
    TestFile rotten = SmallFiles.write(cluster, "/a/rotten");
    TestFile lost = SmallFiles.write(cluster, "/a/lost");
    TestFile forged = SmallFiles.write(cluster, "/a/forged");
    TestFile needsSeal = SmallFiles.write(cluster, "/a/needs-seal");
    CLUSTER.hadoopEc(0, "seal", needsSeal.name());
    TestFile copies = trees.replicated("/a/copies", 2 * MIB, RS);
    TestFile noCopy = trees.replicated("/a/no-copy", 2 * MIB, RS);
    for (TestFile file : List.of(copies, noCopy)) {
      LocalCluster.await("three replicas", () -> cluster.replicas(file.path()).size() == 3);
    }
    try (Closeable held = CLUSTER.holdRebuilds()) {
      SmallFiles.rot(rotten, 1);
      cluster.delete(rotten.path(), rotten.blocks(0));
      SmallFiles.rot(lost, 0, 1, 2);
      SmallFiles.rot(needsSeal, 0, 1, 2);
      Disks.forge(forged.blocks(1).get(0), 100);
      for (StoredBlock replica : cluster.replicas(copies.path()).subList(0, 2)) {
        Disks.corrupt(replica, 100);
      }
      for (StoredBlock replica : cluster.replicas(noCopy.path())) {
        Disks.corrupt(replica, MIB);
      }
      long lostId = trees.status(lost.name()).getFileId();

      assertThat(trees.convert(0, RS_NAME, "/a"))
          .contains(
              "skipped /a/lost: it is unreadable. ",
              "skipped /a/no-copy: it is unreadable. ",
              "skipped /a/forged: it is unreadable. Its data and its parity disagree.",
              "Files: 3 converted, 3 skipped.");
      assertThat(trees.status(lost.name()).getFileId()).isEqualTo(lostId);
    }
    for (TestFile file : List.of(rotten, needsSeal, copies)) {
      file.assertReadsRight();
      assertThat(CLUSTER.hadoopEc(0, "scrub", file.name())).contains("1 healthy");
    }
  }

  @Test
  void superuserKeepsTheKeyOfAnEncryptedFileAndItsOwnerGetsANewOne() throws Exception {
    trees.zone("/a/zone");
    TestFile file = trees.replicated("/a/zone/b/file", 3 * MIB, RS);
    byte[] iv = trees.status(file.name()).getFileEncryptionInfo().getIV();

    trees.convert(0, RS_NAME, "/a");
    assertThat(trees.policyOf(file)).isEqualTo(RS_NAME);
    assertThat(trees.status(file.name()).getFileEncryptionInfo().getIV()).isEqualTo(iv);
    file.assertReadsRight();

    trees.give("/a", "alice", "staff");
    CLUSTER.hadoopEcAs("alice", 0, "convert", "--policy", "replication", "/a");
    assertThat(trees.policyOf(file)).isEqualTo("replication");
    assertThat(trees.status(file.name()).getFileEncryptionInfo().getIV()).isNotEqualTo(iv);
    file.assertReadsRight();
    assertThat(trees.convert(3, RS_NAME, "/.reserved/raw/a/zone")).contains("reserved path");
  }

  @Test
  void ownerConvertsOwnTreeAndIsToldOfTheRest() throws Exception {
    TestFile inherits = trees.replicated("/user/alice/a/inherits", 2 * MIB, RS);
    TestFile readOnly = trees.replicated("/user/alice/a/read-only", 2 * MIB, RS);
    TestFile bobs = trees.replicated("/user/alice/a/bobs", 2 * MIB, RS);
    TestFile foreign = trees.replicated("/user/alice/a/foreign", 2 * MIB, RS);
    // She is not in this group.
    trees.give("/user/alice", "alice", "supergroup");
    fs.setOwner(readOnly.path(), null, "staff");
    fs.setPermission(readOnly.path(), new FsPermission("440"));
    fs.setXAttr(readOnly.path(), "user.tag", new byte[] {1});
    fs.setOwner(bobs.path(), "bob", null);
    fs.setOwner(foreign.path(), null, "finance");
    List<TestFile> files = List.of(inherits, readOnly, bobs, foreign);
    List<String> before = new ArrayList<>();
    for (TestFile file : files) {
      before.add(trees.attributes(file.path()));
    }

    assertThat(CLUSTER.hadoopEcAs("alice", 1, "convert", "--policy", RS_NAME, "/user/alice/a"))
        .contains(
            "failed /user/alice/a/bobs: It belongs to bob.",
            "failed /user/alice/a/foreign: User alice does not belong to finance",
            "Files: 2 converted, 2 failed.");
    for (TestFile file : files) {
      assertThat(trees.attributes(file.path())).isEqualTo(before.remove(0));
      file.assertReadsRight();
    }
  }

  @Test
  void whatCannotWorkGetsAClearErrorAndLosesNothing() throws Exception {
    TestFile file = trees.replicated("/a/file", 3 * MIB, RS);
    String before = trees.attributes(file.path());
    assertThat(trees.convert(3, "RS-6-3", "/a")).contains("no policy 'RS-6-3'", RS_NAME);
    assertThat(trees.convert(3, "RS-10-4-1024k", "/a"))
        .contains("is disabled. Run: hdfs ec -enablePolicy -policy RS-10-4-1024k");
    fs.enableErasureCodingPolicy("RS-10-4-1024k");
    assertThat(trees.convert(3, "RS-10-4-1024k", "/a"))
        .contains("needs 14 DataNodes, and the cluster has 10");
    fs.disableErasureCodingPolicy("RS-10-4-1024k");
    fs.setQuota(new Path("/a"), HdfsConstants.QUOTA_DONT_SET, 9 * MIB);
    assertThat(trees.convert(1, RS_NAME, "/a"))
        .contains("A quota leaves no room", "/a is exceeded");
    assertThat(trees.attributes(file.path())).isEqualTo(before);

    TestFile striped = TestFile.write(cluster, RS, new Path("/b/file"), 6 * MIB);
    before = trees.attributes(striped.path());
    fs.setQuota(new Path("/b"), HdfsConstants.QUOTA_DONT_SET, 17 * MIB);
    assertThat(trees.convert(1, "replication", "/b")).contains("A quota leaves no room");
    assertThat(trees.attributes(striped.path())).isEqualTo(before);
    file.assertReadsRight();
    striped.assertReadsRight();
  }

  @Test
  void directoriesGetThePolicyWhenAskedAndArchivesAreLeftAlone() throws IOException {
    trees.replicated("/a/b/c/file", 2 * MIB, RS);
    LocalCluster.enable(fs, Policies.SD);
    fs.setErasureCodingPolicy(new Path("/a/b"), Policies.SD.getName());
    CLUSTER.hadoopEc(0, "archive", "create", "--alpha=1", "/a/vault");
    CLUSTER.hadoopEc(0, "archive", "put", "/a/vault", "/a/b");

    for (String policy : List.of(RS_NAME, "replication")) {
      assertThat(trees.convert(0, policy, "--set-directories", "--even-if-larger", "/a"))
          .contains("Files: 1 converted, ", "it is a seal, or part of an archive");
      for (String directory : List.of("/a", "/a/b", "/a/b/c")) {
        fs.create(new Path(directory, "new")).close();
        assertThat(Target.nameOf(trees.status(directory + "/new"))).isEqualTo(policy);
        fs.delete(new Path(directory, "new"), false);
      }
    }
    CLUSTER.hadoopEc(0, "archive", "verify", "/a/vault");
  }
}
