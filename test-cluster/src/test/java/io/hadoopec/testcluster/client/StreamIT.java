package io.hadoopec.testcluster.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.client.ReadSettings;
import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.recovery.Recovery;
import io.hadoopec.internal.seal.SealSpec;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.JavaCommand;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.SlowNodes;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.Stall;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileRange;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSStripedInputStream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.client.HdfsDataInputStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.test.GenericTestUtils.LogCapturer;
import org.apache.hadoop.test.MetricsAsserts;
import org.apache.hadoop.util.VersionInfo;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/** Our stream of striped files: its bytes, its traffic, and what it does beside a slow node. */
class StreamIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(directory -> new LocalCluster(settings(), directory, 9));

  private static final int MIB = 1 << 20;

  private final LocalCluster cluster = CLUSTER.get();

  private static Configuration settings() {
    Configuration site = ClusterExtension.withBlockTokens();
    site.setInt(DFSConfigKeys.DFS_NAMENODE_MIN_BLOCK_SIZE_KEY, 0);
    return site;
  }

  /** The JVM would remember the nodes that an earlier test has slowed. */
  @BeforeEach
  void forgetSlowNodes() throws ReflectiveOperationException {
    Class<?> hedging = Class.forName("io.hadoopec.internal.client.Hedging");
    ((Map<?, ?>) FieldUtils.readStaticField(hedging, "BY_BLOCK_POOL", true)).clear();
  }

  private FileSystem client(String setting, String value) throws IOException {
    Configuration conf = new Configuration(cluster.conf());
    conf.set(setting, value);
    return FileSystem.newInstance(conf);
  }

  private static long counter(String name) {
    return MetricsAsserts.getLongCounter(name, MetricsAsserts.getMetrics("HadoopEc"));
  }

  private static long fetched(FSDataInputStream in) {
    return ((HdfsDataInputStream) in).getReadStatistics().getTotalBytesRead();
  }

  /** In steps that fit no cell. */
  private static void assertScans(TestFile file, FSDataInputStream in) throws IOException {
    byte[] step = new byte[10_001];
    for (int at = (int) in.getPos(), count; (count = in.read(step)) > 0; at += count) {
      assertThat(Arrays.mismatch(step, 0, count, file.bytes(), at, at + count)).isEqualTo(-1);
    }
    assertThat(in.getPos()).isEqualTo(file.bytes().length);
  }

  static Stream<Named<ErasureCodingPolicy>> layouts() {
    return Stream.of(Policies.RS_6_3, Codecs.get("less-rows").policies().get(0))
        .map(policy -> Named.of(policy.getName(), policy));
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void anyMixOfCallsGivesTheRightBytesAsDamageGrows(ErasureCodingPolicy usual) throws IOException {
    int cell = 96 << 10;
    TestFile file =
        TestFile.write(
            cluster, Policies.withCell(usual, cell), new Path("/a/file"), 5_000_001, 4 * cell);
    List<StoredBlock> blocks = cluster.blocks(file.path());
    try (Closeable held = CLUSTER.holdRebuilds();
        FSDataInputStream in = cluster.fs().open(file.path())) {
      RandomReads reads = new RandomReads(file, in, 1);
      reads.make(150);
      for (StoredBlock block : blocks.subList(0, 18)) {
        Disks.corrupt(block.file(), 40_000L * block.index() + 700, 1500);
      }
      reads.make(150);
      Disks.truncate(blocks.get(9 + 4), 170_000);
      cluster.delete(file.path(), blocks.subList(0, 1));
      reads.make(150);
      cluster.stop(blocks.get(2).node());
      reads.make(150);
    }
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void scanFetchesEachByteOnceWithNodesDownToo(ErasureCodingPolicy policy) throws IOException {
    TestFile file = TestFile.write(cluster, policy, new Path("/a/file"), 18 * MIB, 4 * MIB);
    for (List<StoredBlock> lost : List.of(List.<StoredBlock>of(), file.blocks(2, 5))) {
      cluster.stop(lost);
      long before = cluster.meters().bytesSent();
      try (FSDataInputStream in = cluster.fs().open(file.path())) {
        assertScans(file, in);
        assertThat(fetched(in)).isBetween(18L * MIB, 18L * MIB + (lost.isEmpty() ? 0 : MIB / 2));
      }
      try (FSDataInputStream in = cluster.fs().open(file.path())) {
        in.readFully(0, new byte[18 * MIB]);
        assertThat(fetched(in)).isEqualTo(18L * MIB);
      }
      assertThat(cluster.meters().bytesSent() - before).isBetween(36L * MIB, 37L * MIB);
    }
  }

  @Test
  void smallReadThatNeedsTheSealFetchesOneSectorStripe() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.SD, 12 * MIB);
    CLUSTER.hadoopEc(0, "seal", "/");
    for (StoredBlock block : file.blocks(0, 3, 7)) {
      Disks.corrupt(block, 300_000);
    }
    int rows = SealSpec.of(Policies.SD, null).code().r();
    try (FSDataInputStream in = cluster.fs().open(file.path())) {
      byte[] small = new byte[100];
      in.readFully(299_950, small);
      assertThat(small).isEqualTo(Arrays.copyOfRange(file.bytes(), 299_950, 300_050));
      assertThat(fetched(in)).isBetween(rows * 8 * 512L, (rows + 3) * 8 * 512L);
    }
  }

  @Test
  void nodesThatHangUpOnAnIdleStreamAreAskedAgain() throws Exception {
    TestFile file = TestFile.write(cluster, Policies.RS_3_2, new Path("/a/f"), 48 * MIB, 16 * MIB);
    cluster.stop(file.blocks(3, 4));
    try (FSDataInputStream in = cluster.fs().open(file.path())) {
      in.readNBytes(MIB);
      for (DataNode node : cluster.hadoop().getDataNodes()) {
        MethodUtils.invokeMethod(node.getXferServer(), true, "closeAllPeers");
      }
      assertScans(file, in);
    }
  }

  @Test
  void rangeThatIsLostFailsAloneAndIgnoringChecksumsGivesWhatIsThere() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.RS_3_2, 3 * MIB);
    for (StoredBlock block : file.blocks(0, 3, 4)) {
      Disks.corrupt(block, 5000);
    }
    List<FileRange> ranges =
        Stream.of(0, 4096, 8192, 2 * MIB).map(at -> FileRange.createFileRange(at, 4096)).toList();
    try (FSDataInputStream in = cluster.fs().open(file.path())) {
      in.readVectored(ranges, ByteBuffer::allocateDirect);
    }
    assertThatThrownBy(ranges.get(1).getData()::join).hasMessageContaining("3 missing blocks");
    for (FileRange range : List.of(ranges.get(0), ranges.get(2), ranges.get(3))) {
      assertThat(range.getData().join())
          .isEqualTo(ByteBuffer.wrap(file.bytes(), (int) range.getOffset(), 4096));
    }
    try (FileSystem fs = FileSystem.newInstance(cluster.conf())) {
      fs.setVerifyChecksum(false);
      file.bytes()[5000] ^= (byte) 0xFF;
      file.assertReadsRight(fs);
    }
  }

  @ParameterizedTest
  @CsvSource({"true, true", "false, false"})
  void readsGoAroundNodesThatStall(boolean isPositional, boolean hasBegun) throws IOException {
    TestFile file = TestFile.write(cluster, Policies.RS_6_3, new Path("/a/f"), 12 * MIB, 4 * MIB);
    long hedged = counter("HedgedReads");
    try (FileSystem fs = client(ReadSettings.HEDGE_AFTER, "1s");
        Stall stall = new Stall(cluster, file.blocks(1, 6), hasBegun);
        FSDataInputStream in = fs.open(file.path())) {
      if (isPositional) {
        byte[] all = new byte[12 * MIB];
        in.readFully(0, all);
        assertThat(Arrays.mismatch(all, file.bytes())).isEqualTo(-1);
      } else {
        assertScans(file, in);
      }
      stall.awaitReads(2);
    }
    assertThat(counter("HedgedReads")).isGreaterThanOrEqualTo(hedged + 2);
  }

  /** Hadoop's client would never look at that parity. */
  @ParameterizedTest
  @MethodSource("layouts")
  void wrongParityUnderAGoodChecksumIsNotDecodedFrom(ErasureCodingPolicy policy) throws Exception {
    TestFile file = TestFile.write(cluster, policy, 6 * MIB);
    Disks.forge(file.blocks(6).get(0), 5000);
    LogCapturer log = LogCapturer.captureLogs(LoggerFactory.getLogger(Recovery.class));
    try (FileSystem fs = client(ReadSettings.HEDGE_AFTER, "1s");
        FSDataInputStream in = fs.open(file.path())) {
      FutureTask<byte[]> read = new FutureTask<>(in::readAllBytes);
      try (Stall stall = new Stall(cluster, file.blocks(1), false)) {
        new Thread(read).start();
        LocalCluster.await(
            "a verdict", () -> read.isDone() || log.getOutput().contains("disagree"));
      }
      assertThat(Arrays.mismatch(read.get(), file.bytes())).isEqualTo(-1);
      assertThat(log.getOutput()).contains("disagree", "scrub --repair");
    } finally {
      log.stopCapturing();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void readWaitsForANodeIfHedgingIsOffOrNoBlockIsLeftToCheckIt(boolean hedges) throws Exception {
    TestFile file = TestFile.write(cluster, hedges ? Policies.XOR : Policies.RS_3_2, 3 * MIB);
    Configuration conf = new Configuration(cluster.conf());
    conf.setBoolean(ReadSettings.HEDGE, hedges);
    conf.set(ReadSettings.HEDGE_AFTER, "1ms");
    long hedged = counter("HedgedReads");
    try (FileSystem fs = FileSystem.newInstance(conf);
        FSDataInputStream in = fs.open(file.path())) {
      FutureTask<byte[]> read = new FutureTask<>(in::readAllBytes);
      try (Stall stall = new Stall(cluster, file.blocks(1), false)) {
        new Thread(read).start();
        stall.awaitReads(1);
        assertThatThrownBy(() -> read.get(300, TimeUnit.MILLISECONDS))
            .isInstanceOf(TimeoutException.class);
      }
      assertThat(Arrays.mismatch(read.get(), file.bytes())).isEqualTo(-1);
    }
    assertThat(counter("HedgedReads")).isEqualTo(hedged);
  }

  @Test
  void clusterThatIsSlowAllOverIsReadAsItIs() throws IOException {
    Assumptions.assumeFalse(VersionInfo.getVersion().startsWith("3.3."), "It cannot slow reads");
    TestFile file = TestFile.write(cluster, Policies.RS_6_3, 6 * MIB);
    long hedged = counter("HedgedReads");
    try (FileSystem fs = client(ReadSettings.HEDGE_AFTER, "100ms");
        SlowNodes all = new SlowNodes(cluster, cluster.runningNodes(), Duration.ofSeconds(1));
        FSDataInputStream in = fs.open(file.path())) {
      for (int at : new int[] {0, MIB}) {
        byte[] small = new byte[4096];
        in.readFully(at, small);
        assertThat(small).isEqualTo(Arrays.copyOfRange(file.bytes(), at, at + 4096));
      }
      assertThat(fetched(in)).isEqualTo(2 * 4096);
    }
    assertThat(counter("HedgedReads")).isEqualTo(hedged);
  }

  @Test
  void nodeThatHadoopsDetectorHasDroppedIsReadAgain() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.RS_3_2, 3 * MIB);
    DatanodeInfo node = file.blocks(1).get(0).node();
    Configuration conf = new Configuration(cluster.conf());
    conf.setBoolean(HdfsClientConfigKeys.DFS_CLIENT_DEAD_NODE_DETECTION_ENABLED_KEY, true);
    conf.set(HdfsClientConfigKeys.DFS_CLIENT_CONTEXT, "detecting");
    byte[] small = new byte[4096];
    try (DistributedFileSystem fs = (DistributedFileSystem) FileSystem.newInstance(conf);
        FSDataInputStream longLived = fs.open(file.path());
        Closeable held = CLUSTER.holdRebuilds()) {
      MiniDFSCluster.DataNodeProperties stopped;
      try (FSDataInputStream finder = fs.open(file.path())) {
        stopped = cluster.hadoop().stopDataNode(node.getXferAddr());
        cluster.hadoop().setDataNodeDead(node);
        finder.readFully(MIB, small);
        LocalCluster.await(
            "the detector", () -> fs.getClient().getDeadNodeDetector().isDeadNode(node));
        longLived.readFully(MIB, small);
        assertThat(fetched(longLived)).isEqualTo(3 * 4096);
      }
      cluster.hadoop().restartDataNode(stopped, true);
      cluster.hadoop().waitActive();

      longLived.readFully(MIB, small);

      assertThat(small).isEqualTo(Arrays.copyOfRange(file.bytes(), MIB, MIB + 4096));
      assertThat(fetched(longLived)).isEqualTo(4 * 4096);
    } finally {
      // On its old port, a node's metrics stay those of its earlier life.
      cluster.stop(node);
    }
  }

  @Test
  void oneSettingGivesHadoopsStreamBackWhereThatCanServe() throws IOException {
    TestFile bytewise = TestFile.write(cluster, Policies.SD, 1000);
    TestFile rows = TestFile.write(cluster, Policies.ROTATED_RS_ROWS, 1000);
    try (FileSystem fs = client(ReadSettings.STOCK_STREAM, "true");
        FSDataInputStream hadoops = fs.open(bytewise.path());
        FSDataInputStream ours = fs.open(rows.path())) {
      assertThat(hadoops.getWrappedStream()).isExactlyInstanceOf(DFSStripedInputStream.class);
      assertThat(ours.getWrappedStream()).isNotExactlyInstanceOf(DFSStripedInputStream.class);
    }
    Map<String, String> misspelt =
        Map.of(
            ReadSettings.STOCK_STREAM, "yes",
            ReadSettings.HEDGE, "of",
            ReadSettings.HEDGE_AFTER, "0.1s",
            ReadSettings.HEDGE_SHARE, "NaN");
    for (Map.Entry<String, String> setting : misspelt.entrySet()) {
      try (FileSystem fs = client(setting.getKey(), setting.getValue())) {
        assertThatThrownBy(() -> fs.open(rows.path()))
            .isInstanceOf(IOException.class)
            .hasMessageContainingAll(setting.getKey(), setting.getValue(), "must be");
      }
    }
  }

  /** With a block lost, most of them find no room in the pool for a stripe. */
  @ParameterizedTest
  @CsvSource({"false, 0", "false, 2", "true, 2"})
  @Tag("long")
  void twoHundredStreamsReadInTurnsInHalfAGib(boolean hasRows, int lost) throws IOException {
    ErasureCodingPolicy policy = hasRows ? Policies.ROTATED_RS_ROWS : Policies.RS_6_3;
    TestFile file = TestFile.write(cluster, policy, 9 * MIB);
    cluster.stop(file.blocks(1, 2).subList(0, lost));
    try (Jvm client =
        new JavaCommand()
            .with("-Xmx512m", "-XX:+UseG1GC")
            .start(ManyStreams.class, cluster.uri() + file.name(), "200")) {
      assertThat(client.awaitExit(0)).contains(ManyStreams.success(file.bytes()));
    }
  }
}
