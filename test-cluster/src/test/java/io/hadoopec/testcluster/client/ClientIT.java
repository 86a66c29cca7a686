package io.hadoopec.testcluster.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.hdfs.HadoopEcFileSystem;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSInputStream;
import org.apache.hadoop.hdfs.DFSStripedInputStream;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.HdfsDataInputStream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.server.namenode.FSNamesystem;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.apache.hadoop.io.erasurecode.ErasureCodeConstants;
import org.apache.hadoop.test.GenericTestUtils;
import org.apache.hadoop.test.GenericTestUtils.LogCapturer;
import org.apache.hadoop.test.MetricsAsserts;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** What our client costs, and what it leaves as it is. */
class ClientIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER = new ClusterExtension(ClusterExtension.shippedSettings());

  private final LocalCluster cluster = CLUSTER.get();

  @Test
  void healthyReadsMakeTheSameCallsAsHadoopsClient() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.SD, 14_000_000);
    CLUSTER.hadoopEc(0, "seal", "/");
    assertThat(cluster.fs()).isInstanceOf(HadoopEcFileSystem.class);
    try (DistributedFileSystem stock = cluster.newStockClient()) {
      assertThat(callsToRead(file, cluster.fs()))
          .containsExactly("cmd=open")
          .isEqualTo(callsToRead(file, stock));
    }
  }

  /** The NameNode's audit log has a line for each call about a path. */
  private static List<String> callsToRead(TestFile file, DistributedFileSystem fs)
      throws IOException {
    Logger log = LoggerFactory.getLogger(FSNamesystem.class.getName() + ".audit");
    LogCapturer audit = LogCapturer.captureLogs(log);
    GenericTestUtils.setLogLevel(log, Level.INFO);
    try {
      file.assertReadsRight(fs);
    } finally {
      audit.stopCapturing();
    }
    return Pattern.compile("cmd=\\S+")
        .matcher(audit.getOutput())
        .results()
        .map(MatchResult::group)
        .toList();
  }

  @Test
  void replicatedFilesGetHadoopsReaderAndAreStillReported() throws IOException {
    Path path = new Path("/replicated");
    DFSTestUtil.createFile(cluster.fs(), path, 10_000, (short) 1, 1);
    cluster.hadoop().corruptBlockOnDataNodes(DFSTestUtil.getFirstBlock(cluster.fs(), path));
    try (FSDataInputStream in = cluster.fs().open(path)) {
      assertThat(in).isExactlyInstanceOf(HdfsDataInputStream.class);
      assertThat(in.getWrappedStream())
          .isInstanceOf(DFSInputStream.class)
          .isNotInstanceOf(DFSStripedInputStream.class);
      assertThatThrownBy(in::read).isInstanceOf(IOException.class);
    }
    assertThat(cluster.hadoop().getNamesystem().getCorruptReplicatedBlocks()).isOne();
  }

  @Test
  void smallReadOfDamagedFileFetchesFewKib() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.SD, 12_000_000);
    for (StoredBlock block : file.blocks(0, 1, 2)) {
      Disks.corrupt(block, 100_000L * (block.index() + 1));
    }
    cluster.stop(file.blocks(5));
    try (FSDataInputStream in = cluster.fs().open(file.path())) {
      in.readFully(0, new byte[6 << 20]);
      long before = bytesRead();
      byte[] small = new byte[100];
      in.readFully(100_000, small);
      assertThat(small).isEqualTo(Arrays.copyOfRange(file.bytes(), 100_000, 100_100));
      assertThat(bytesRead() - before).isBetween(6L * 100, 16L << 10);
    }
  }

  @SuppressWarnings("deprecation")
  private static long bytesRead() {
    return FileSystem.getAllStatistics().stream()
        .mapToLong(FileSystem.Statistics::getBytesRead)
        .sum();
  }

  @Test
  void fileThatIsBeingWrittenShowsOnlyItsCompleteGroups() throws IOException {
    Path path = new Path("/open/file");
    TestFile file = TestFile.write(cluster, Policies.SD, path, 12 * TestFile.BLOCK_SIZE - 1000);
    try (FSDataOutputStream out =
        cluster.fs().create(path, true, 4096, (short) 1, TestFile.BLOCK_SIZE)) {
      out.write(file.bytes());
      LocalCluster.await("the first group", () -> cluster.fs().getFileStatus(path).getLen() > 0);
      try (DistributedFileSystem stock = cluster.newStockClient()) {
        LocalCluster.await(
            "Hadoop's client to see more",
            () -> visibleLength(stock, path) > 6 * TestFile.BLOCK_SIZE);
      }
      try (FSDataInputStream in = cluster.fs().open(path)) {
        assertThat(Arrays.mismatch(in.readAllBytes(), file.bytes()))
            .isEqualTo(6 * TestFile.BLOCK_SIZE);
        assertThat(in.read(6 * TestFile.BLOCK_SIZE, new byte[1], 0, 1)).isEqualTo(-1);
      }
    }
  }

  private static long visibleLength(DistributedFileSystem fs, Path path) throws IOException {
    try (HdfsDataInputStream in = (HdfsDataInputStream) fs.open(path)) {
      return in.getVisibleLength();
    }
  }

  @Test
  void fileContextReadsAroundBadSectorsAndTheyAreCounted() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.RS_3_2, 3_000_000);
    for (StoredBlock block : file.blocks(0, 1, 2)) {
      Disks.corrupt(block, 10_000L * (block.index() + 1));
    }
    long before =
        MetricsAsserts.getLongCounter("SectorsRecovered", MetricsAsserts.getMetrics("HadoopEc"));
    FileContext context = FileContext.getFileContext(cluster.conf());
    try (FSDataInputStream in = context.open(file.path())) {
      assertThat(Arrays.mismatch(in.readAllBytes(), file.bytes())).isEqualTo(-1);
    }
    MetricsAsserts.assertCounter(
        "SectorsRecovered", before + 3, MetricsAsserts.getMetrics("HadoopEc"));
    assertThat(context.listStatus(file.path().getParent()).next().getLen()).isEqualTo(3_000_000);
  }

  @Test
  void cellSizeThatDoesNotDivideTheBlockSizeIsRefusedAndChangesNothing() throws IOException {
    for (ErasureCodingPolicy policy : Policies.all(3 << 10)) {
      assertCreateIsRefused(policy, "cell size, 3072, does not divide the block size, 134217728");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "xor, 4, 2, m = 1",
    "rotated-rs, 6, 4, 2 <= m <= 3",
    "liber8tion, 9, 2, 1 <= k <= 8",
    "rotated-rs-rows, 6, 1, 2 <= m <= 3",
    "liber8tion-rows, 6, 3, m = 2",
    "gen-rdp-rows, 6, 2, m = 3"
  })
  void shapeThatItsCodeDoesNotAllowIsRefusedAndChangesNothing(
      String codec, int k, int m, String range) throws IOException {
    assertCreateIsRefused(new ErasureCodingPolicy(new ECSchema(codec, k, m), 1024), range);
  }

  @Test
  void policyOfSeventeenBlocksIsNotAdded() {
    for (ErasureCodingPolicy usual : Policies.all(1024)) {
      int m = usual.getNumParityUnits();
      ECSchema wide = new ECSchema(usual.getCodecName(), 17 - m, m);
      assertThatThrownBy(
              () -> LocalCluster.enable(cluster.fs(), new ErasureCodingPolicy(wide, 1024)))
          .hasMessageContaining("17 should not exceed maximum 16");
    }
  }

  /** By each way of creating a file. */
  private void assertCreateIsRefused(ErasureCodingPolicy policy, String cause) throws IOException {
    DistributedFileSystem fs = cluster.fs();
    Path directory = new Path("/" + policy.getName());
    Path old = new Path(directory, "old");
    DFSTestUtil.writeFile(fs, old, "old bytes");
    LocalCluster.enable(fs, policy);
    fs.setErasureCodingPolicy(directory, policy.getName());
    FileContext context = FileContext.getFileContext(cluster.conf());
    for (ThrowingCallable create :
        List.<ThrowingCallable>of(
            () -> fs.create(new Path(directory, "new")),
            () -> fs.create(new Path(directory, "sub/directory/new")),
            () -> fs.create(old, true),
            () -> fs.createFile(old).overwrite(true).append().build(),
            () -> context.create(old, EnumSet.of(CreateFlag.OVERWRITE)),
            () ->
                context.create(
                    new Path(directory, "new"), EnumSet.of(CreateFlag.CREATE, CreateFlag.APPEND)),
            () -> fs.createFile(new Path("/named")).ecPolicyName(policy.getName()).build(),
            () -> context.create(new Path(directory, "new"), EnumSet.of(CreateFlag.CREATE)))) {
      assertThatThrownBy(create).isInstanceOf(IOException.class).hasMessageContaining(cause);
    }
    assertThat(fs.listStatus(directory)).hasSize(1);
    assertThat(fs.exists(new Path("/named"))).isFalse();
    assertThat(DFSTestUtil.readFile(fs, old)).isEqualTo("old bytes");

    // Files that would not have the policy are none of its business.
    fs.createFile(old).replicate().build().close();
    Path plain = new Path(directory, "plain");
    fs.mkdirs(plain);
    fs.setErasureCodingPolicy(plain, ErasureCodeConstants.REPLICATION_POLICY_NAME);
    fs.create(new Path(plain, "file")).close();
  }

  @Test
  void streamNeverReadsFromFileThatTookItsPath() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.RS_3_2, new Path("/a/file"), 3_000_000);
    for (StoredBlock block : file.blocks(0, 1, 2)) {
      Disks.corrupt(block, 10_000L * (block.index() + 1));
    }
    try (FSDataInputStream in = cluster.fs().open(file.path())) {
      cluster.fs().rename(file.path(), new Path("/a/moved"));
      TestFile.write(cluster, Policies.RS_3_2, file.path(), 3_000_000);
      assertThat(Arrays.mismatch(in.readAllBytes(), file.bytes())).isEqualTo(-1);
    }
  }

  @Test
  void streamThatFailedWorksAgainWhenTheNodesAreBack() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.SD, 7_000_000);
    cluster.stop(file.blocks(0, 1, 2));
    try (FSDataInputStream in = cluster.fs().open(file.path())) {
      assertThatThrownBy(in::read)
          .isInstanceOf(IOException.class)
          .hasMessageContaining("cannot be reached");
      cluster.restartStopped();
      cluster.awaitReported(file.path());
      assertThat(Arrays.mismatch(in.readAllBytes(), file.bytes())).isEqualTo(-1);
    }
  }
}
