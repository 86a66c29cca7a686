package io.hadoopec.testcluster.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.hadoopec.internal.hadoop.StripedCreate;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.security.PrivilegedExceptionAction;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Options.ChecksumOpt;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSOutputStream;
import org.apache.hadoop.hdfs.DFSStripedOutputStream;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.util.DataChecksum;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Our client's striped writer beside Hadoop's own. */
@Tag("long")
class WriterIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER = new ClusterExtension(settings(), SmallFiles.DATA_NODES);

  private static final int CELL = SmallFiles.CELL;
  private static final Path DIRECTORY = new Path("/a");
  private static final Path OURS = new Path("/a/ours");
  private static final Path THEIRS = new Path("/a/theirs");

  private final LocalCluster cluster = CLUSTER.get();
  private DistributedFileSystem fs;
  private DistributedFileSystem stock;

  private static Configuration settings() {
    Configuration site = ClusterExtension.shippedSettings();
    site.setLong(DFSConfigKeys.DFS_NAMENODE_MIN_BLOCK_SIZE_KEY, 0);
    site.setLong(DFSConfigKeys.DFS_BLOCK_SIZE_KEY, 2 * CELL);
    site.set(FsPermission.UMASK_LABEL, "027");
    return site;
  }

  @BeforeEach
  void connect() throws IOException {
    fs = cluster.fs();
    stock = cluster.newStockClient();
    use(SmallFiles.ROWS);
  }

  @AfterEach
  void disconnect() throws IOException {
    stock.close();
  }

  private void use(ErasureCodingPolicy policy) throws IOException {
    LocalCluster.enable(fs, policy);
    fs.mkdirs(DIRECTORY);
    fs.setErasureCodingPolicy(DIRECTORY, policy.getName());
  }

  private static byte[] random(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  private static void assertIsOurs(FSDataOutputStream out) {
    assertThat(out.getWrappedStream())
        .isInstanceOf(DFSStripedOutputStream.class)
        .isNotExactlyInstanceOf(DFSStripedOutputStream.class);
  }

  private List<String> onDisk(Path file) throws IOException {
    cluster.awaitReported(file);
    List<String> digests = new ArrayList<>();
    for (StoredBlock block : cluster.blocks(file)) {
      digests.add(Disks.digest(block.file()) + " " + Disks.digest(Disks.checksums(block)));
    }
    return digests;
  }

  /** Long files come first, so that the pool's buffers are not zero where short ones are padded. */
  @Test
  void blocksAndTheirChecksumsAreHadoopsAtEveryKindOfLength() throws IOException {
    int[] lengths = {
      13 * CELL + 777,
      6 * CELL + 1,
      6 * CELL,
      4 * CELL - 1,
      3 * CELL + 9000,
      3 * CELL,
      3 * CELL - 1,
      CELL + 1,
      CELL,
      9 * 512,
      513,
      1
    };
    for (ErasureCodingPolicy policy : List.of(SmallFiles.ROWS, SmallFiles.SD)) {
      use(policy);
      for (int length : lengths) {
        DFSTestUtil.writeFile(stock, THEIRS, random(length));
        try (FSDataOutputStream out = fs.create(OURS)) {
          assertIsOurs(out);
          out.write(random(length), 0, length / 3);
          out.flush();
          out.write(random(length), length / 3, length - length / 3);
        }
        assertThat(onDisk(OURS)).as("%d bytes", length).isNotEmpty().isEqualTo(onDisk(THEIRS));
      }
    }
  }

  @Test
  void everyOptionOfCreateHasHadoopsEffect() throws IOException {
    LocalCluster.enable(fs, SmallFiles.SD);
    InetSocketAddress favored = cluster.hadoop().getDataNodes().get(0).getXferAddress();
    List<List<Object>> effects = new ArrayList<>();
    for (DistributedFileSystem client : List.of(stock, fs)) {
      Path path = new Path("/new" + effects.size() + "/file");
      try (OutputStream out =
          client
              .createFile(path)
              .recursive()
              .permission(new FsPermission("777"))
              .blockSize(4 * CELL)
              .checksumOpt(new ChecksumOpt(DataChecksum.Type.CRC32, 1024))
              .ecPolicyName(SmallFiles.SD.getName())
              .storagePolicyName("ONE_SSD")
              .favoredNodes(new InetSocketAddress[] {favored})
              .build()) {
        out.write(random(7 * CELL));
      }
      HdfsFileStatus file = fs.getClient().getFileInfo(path.toString());
      effects.add(
          List.of(
              file.getPermission(),
              file.getBlockSize(),
              file.getErasureCodingPolicy(),
              file.getStoragePolicy(),
              onDisk(path),
              cluster.blocks(path).stream()
                  .anyMatch(block -> block.node().getXferPort() == favored.getPort())));
    }
    assertThat(effects.get(1)).contains(new FsPermission("750")).isEqualTo(effects.get(0));
  }

  @Test
  void fileContextWritesThroughItAndClosingTheClientClosesTheFile() throws IOException {
    byte[] bytes = random(4 * CELL + 5);
    FileContext context = FileContext.getFileContext(cluster.uri(), cluster.conf());
    try (FSDataOutputStream out = context.create(OURS, EnumSet.of(CreateFlag.CREATE))) {
      assertIsOurs(out);
      out.write(bytes);
    }
    assertThat(fs.getFileStatus(OURS).getPermission()).isEqualTo(new FsPermission("640"));
    assertThat(DFSTestUtil.readFileAsBytes(stock, OURS)).isEqualTo(bytes);

    try (FileSystem other = FileSystem.newInstance(cluster.uri(), cluster.conf())) {
      other.create(THEIRS).write(bytes);
      assertThat(((DistributedFileSystem) other).getClient().getLeaseRenewer().isRunning())
          .isTrue();
    }
    assertThat(fs.isFileClosed(THEIRS)).isTrue();
    assertThat(DFSTestUtil.readFileAsBytes(stock, THEIRS)).isEqualTo(bytes);
  }

  private static List<Class<?>> refusals(FileSystem client) {
    List<Class<?>> refusals = new ArrayList<>();
    for (String path : List.of("/a/ours", "/a/full/file", "/a/closed/file", "/a/none/file")) {
      refusals.add(
          catchThrowable(() -> client.createFile(new Path(path)).overwrite(false).build())
              .getClass());
    }
    return refusals;
  }

  @Test
  void refusalsAreThrownAsHadoopThrowsThem() throws Exception {
    fs.setPermission(new Path("/"), new FsPermission("755"));
    fs.setPermission(DIRECTORY, new FsPermission("777"));
    fs.create(OURS).close();
    for (String name : List.of("/a/full", "/a/closed")) {
      fs.mkdirs(new Path(name));
      fs.setPermission(new Path(name), new FsPermission(name.equals("/a/full") ? "777" : "755"));
    }
    fs.setQuota(new Path("/a/full"), 1, HdfsConstants.QUOTA_DONT_SET);
    UserGroupInformation.createUserForTesting("ann", new String[] {"staff"})
        .doAs(
            (PrivilegedExceptionAction<Void>)
                () -> {
                  try (FileSystem hadoops = cluster.newStockClient();
                      FileSystem ours = FileSystem.newInstance(cluster.uri(), cluster.conf())) {
                    assertThat(refusals(ours)).doesNotHaveDuplicates().isEqualTo(refusals(hadoops));
                  }
                  return null;
                });
  }

  /** As when the directory loses its policy between the client's check and the create. */
  @Test
  void fileThatTurnsOutReplicatedGetsHadoopsStream() throws IOException {
    try (DFSOutputStream out =
        StripedCreate.create(
            fs.getClient(),
            "/plain",
            FsPermission.getFileDefault(),
            EnumSet.of(CreateFlag.CREATE),
            false,
            (short) 3,
            CELL,
            null,
            null,
            null,
            null,
            null)) {
      assertThat(out).isExactlyInstanceOf(DFSOutputStream.class);
      out.write(random(CELL + 1));
    }
    assertThat(DFSTestUtil.readFileAsBytes(stock, new Path("/plain"))).isEqualTo(random(CELL + 1));
  }

  @Test
  void writeOutlivesTheNodesOfADataBlockAndOfAParityBlock() throws IOException {
    TestFile file = new TestFile(cluster, SmallFiles.ROWS, OURS, random(10 * CELL + 777));
    try (FSDataOutputStream out = fs.create(OURS, true, 4096, (short) 1, SmallFiles.BLOCK_SIZE)) {
      out.write(file.bytes(), 0, 7 * CELL);
      LocatedStripedBlock group =
          (LocatedStripedBlock) fs.getClient().getLocatedBlocks(file.name(), 0).get(0);
      cluster.stop(group.getLocations()[0]);
      cluster.stop(group.getLocations()[3]);
      out.write(file.bytes(), 7 * CELL, 3 * CELL + 777);
    }
    file.assertReadsRight();
  }
}
