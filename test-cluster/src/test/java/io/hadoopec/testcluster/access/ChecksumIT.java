package io.hadoopec.testcluster.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.FileChecksum;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.apache.hadoop.test.MetricsAsserts;
import org.apache.hadoop.tools.DistCp;
import org.apache.hadoop.util.ToolRunner;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Every expected value is that of Hadoop's own client, while the file is healthy. */
@Tag("long")
class ChecksumIT {
  @RegisterExtension static final ClusterExtension CLUSTER = new ClusterExtension(settings());

  private static final String MODE = "dfs.checksum.combine.mode";
  private static final List<String> MODES = List.of("MD5MD5CRC", "COMPOSITE_CRC");
  private static final int CELL = SmallFiles.CELL;
  private static final int BLOCK = 2 * CELL;
  private static final long ALL = Long.MAX_VALUE;

  private final LocalCluster cluster = CLUSTER.get();
  private Closeable heldRebuilds;

  private static Configuration settings() {
    Configuration site = ClusterExtension.withBlockTokens();
    site.setLong(DFSConfigKeys.DFS_NAMENODE_MIN_BLOCK_SIZE_KEY, 0);
    String keys = "target/checksum-keys-" + ProcessHandle.current().pid() + ".jks";
    site.set(
        CommonConfigurationKeysPublic.HADOOP_SECURITY_KEY_PROVIDER_PATH,
        "jceks://file" + java.nio.file.Path.of(keys).toAbsolutePath());
    return site;
  }

  @BeforeEach
  void holdRebuilds() {
    heldRebuilds = CLUSTER.holdRebuilds();
  }

  @AfterEach
  void allowRebuilds() throws IOException {
    heldRebuilds.close();
  }

  /** With pairs of a setting and its value. */
  private Configuration conf(String... settings) {
    Configuration conf = new Configuration(cluster.conf());
    for (int i = 0; i < settings.length; i += 2) {
      conf.set(settings[i], settings[i + 1]);
    }
    return conf;
  }

  private FileSystem client(boolean isStock, String... settings) throws IOException {
    Configuration conf = conf(settings);
    if (isStock) {
      conf.set("fs.hdfs.impl", DistributedFileSystem.class.getName());
    }
    return FileSystem.newInstance(cluster.uri(), conf);
  }

  /** For each mode and length, the checksum with all that it says, or "none" or "failed". */
  private List<String> sums(boolean isStock, Path file, long... lengths) throws IOException {
    List<String> sums = new ArrayList<>();
    for (String mode : MODES) {
      try (FileSystem fs = client(isStock, MODE, mode)) {
        for (long length : lengths) {
          try {
            FileChecksum sum = fs.getFileChecksum(file, length);
            sums.add(sum == null ? "none" : sum + " " + sum.getChecksumOpt());
          } catch (IOException e) {
            sums.add("failed");
          }
        }
      }
    }
    return sums;
  }

  private List<String> byHadoop(Path file, long... lengths) throws IOException {
    List<String> sums = sums(true, file, lengths);
    assertThat(sums).hasSize(2 * lengths.length).doesNotContain("failed", "none");
    return sums;
  }

  private List<String> ours(Path file, long... lengths) throws IOException {
    return sums(false, file, lengths);
  }

  private void lose(TestFile file, int... indexes) throws IOException {
    for (int index : indexes) {
      cluster.delete(
          file.path(),
          cluster.blocks(file.path()).stream().filter(block -> block.index() == index).toList());
    }
  }

  static Stream<Named<ErasureCodingPolicy>> policies() {
    ErasureCodingPolicy wide = new ErasureCodingPolicy(new ECSchema("less-rows", 10, 4), CELL);
    return Stream.concat(Policies.all(CELL).stream(), Stream.of(wide))
        .map(policy -> Named.of(policy.getName(), policy));
  }

  @ParameterizedTest
  @MethodSource("policies")
  void valueIsHadoopsWithUpToMBlocksLostAndHadoopsOwnIsNeverWrong(ErasureCodingPolicy policy)
      throws IOException {
    int stripe = policy.getNumDataUnits() * CELL;
    int group = 2 * stripe;
    int length = 2 * group + stripe + CELL + 777;
    TestFile file = TestFile.write(cluster, policy, new Path("/a/file"), length, BLOCK);
    long[] lengths = {
      1, 512, CELL, CELL + 1, stripe - 1, stripe + 513, group, group + 1, length - 1, length, ALL
    };
    List<String> expected = byHadoop(file.path(), lengths);
    assertThat(ours(file.path(), lengths)).isEqualTo(expected);

    long[] few = {CELL + 1, ALL};
    List<String> expectedOfFew = byHadoop(file.path(), few);
    for (int lost = 0; lost < policy.getNumParityUnits(); lost++) {
      lose(file, lost);
      assertThat(ours(file.path(), lengths)).as("%d lost", lost + 1).isEqualTo(expected);
      List<String> stock = sums(true, file.path(), few);
      for (int i = 0; i < stock.size(); i++) {
        assertThat(stock.get(i)).isIn(expectedOfFew.get(i), "failed");
      }
    }
  }

  @Test
  void healthyFileCostsOneCallToTheNameNodeAndNoneOfItsBytes() throws IOException {
    TestFile file = SmallFiles.writeTwoGroups(cluster, "/a/file");
    Path replicated = new Path("/replicated");
    DFSTestUtil.writeFile(cluster.fs(), replicated, file.bytes());
    for (Path path : List.of(file.path(), replicated)) {
      List<String> expected = byHadoop(path, ALL);
      long read = cluster.meters().counter("BytesRead");
      long calls = locationCalls();
      assertThat(ours(path, ALL)).isEqualTo(expected);
      assertThat(locationCalls() - calls).isEqualTo(MODES.size());
      assertThat(cluster.meters().counter("BytesRead")).isEqualTo(read);
    }
  }

  private static long locationCalls() {
    return MetricsAsserts.getLongCounter(
        "GetBlockLocations", MetricsAsserts.getMetrics("NameNodeActivity"));
  }

  @Test
  void sealGivesTheValueAndNoBlockIsReported() throws IOException {
    TestFile file = SmallFiles.writeTwoGroups(cluster, "/a/file");
    CLUSTER.hadoopEc(0, "seal", "/a");
    long[] lengths = {5100, CELL + 1, ALL};
    List<String> expected = byHadoop(file.path(), lengths);
    SmallFiles.rot(file, 0);
    assertThat(sums(true, file.path(), 5100))
        .as("Hadoop's, from a bad sector")
        .doesNotContainAnyElementsOf(expected);
    assertThat(ours(file.path(), lengths)).isEqualTo(expected);

    cluster.stop(file.blocks(1, 2));
    assertThat(ours(file.path(), lengths)).isEqualTo(expected);
    assertThat(cluster.hadoop().getNamesystem().getCorruptReplicaBlocks()).isZero();
    file.assertReadsRight();
  }

  @Test
  void fileContextAndDistCpWorkOnRowsWithTwoNodesDown(@TempDir java.nio.file.Path local)
      throws Exception {
    TestFile file = TestFile.write(cluster, SmallFiles.ROWS, new Path("/a/file"), 7 * CELL + 9);
    Path copy = new Path("/copies/file");
    cluster.fs().mkdirs(copy.getParent());
    // DistCp appends only if the target has the checksum of the source's prefix.
    DFSTestUtil.writeFile(cluster.fs(), copy, Arrays.copyOf(file.bytes(), CELL + 5));
    long id = cluster.fs().getClient().getFileInfo(copy.toString()).getFileId();
    List<FileChecksum> expected = new ArrayList<>();
    for (String mode : MODES) {
      try (FileSystem stock = client(true, MODE, mode)) {
        expected.add(stock.getFileChecksum(file.path()));
      }
    }
    cluster.stop(file.blocks(0, 1));

    for (int i = 0; i < MODES.size(); i++) {
      FileContext context = FileContext.getFileContext(cluster.uri(), conf(MODE, MODES.get(i)));
      assertThat(context.getFileChecksum(file.path())).isEqualTo(expected.get(i));
    }
    Configuration job = conf(MODE, "COMPOSITE_CRC", "fs.hdfs.impl.disable.cache", "true");
    job.set("mapreduce.jobtracker.staging.root.dir", local.resolve("staging").toString());
    job.set("mapreduce.cluster.local.dir", local.toString());
    job.setInt("mapreduce.client.completion.pollinterval", 100);
    String[] arguments = {"-update", "-append", "/a", "/copies"};
    assertThat(ToolRunner.run(job, new DistCp(job, null), arguments)).isZero();
    assertThat(DFSTestUtil.readFileAsBytes(cluster.fs(), copy)).isEqualTo(file.bytes());
    assertThat(cluster.fs().getClient().getFileInfo(copy.toString()).getFileId()).isEqualTo(id);
  }

  @Test
  void encryptionZoneHasTheChecksumOfItsStoredBytes() throws Exception {
    DFSTestUtil.createKey("zone-key", cluster.hadoop(), cluster.conf());
    cluster.fs().getClient().setKeyProvider(cluster.hadoop().getNamesystem().getProvider());
    cluster.fs().mkdirs(new Path("/zone"));
    cluster.fs().getClient().createEncryptionZone("/zone", "zone-key");
    TestFile file = TestFile.write(cluster, SmallFiles.ROWS, new Path("/zone/file"), 5 * CELL);
    List<String> expected = byHadoop(file.path(), 777, ALL);
    lose(file, 0, 2);

    assertThat(ours(file.path(), 777, ALL)).isEqualTo(expected);
    assertThat(ours(new Path("/.reserved/raw/zone/file"), 777, ALL)).isEqualTo(expected);
  }

  /** An append starts a group, with the settings of its own client. */
  @ParameterizedTest
  @CsvSource({
    "CRC32C, 512, CRC32C, 512, 0",
    "CRC32, 2048, CRC32, 2048, 0",
    "CRC32C, 512, CRC32C, 1024, 1",
    "CRC32C, 512, CRC32, 512, 2",
    "NULL, 512, NULL, 512, 2"
  })
  void appendedFileAndItsSnapshotFollowHadoopWhateverTheirCrcs(
      String type, String chunk, String laterType, String laterChunk, int modesWithoutValue)
      throws IOException {
    TestFile file = TestFile.write(cluster, SmallFiles.ROWS, new Path("/a/file"), 2 * CELL + 77);
    try (FileSystem fs = client(false, "dfs.checksum.type", type, "dfs.bytes-per-checksum", chunk);
        OutputStream out = fs.create(file.path())) {
      out.write(file.bytes());
    }
    cluster.fs().allowSnapshot(new Path("/a"));
    Path before = new Path(cluster.fs().createSnapshot(new Path("/a"), "before"), "file");
    try (FileSystem fs =
            client(false, "dfs.checksum.type", laterType, "dfs.bytes-per-checksum", laterChunk);
        OutputStream out =
            ((DistributedFileSystem) fs)
                .append(
                    file.path(), EnumSet.of(CreateFlag.APPEND, CreateFlag.NEW_BLOCK), 4096, null)) {
      out.write(file.bytes());
      assertThatThrownBy(() -> cluster.fs().getFileChecksum(file.path()))
          .hasMessageContaining("under construction");
    }
    cluster.awaitReported(file.path());
    List<String> expected = sums(true, file.path(), ALL);
    List<String> expectedBefore = sums(true, before, ALL);
    assertThat(expected).filteredOn(List.of("failed", "none")::contains).hasSize(modesWithoutValue);
    assertThat(ours(file.path(), ALL)).isEqualTo(expected);

    lose(file, 0, 1);
    assertThat(ours(file.path(), ALL)).isEqualTo(expected);
    assertThat(ours(before, ALL)).isEqualTo(expectedBefore);
    cluster.fs().deleteSnapshot(new Path("/a"), "before");
  }

  @Test
  void parityTellsTheKindOfCrcWhereNoDataBlockIsLeft() throws IOException {
    TestFile file = TestFile.write(cluster, SmallFiles.ROWS, new Path("/a/file"), CELL + 1);
    List<String> expected = byHadoop(file.path(), 0, 1, ALL);
    cluster.stop(file.blocks(0, 1));
    assertThat(ours(file.path(), 0, 1, ALL)).isEqualTo(expected);
  }

  @Test
  void damagedFileOfChecksumsIsNotBelieved() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    List<String> expected = byHadoop(file.path(), ALL);
    List<StoredBlock> blocks = file.blocks(0, 1);
    try (RandomAccessFile cut =
            new RandomAccessFile(Disks.checksums(blocks.get(0)).toFile(), "rw");
        RandomAccessFile retyped =
            new RandomAccessFile(Disks.checksums(blocks.get(1)).toFile(), "rw")) {
      cut.setLength(cut.length() - 8);
      // The type follows the version.
      retyped.seek(2);
      retyped.write(1);
    }
    assertThat(ours(file.path(), ALL)).isEqualTo(expected);
  }

  @Test
  void unreadableFileHasNoChecksum() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    cluster.stop(file.blocks(2, 3, 4));
    cluster.declareDead();
    assertThat(sums(true, file.path(), ALL))
        .as("Hadoop's, of the two blocks that are listed")
        .doesNotContain("failed");

    assertThatThrownBy(() -> cluster.fs().getFileChecksum(file.path()))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("/a/file")
        .hasMessageContaining("No checksum");
    assertThat(ours(file.path(), ALL)).containsExactly("failed", "failed");
  }

  @Test
  void emptyFileMissingFileAndBadLengthAreAsInHadoop() throws IOException {
    TestFile empty = TestFile.write(cluster, SmallFiles.ROWS, new Path("/a/empty"), 0);
    assertThat(ours(empty.path(), 0, ALL)).isEqualTo(byHadoop(empty.path(), 0, ALL));
    for (String path : List.of("/a/none", "/a")) {
      assertThatThrownBy(() -> cluster.fs().getFileChecksum(new Path(path)))
          .isInstanceOf(FileNotFoundException.class);
    }
    assertThatThrownBy(() -> cluster.fs().getFileChecksum(empty.path(), -1))
        .isInstanceOf(IllegalArgumentException.class);
  }
}
