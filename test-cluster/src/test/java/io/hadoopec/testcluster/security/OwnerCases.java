package io.hadoopec.testcluster.security;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.guard.SealSweep;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Scrubber;
import io.hadoopec.internal.operation.Sealer;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.hadoop.fs.Options.ChecksumOpt;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.util.DataChecksum;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an ordinary user does to her own files gets her no further, and harms nobody else's. */
abstract class OwnerCases {
  private static final String KEY = "user.hadoop-ec.seal.";
  private static final int OPTIONS_AT = 49;

  private final Kerberos kerberos;
  private final ClusterExtension rig;
  private final LocalCluster cluster;
  private DistributedFileSystem anns;

  OwnerCases(Kerberos kerberos, ClusterExtension rig) {
    this.kerberos = kerberos;
    this.rig = rig;
    cluster = rig.get();
  }

  @BeforeEach
  void makeHome() throws Exception {
    LocalCluster.enable(cluster.fs(), SmallFiles.SD);
    cluster.fs().mkdirs(new Path("/ann"));
    cluster.fs().setErasureCodingPolicy(new Path("/ann"), SmallFiles.SD.getName());
    cluster.fs().setOwner(new Path("/ann"), "ann", null);
    anns = kerberos.asAnn(cluster::fs);
  }

  private TestFile write(String name) throws IOException {
    return write(name, 3 * SmallFiles.CELL, new ChecksumOpt(DataChecksum.Type.CRC32C, 512));
  }

  private TestFile write(String name, int length, ChecksumOpt checksum) throws IOException {
    Path path = new Path(null, null, "/ann/" + name);
    byte[] bytes = new byte[length];
    new Random(name.hashCode()).nextBytes(bytes);
    try (OutputStream out = anns.createFile(path).recursive().checksumOpt(checksum).build()) {
      out.write(bytes);
    }
    cluster.awaitReported(path);
    return new TestFile(cluster, SmallFiles.SD, path, bytes);
  }

  @Test
  void ownerConvertsHerFileAndSoDoesTheSuperuser() throws Exception {
    TestFile file = write("file");
    assertThat(kerberos.asAnn(() -> rig.hadoopEc(0, "convert", "--policy", "replication", "/ann")))
        .contains("Files: 1 converted.");
    assertThat(rig.hadoopEc(0, "convert", "--policy", SmallFiles.SD.getName(), "/ann"))
        .contains("Files: 1 converted.");
    assertThat(anns.getFileStatus(file.path()).getOwner()).isEqualTo("ann");
    file.assertReadsRight(anns);
  }

  @Test
  void ownerCanSealAndHealNothing() throws Exception {
    TestFile file = write("file");
    SmallFiles.rot(file, 0);
    Map<String, String> damaged = cluster.digests(file.path());

    kerberos.asAnn(
        () -> {
          for (String command : List.of("seal", "scrub --repair", "guard")) {
            assertThat(rig.hadoopEc(3, (command + " /ann").split(" ", -1)))
                .contains("Only the HDFS superuser");
          }
          // It is HDFS that refuses her, and not only the command line.
          StripedFile striped = StripedFile.load(anns.getClient(), file.name());
          HdfsCluster site = rig.site();
          assertThatThrownBy(() -> new Scrubber(true).apply(site, striped))
              .hasMessageContaining("Superuser privilege is required");
          assertThatThrownBy(() -> new Sealer(null).apply(site, striped))
              .isInstanceOf(AccessControlException.class);
          return site;
        });

    assertThat(cluster.digests(file.path())).isEqualTo(damaged);
    assertThat(anns.listXAttrs(file.path())).isEmpty();
  }

  @Test
  void keyOfAnotherFileNeitherOpensNorDropsItsSeal() throws IOException {
    TestFile theirs = SmallFiles.write(cluster, "/theirs/file");
    TestFile hers = write("file");
    rig.hadoopEc(0, "seal", "/theirs");
    String name = anns.listXAttrs(theirs.path()).get(0);
    ByteBuffer key = ByteBuffer.wrap(anns.getXAttr(theirs.path(), name));
    key.putLong(33, anns.getClient().getFileInfo(hers.name()).getFileId());
    anns.setXAttr(hers.path(), name, key.array());

    assertThat(rig.hadoopEc(0, "scrub", "--repair", "/ann")).contains("it is missing");
    anns.delete(hers.path(), false);

    assertThat(dropDeadSeals()).isOne();
    theirs.assertSealWorks();
  }

  @ParameterizedTest
  @ValueSource(strings = {"r=1 s=1 sectorSize=512", "r=2147483647 s=99 sectorSize=99999744"})
  void optionsInKeyDoNotDecideHowTheFileIsSealedAgain(String options) throws IOException {
    TestFile file = write("file");
    rig.hadoopEc(0, "seal", "/ann");
    String name = anns.listXAttrs(file.path()).get(0);
    ByteBuffer key = ByteBuffer.allocate(OPTIONS_AT + options.length());
    key.put(anns.getXAttr(file.path(), name), 0, OPTIONS_AT).put(options.getBytes(UTF_8));
    anns.setXAttr(file.path(), name, key.array());
    Map<String, String> written = cluster.digests(file.path());

    rig.hadoopEc(0, "status", "/ann");
    assertThat(rig.hadoopEc(0, "scrub", "--repair", "/ann"))
        .contains("new seals have r=24 s=2 sectorSize=4096");

    assertThat(cluster.digests(file.path())).isEqualTo(written);
    file.assertSealWorks();
  }

  @Test
  void fileWithNoRoomForKeyFailsAlone() throws IOException {
    TestFile full = write("full");
    TestFile next = write("next");
    for (int i = 0; i < DFSConfigKeys.DFS_NAMENODE_MAX_XATTRS_PER_INODE_DEFAULT; i++) {
      anns.setXAttr(full.path(), KEY + i, new byte[] {Byte.MAX_VALUE});
    }

    assertThat(rig.hadoopEc(1, "seal", "/ann")).contains("failed /ann/full", "1 sealed, 1 failed");

    dropDeadSeals();
    assertThat(rig.seals()).hasSize(1);
    next.assertSealWorks();
  }

  @Test
  void namesAreNeitherGlobsNorUrisNorLinesOfTheReport() throws IOException {
    List<String> names = List.of(" *{a,b}[\\ ", "%2e%2e%2f#?", ".hadoop-ec/seals/x", "x\nsealed y");
    for (String name : names) {
      write(name, 1, new ChecksumOpt(DataChecksum.Type.CRC32C, 512));
    }

    assertThat(rig.hadoopEc(0, "seal", "/").lines())
        .hasSize(names.size() + 1)
        .endsWith("Files: 4 sealed.");

    assertThat(dropDeadSeals()).isZero();
    assertThat(rig.hadoopEc(0, "scrub", "/")).contains("4 healthy");
  }

  @Test
  void groupsOfOddLengthsAndChecksumsAreSealedAndHealed() throws IOException {
    TestFile file = write("a", 70_001, new ChecksumOpt(DataChecksum.Type.CRC32, SmallFiles.CELL));
    TestFile tiny = write("b", 1001, new ChecksumOpt(DataChecksum.Type.CRC32C, 1));
    TestFile bare = write("c", 3, new ChecksumOpt(DataChecksum.Type.NULL, 512));
    anns.concat(file.path(), new Path[] {tiny.path(), bare.path()});
    Map<String, String> written = cluster.digests(file.path());
    assertThat(rig.hadoopEc(0, "seal", "/ann")).contains("1 sealed");
    for (StoredBlock block : cluster.blocks(file.path())) {
      if (block.index() == 0 && block.group() < 2) {
        Disks.corrupt(block, 7);
      }
    }

    assertThat(rig.hadoopEc(0, "scrub", "--repair", "/ann")).contains("1 healed");

    LocalCluster.await("the healed blocks", () -> cluster.digests(file.path()).equals(written));
  }

  @Test
  void fileInThePlaceOfSnapshottedDirectoryDoesNotStopTheSweep() throws IOException {
    TestFile kept = write("directory/kept");
    TestFile dead = SmallFiles.write(cluster, "/theirs/dead");
    rig.hadoopEc(0, "seal", "/");
    Path home = new Path("/ann");
    cluster.fs().allowSnapshot(home);
    anns.createSnapshot(home, "then");
    try {
      anns.delete(kept.path().getParent(), true);
      anns.create(kept.path().getParent()).close();
      cluster.fs().delete(dead.path(), false);

      assertThat(dropDeadSeals()).isOne();
      kept.at(new Path("/ann/.snapshot/then/directory/kept")).assertSealWorks();
    } finally {
      anns.deleteSnapshot(home, "then");
    }
  }

  @Test
  void sealInDirectoryOfHerOwnIsNotBelieved() throws IOException {
    TestFile file = write("file");
    rig.hadoopEc(0, "seal", "/ann");
    Path seal = rig.seals().get(0);
    byte[] bytes = DFSTestUtil.readFileAsBytes(anns, seal);
    cluster.fs().delete(new Path("/.hadoop-ec"), true);
    cluster.fs().setPermission(new Path("/"), new FsPermission("1777"));
    try {
      DFSTestUtil.writeFile(anns, seal, bytes);
    } finally {
      cluster.fs().setPermission(new Path("/"), new FsPermission("755"));
    }

    assertThat(rig.hadoopEc(1, "scrub", "/ann")).contains("bad-seal", "belongs to ann");
    file.assertHasNoWorkingSeal("belongs to ann");
  }

  /** Two sweeps, since the first only marks. */
  private int dropDeadSeals() throws IOException {
    SealSweep sweep = new SealSweep(rig.site(), Duration.ZERO);
    return sweep.run() + sweep.run();
  }
}
