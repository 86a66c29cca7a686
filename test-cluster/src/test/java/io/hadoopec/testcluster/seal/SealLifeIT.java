package io.hadoopec.testcluster.seal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.guard.SealSweep;
import io.hadoopec.internal.operation.Sealer;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.crypto.key.JavaKeyStoreProvider;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.Trash;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.HdfsDataInputStream;
import org.apache.hadoop.hdfs.server.datanode.DataNodeTestUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A seal follows its block group through everything that can happen to a file. */
class SealLifeIT {
  @RegisterExtension static final ClusterExtension CLUSTER = new ClusterExtension(settings());

  private static final int GROUP = 6 * TestFile.BLOCK_SIZE;

  private final LocalCluster cluster = CLUSTER.get();
  private final DistributedFileSystem fs = cluster.fs();

  SealLifeIT() throws IOException {}

  private static Configuration settings() {
    Configuration site = ClusterExtension.shippedSettings();
    String keyStore = "target/keys-" + ProcessHandle.current().pid() + ".jks";
    site.set(
        CommonConfigurationKeysPublic.HADOOP_SECURITY_KEY_PROVIDER_PATH,
        JavaKeyStoreProvider.SCHEME_NAME
            + "://file"
            + java.nio.file.Path.of(keyStore).toAbsolutePath());
    site.setLong(CommonConfigurationKeysPublic.FS_TRASH_INTERVAL_KEY, 1440);
    return site;
  }

  private TestFile sealed(String path, int length) throws IOException {
    TestFile file = TestFile.write(cluster, Policies.SD, new Path(path), length);
    assertThat(CLUSTER.hadoopEc(0, "seal", path)).contains("sealed " + path);
    return file;
  }

  /** Two sweeps, since the first only marks. */
  private int dropDeadSeals() throws IOException {
    SealSweep sweep = new SealSweep(CLUSTER.site(), Duration.ZERO);
    assertThat(sweep.run()).isZero();
    return sweep.run();
  }

  private TestFile append(TestFile file, int length) throws IOException {
    byte[] more = new byte[length];
    new Random(file.bytes().length).nextBytes(more);
    try (FSDataOutputStream out =
        fs.append(file.path(), EnumSet.of(CreateFlag.APPEND, CreateFlag.NEW_BLOCK), 4096, null)) {
      out.write(more);
    }
    return joined(file, more);
  }

  private TestFile joined(TestFile file, byte[] more) throws IOException {
    cluster.awaitReported(file.path());
    byte[] all =
        ByteBuffer.allocate(file.bytes().length + more.length).put(file.bytes()).put(more).array();
    return new TestFile(cluster, file.policy(), file.path(), all);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 511, 70_000, (1 << 20) + 1, 2 * GROUP + 12_345})
  @Tag("long")
  void everyLengthIsProtected(int length) throws IOException {
    TestFile file = TestFile.write(cluster, Policies.STAIR, length);
    file.assertHasNoWorkingSeal("It has no seal");
    CLUSTER.hadoopEc(0, "seal", "/");
    file.assertSealWorks();
    assertThat(CLUSTER.hadoopEc(0, "scrub", "/")).contains("1 healthy");
  }

  @Test
  void sealOutlivesRenameAndTrash() throws IOException {
    TestFile file = sealed("/a/file", 100_000);
    fs.rename(new Path("/a"), new Path("/b"));
    file.at(new Path("/b/file")).assertSealWorks();

    Trash trash = new Trash(fs, cluster.conf());
    assertThat(trash.moveToTrash(new Path("/b/file"))).isTrue();
    assertThat(dropDeadSeals()).isZero();
    file.at(new Path(trash.getCurrentTrashDir(new Path("/b")).toUri().getPath(), "b/file"))
        .assertSealWorks();
  }

  @Test
  void overwrittenFileDoesNotGetTheOldSealEvenWithTheOldKey() throws IOException {
    TestFile old = sealed("/a/file", 100_000);
    Map<String, byte[]> oldKeys = fs.getXAttrs(old.path());
    TestFile file = TestFile.write(cluster, Policies.SD, old.path(), 100_000);
    for (Map.Entry<String, byte[]> key : oldKeys.entrySet()) {
      fs.setXAttr(file.path(), key.getKey(), key.getValue());
    }
    file.assertHasNoWorkingSeal("It has no seal");

    CLUSTER.hadoopEc(0, "seal", file.name());
    file.assertSealWorks();
    assertThat(fs.listXAttrs(file.path())).hasSize(1).doesNotContainAnyElementsOf(oldKeys.keySet());
    assertThat(dropDeadSeals()).isOne();
    file.assertSealWorks();
  }

  @Test
  void sealingOfFileThatIsOverwrittenMeanwhileLeavesItsSuccessorAlone() throws IOException {
    TestFile old = TestFile.write(cluster, Policies.SD, new Path("/a/file"), 100_000);
    StripedFile stale = old.load();
    fs.allowSnapshot(new Path("/a"));
    fs.createSnapshot(new Path("/a"), "held");
    TestFile file = TestFile.write(cluster, Policies.SD, old.path(), 100_000);
    CLUSTER.hadoopEc(0, "seal", file.name());
    List<String> keys = fs.listXAttrs(file.path());
    try {
      assertThatThrownBy(() -> new Sealer(null).apply(CLUSTER.site(), stale))
          .isInstanceOf(FileNotFoundException.class);
    } finally {
      fs.deleteSnapshot(new Path("/a"), "held");
    }
    assertThat(fs.listXAttrs(file.path())).isEqualTo(keys);
    file.assertSealWorks();
  }

  @Test
  void copyThatKeptTheXattrsIsSealedOnItsOwn() throws IOException {
    TestFile original = sealed("/a/file", 100_000);
    new HdfsShell(cluster.conf(), System.out)
        .run("hdfs", "dfs", "-cp", "-ptopx", "/a/file", "/a/copy");
    TestFile copy = original.at(new Path("/a/copy"));
    cluster.awaitReported(copy.path());
    assertThat(fs.listXAttrs(copy.path())).isEqualTo(fs.listXAttrs(original.path()));
    assertThat(CLUSTER.hadoopEc(0, "scrub", "/a")).contains("2 healthy");
    copy.assertHasNoWorkingSeal("It has no seal");

    assertThat(CLUSTER.hadoopEc(0, "seal", "/a")).contains("1 sealed, 1 already-sealed");
    copy.assertSealWorks();
    original.assertSealWorks();
  }

  @Test
  @Tag("long")
  void appendsGetFreshKeysAndNeverUseUpTheXattrs() throws IOException {
    TestFile file = append(sealed("/a/file", 100_000), 50_000);
    assertThat(CLUSTER.hadoopEc(0, "status", file.name())).contains(" 66% ");
    assertThat(CLUSTER.hadoopEc(0, "scrub", file.name())).contains("1 healthy");
    CLUSTER.hadoopEc(0, "seal", file.name());
    assertThat(fs.listXAttrs(file.path())).hasSize(2);
    file.assertSealWorks();

    for (int i = 0; i < 8; i++) {
      file = append(file, 1000);
      CLUSTER.hadoopEc(0, "seal", file.name());
    }
    assertThat(fs.listXAttrs(file.path())).hasSize(2);
    assertThat(dropDeadSeals()).isEqualTo(8);
    file.assertSealWorks();
  }

  @Test
  void groupsThatConcatBroughtInAreSealedAgain() throws IOException {
    TestFile first = sealed("/a/first", GROUP);
    TestFile second = sealed("/a/second", 100_000);
    fs.concat(first.path(), new Path[] {second.path()});
    TestFile file = joined(first, second.bytes());
    file.assertHasNoWorkingSeal("Block group 1");

    CLUSTER.hadoopEc(0, "seal", file.name());
    assertThat(dropDeadSeals()).isOne();
    file.assertSealWorks();
  }

  @Test
  void snapshotKeepsSealAliveAndOlderOneBorrowsTheLiveKey() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.SD, new Path("/a/file"), 100_000);
    Path directory = file.path().getParent();
    fs.allowSnapshot(directory);
    fs.createSnapshot(directory, "older");
    CLUSTER.hadoopEc(0, "seal", "/a");
    fs.createSnapshot(directory, "newer");
    TestFile older = file.at(new Path("/a/.snapshot/older/file"));
    TestFile newer = file.at(new Path("/a/.snapshot/newer/file"));
    older.assertSealWorks();

    fs.delete(file.path(), false);
    assertThat(dropDeadSeals()).isZero();
    newer.assertSealWorks();
    older.assertHasNoWorkingSeal("It has no seal");
    Disks.corrupt(newer.blocks(0).get(0), 5);
    assertThat(CLUSTER.hadoopEc(0, "scrub", "--repair", newer.name())).contains("1 healed");

    fs.deleteSnapshot(directory, "newer");
    fs.deleteSnapshot(directory, "older");
    assertThat(new SealSweep(CLUSTER.site(), Duration.ofHours(1)))
        .satisfies(
            sweep -> assertThat(sweep.run() + sweep.run()).as("within the grace period").isZero());
    assertThat(dropDeadSeals()).isOne();
    assertThat(CLUSTER.seals()).isEmpty();
  }

  @Test
  void encryptionZoneIsSealedAndHealedAsCiphertext() throws Exception {
    DFSTestUtil.createKey("zone-key", cluster.hadoop(), cluster.conf());
    fs.getClient().setKeyProvider(cluster.hadoop().getNamesystem().getProvider());
    fs.mkdirs(new Path("/zone"));
    fs.createEncryptionZone(new Path("/zone"), "zone-key");
    TestFile file = sealed("/zone/file", 3_000_000);
    assertThat(Files.readAllBytes(file.blocks(0).get(0).file()))
        .isNotEqualTo(Arrays.copyOf(file.bytes(), 1 << 20));

    for (StoredBlock block : file.blocks(0, 1, 2, 6)) {
      Disks.corrupt(block, 7000);
    }
    file.assertEveryReaderGets(7000);
    try (HdfsDataInputStream in = (HdfsDataInputStream) fs.open(file.path())) {
      assertThat(in.getVisibleLength()).isEqualTo(3_000_000);
    }
    CLUSTER.hadoopEc(0, "scrub", "--repair", "/zone");
    try (DistributedFileSystem stock = cluster.newStockClient()) {
      stock.getClient().setKeyProvider(cluster.hadoop().getNamesystem().getProvider());
      file.assertReadsRight(stock);
    }
  }

  @Test
  void missingSealIsNoticedAndMadeAgain() throws IOException {
    TestFile file = sealed("/a/file", 100_000);
    fs.delete(CLUSTER.seals().get(0), false);
    file.assertReadsRight();
    file.assertHasNoWorkingSeal("Its seal cannot be used: it is missing");
    assertResealed(file, "it is missing");
  }

  @ParameterizedTest
  @CsvSource({
    "0, does not start as a seal",
    "7, format version 254",
    "10, record 0",
    "5000, record 1"
  })
  void sealWithOtherBytesIsNeverUsedAndIsMadeAgain(int offset, String cause) throws IOException {
    TestFile file = sealed("/a/file", 100_000);
    Path seal = CLUSTER.seals().get(0);
    byte[] bytes = DFSTestUtil.readFileAsBytes(fs, seal);
    bytes[offset] ^= (byte) 0xFF;
    DFSTestUtil.writeFile(fs, seal, bytes);
    file.assertHasNoWorkingSeal(cause);
    assertResealed(file, cause);
  }

  @Test
  void sealWithOneRottenReplicaIsMadeAgain() throws IOException {
    TestFile file = sealed("/a/file", 100_000);
    List<StoredBlock> replicas = cluster.replicas(CLUSTER.seals().get(0));
    assertThat(replicas).hasSize(3);
    Disks.corrupt(replicas.get(2), 5000);
    assertThat(CLUSTER.hadoopEc(0, "scrub", "--repair", file.name()))
        .contains("bad-seal", "is damaged", "1 healed");
    assertThat(dropDeadSeals()).isOne();
    file.assertSealWorks();
  }

  /** The NameNode lists a deleted replica until its node reports the deletion. */
  @ParameterizedTest
  @CsvSource({"1, 0, 1 healthy", "2, 1, bad-seal"})
  void deletedReplicaOfSealIsDamageOnlyIfItWasNotSurplus(int deleted, int status, String report)
      throws IOException {
    TestFile file = sealed("/a/file", 100_000);
    Path seal = CLUSTER.seals().get(0);
    fs.setReplication(seal, (short) 4);
    LocalCluster.await("a fourth replica", () -> cluster.replicas(seal).size() == 4);
    List<StoredBlock> victims = cluster.replicas(seal).subList(0, deleted);
    cluster.hadoop().getDataNodes().forEach(DataNodeTestUtils::pauseIBR);
    try {
      cluster.delete(seal, victims);
      assertThat(CLUSTER.hadoopEc(status, "scrub", file.name())).contains(report);
      assertThat(fs.getFileBlockLocations(seal, 0, 1)[0].getNames()).hasSize(4);
    } finally {
      cluster.hadoop().getDataNodes().forEach(DataNodeTestUtils::resumeIBR);
    }
  }

  @Test
  void changedOrMadeUpKeysOpenNothingAndAreCleared() throws IOException {
    TestFile file = sealed("/a/file", 100_000);
    String name = fs.listXAttrs(file.path()).get(0);
    byte[] key = fs.getXAttr(file.path(), name);
    fs.setXAttr(file.path(), "user.hadoop-ec.seal.ffffffffffffffffffffffff", key);
    fs.setXAttr(file.path(), "user.hadoop-ec.seal.../../etc", new byte[] {1});
    key[key.length - 1] ^= 1;
    fs.setXAttr(file.path(), name, key);
    file.assertHasNoWorkingSeal("its key was changed");
    assertResealed(file, "its key was changed");
    assertThat(fs.listXAttrs(file.path())).hasSize(1);
  }

  private void assertResealed(TestFile file, String cause) throws IOException {
    assertThat(CLUSTER.hadoopEc(1, "scrub", file.name())).contains("bad-seal", cause);
    assertThat(CLUSTER.hadoopEc(0, "scrub", "--repair", file.name())).contains("1 healed");
    assertThat(CLUSTER.hadoopEc(0, "scrub", file.name())).contains("1 healthy");
    file.assertSealWorks();
  }
}
