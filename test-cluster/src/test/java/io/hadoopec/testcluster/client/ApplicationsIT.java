package io.hadoopec.testcluster.client;

import static org.apache.hadoop.test.MetricsAsserts.getLongCounter;
import static org.apache.hadoop.test.MetricsAsserts.getMetrics;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.JavaCommand;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSInputStream;
import org.apache.hadoop.hdfs.DFSStripedInputStream;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.ReadStatistics;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.client.HdfsDataInputStream;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockIdManager;
import org.apache.hadoop.hdfs.server.blockmanagement.SequentialBlockIdGenerator;
import org.apache.hadoop.io.ElasticByteBufferPool;
import org.apache.hadoop.net.StandardSocketFactory;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.mockito.Mockito;

/** What applications do with Hadoop's client, they can do with ours. */
class ApplicationsIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(directory -> new LocalCluster(settings(), directory, 10));

  private static final int MIB = 1 << 20;

  private final LocalCluster cluster = CLUSTER.get();

  private static Configuration settings() throws IOException {
    Configuration site = ClusterExtension.shippedSettings();
    site.set(
        DFSConfigKeys.DFS_BLOCK_LOCAL_PATH_ACCESS_USER_KEY,
        UserGroupInformation.getCurrentUser().getShortUserName());
    site.setInt(DFSConfigKeys.DFS_NAMENODE_MIN_BLOCK_SIZE_KEY, 0);
    return site;
  }

  static Stream<Named<ErasureCodingPolicy>> layouts() {
    return Stream.of(Policies.RS_6_3, Policies.ROTATED_RS_ROWS)
        .map(policy -> Named.of(policy.getName(), policy));
  }

  /** HBase looks among the methods that the class itself declares. */
  @Test
  void hedgedReadMetricsAreFoundByReflection() throws Exception {
    for (Object owner : List.of(cluster.fs(), cluster.fs().getClient())) {
      Method method = owner.getClass().getDeclaredMethod("getHedgedReadMetrics");
      method.setAccessible(true);
      try (DistributedFileSystem stock = cluster.newStockClient()) {
        assertThat(method.invoke(owner)).isNotNull().isSameAs(stock.getHedgedReadMetrics());
      }
    }
  }

  @Test
  void wrappedStreamIsHadoopsTypeAndTheSameStream() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.RS_3_2, 3 * MIB);
    for (StoredBlock block : file.blocks(0, 1, 2)) {
      Disks.corrupt(block, 10_000L * (block.index() + 1));
    }
    try (FSDataInputStream in = cluster.fs().open(file.path())) {
      DFSInputStream wrapped = (DFSInputStream) in.getWrappedStream();
      assertThat(wrapped.getFileLength()).isEqualTo(3 * MIB);
      assertThat(wrapped.getAllBlocks()).hasSize(1);
      assertThat(wrapped.readNBytes(MIB)).isEqualTo(Arrays.copyOf(file.bytes(), MIB));
      assertThat(in.getPos()).isEqualTo(MIB);
      ByteBuffer pooled = in.read(new ElasticByteBufferPool(), 100);
      assertThat(pooled).isEqualTo(ByteBuffer.wrap(file.bytes(), MIB, 100));
      in.releaseBuffer(pooled);
    }
    try (DFSInputStream direct = cluster.fs().getClient().open(file.name())) {
      assertThat(Arrays.mismatch(direct.readAllBytes(), file.bytes())).isEqualTo(-1);
    }
  }

  /** Hadoop's native library is absent here, so this is the kind that needs no domain socket. */
  @ParameterizedTest
  @MethodSource("layouts")
  void localBlocksAreReadByShortCircuitAndCounted(ErasureCodingPolicy policy) throws IOException {
    TestFile striped = TestFile.write(cluster, policy, 6 * MIB);
    TestFile replicated = striped.at(new Path("/replicated"));
    DFSTestUtil.writeFile(cluster.fs(), replicated.path(), striped.bytes());
    Configuration conf = new Configuration(cluster.conf());
    conf.set(HdfsClientConfigKeys.DFS_CLIENT_CONTEXT, "short circuit");
    conf.setBoolean(HdfsClientConfigKeys.Read.ShortCircuit.KEY, true);
    conf.setBoolean(HdfsClientConfigKeys.DFS_CLIENT_USE_LEGACY_BLOCKREADERLOCAL, true);
    for (TestFile file : List.of(striped, replicated)) {
      try (FileSystem fs = FileSystem.newInstance(conf);
          FSDataInputStream in = fs.open(file.path())) {
        byte[] bytes = new byte[6 * MIB];
        in.readFully(0, bytes);
        assertThat(Arrays.mismatch(bytes, file.bytes())).isEqualTo(-1);
        assertThat(Arrays.mismatch(in.readAllBytes(), file.bytes())).isEqualTo(-1);
        ReadStatistics counts = ((DFSInputStream) in.getWrappedStream()).getReadStatistics();
        assertThat(counts.getTotalShortCircuitBytesRead()).isEqualTo(12 * MIB);
        assertThat(counts).isSameAs(((HdfsDataInputStream) in).getReadStatistics());
      }
    }
  }

  /** Spark charges a task with what its own thread has read. */
  @Test
  @SuppressWarnings("deprecation")
  void bytesThatAreReadAroundDamageAreCounted() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.RS_3_2, 3 * MIB);
    for (StoredBlock block : file.blocks(0, 1, 2)) {
      Disks.corrupt(block, 10_000L * (block.index() + 1));
    }
    FileSystem.Statistics ofJvm = FileSystem.getStatistics("hdfs", cluster.fs().getClass());
    try (HdfsDataInputStream in = (HdfsDataInputStream) cluster.fs().open(file.path())) {
      in.readFully(0, new byte[3 * MIB]);
      in.clearReadStatistics();
      long before = ofJvm.getThreadStatistics().getBytesRead();
      in.readFully(100 << 10, new byte[100 << 10]);
      assertThat(in.getReadStatistics().getTotalBytesRead()).isEqualTo(100 << 10);
      assertThat(ofJvm.getThreadStatistics().getBytesRead() - before).isEqualTo(100 << 10);
    }
  }

  /** Thirty groups, of which the opening locates a few. */
  private TestFile writeManyGroups(ErasureCodingPolicy policy, String path) throws IOException {
    int block = 256 << 10;
    return TestFile.write(
        cluster, Policies.withCell(policy, block), new Path(path), 30 * 6 * block, block);
  }

  private FileSystem clientThatLocatesFewGroups() throws IOException {
    Configuration conf = new Configuration(cluster.conf());
    conf.setInt(HdfsClientConfigKeys.Read.PREFETCH_SIZE_KEY, 4 * MIB);
    return FileSystem.newInstance(conf);
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void renamedFileReadsOnWhereverItsBlocksWereLocated(ErasureCodingPolicy policy)
      throws IOException {
    TestFile file = writeManyGroups(policy, "/a/file");
    int at = file.bytes().length - MIB - 5000;
    StoredBlock last = cluster.blocks(file.path()).get(29 * 9 + 3);
    try (FileSystem fs = clientThatLocatesFewGroups();
        FSDataInputStream in = fs.open(file.path())) {
      in.readFully(at, new byte[4096]);
      cluster.fs().rename(file.path(), new Path("/a/moved"));
      assertReads(in, file, at, MIB);
      // Hadoop's client would fail now, as it asks for the path again.
      cluster.stop(last.node());
      assertReads(in, file, at, MIB);
    }
  }

  /** Hadoop's client asks for the path again, and goes on with the blocks that it gets. */
  @Test
  void streamTakesNoLocationsFromFileThatReplacedItsOwn() throws IOException {
    TestFile file = writeManyGroups(Policies.RS_6_3, "/a/file");
    StoredBlock first = file.blocks(0).get(0);
    try (FileSystem fs = clientThatLocatesFewGroups();
        FSDataInputStream near = fs.open(file.path());
        FSDataInputStream far = fs.open(file.path());
        HdfsDataInputStream nosy = (HdfsDataInputStream) fs.open(file.path())) {
      cluster.fs().rename(file.path(), new Path("/a/moved"));
      writeManyGroups(Policies.RS_6_3, "/a/file");
      // This has Hadoop cache the other file's groups.
      nosy.getAllBlocks();
      for (FSDataInputStream in : List.of(far, nosy)) {
        assertThatThrownBy(() -> in.readFully(40 * MIB, new byte[100]))
            .isInstanceOf(IOException.class)
            .hasMessageContaining("moved or replaced");
      }
      cluster.stop(first.node());
      assertReads(near, file, 0, MIB);
    }
  }

  @Test
  void fileThatHasGrownIsProvedOnceAndThenLocatedAsUsual() throws IOException {
    TestFile file = writeManyGroups(Policies.RS_6_3, "/a/file");
    try (FileSystem fs = clientThatLocatesFewGroups();
        FSDataInputStream early = fs.open(file.path());
        FSDataInputStream late = fs.open(file.path())) {
      long usual = locationCallsToRead(early, file);
      try (FSDataOutputStream out =
          cluster
              .fs()
              .append(
                  file.path(), EnumSet.of(CreateFlag.APPEND, CreateFlag.NEW_BLOCK), 4096, null)) {
        out.write(1);
      }
      assertThat(locationCallsToRead(late, file)).isBetween(2L, usual + 1);
    }
  }

  private static long locationCallsToRead(FSDataInputStream in, TestFile file) throws IOException {
    LongSupplier calls = () -> getLongCounter("GetBlockLocations", getMetrics("NameNodeActivity"));
    long before = calls.getAsLong();
    assertReads(in, file, 0, file.bytes().length);
    return calls.getAsLong() - before;
  }

  private static void assertReads(FSDataInputStream in, TestFile file, int at, int length)
      throws IOException {
    byte[] bytes = new byte[length];
    in.readFully(at, bytes);
    assertThat(Arrays.mismatch(bytes, 0, length, file.bytes(), at, at + length)).isEqualTo(-1);
  }

  @ParameterizedTest
  @CsvSource({"false, 0", "true, 0", "false, 2", "true, 2"})
  @Tag("long")
  void sixteenLongReadsFitInASmallHeapWithFewThreads(boolean hasRows, int lost) throws IOException {
    ErasureCodingPolicy policy = hasRows ? Policies.ROTATED_RS_ROWS : Policies.RS_6_3;
    TestFile file = TestFile.write(cluster, policy, new Path("/a/file"), 24 * MIB, 8 * MIB);
    cluster.stop(file.blocks(IntStream.range(0, lost).toArray()));
    try (Jvm client =
        new JavaCommand()
            .with("-Xmx512m", "-XX:+UseG1GC")
            .start(LongReads.class, cluster.uri() + file.name(), "16", "" + 16 * MIB)) {
      assertThat(client.awaitExit(0))
          .contains(LongReads.success(file.bytes(), 16 * MIB))
          .containsPattern("Threads: [1-9][0-9]?\n")
          .doesNotContain("OutOfMemoryError");
    }
  }

  /** Hadoop's client would take another 144 MiB to decode in. */
  @Test
  @Tag("long")
  void degradedReadOfWholeGroupNeedsNoBufferOfItsLength() throws IOException {
    int length = 96 * MIB;
    TestFile file = TestFile.write(cluster, Policies.RS_6_3, new Path("/a/file"), length, 16 * MIB);
    cluster.stop(file.blocks(0));
    try (Jvm client =
        new JavaCommand()
            .with("-Xmx224m", "-XX:+UseG1GC")
            .start(LongReads.class, cluster.uri() + file.name(), "1", "" + length)) {
      assertThat(client.awaitExit(0)).contains(LongReads.success(file.bytes(), length));
    }
  }

  /** Were the node silent, each try would cost a timeout. */
  @Test
  void nodeThatCouldNotBeReachedIsNotTriedAgain() throws IOException {
    TestFile file = writeManyGroups(Policies.ROTATED_RS_ROWS, "/a/file");
    StoredBlock lost = file.blocks(0).get(0);
    cluster.stop(lost.node());
    Configuration conf = new Configuration(cluster.conf());
    conf.set(HdfsClientConfigKeys.DFS_CLIENT_CONTEXT, "counted");
    conf.set("hadoop.rpc.socket.factory.class.ClientProtocol", CountedSockets.class.getName());
    try (FileSystem fs = FileSystem.newInstance(conf);
        FSDataInputStream in = fs.open(file.path())) {
      assertReads(in, file, 0, file.bytes().length);
      assertThat(CountedSockets.MADE)
          .filteredOn(socket -> socket.getPort() == lost.node().getXferPort())
          .hasSize(1);
    }
  }

  static final class CountedSockets extends StandardSocketFactory {
    static final List<Socket> MADE = new CopyOnWriteArrayList<>();

    @Override
    public Socket createSocket() throws IOException {
      Socket socket = super.createSocket();
      MADE.add(socket);
      return socket;
    }
  }

  /**
   * With all of a seal's band, 4 MiB from each of nine blocks, this read needs more than there is.
   */
  @Test
  @Tag("long")
  void lackOfMemoryIsNotReportedAsMissingBlocks() throws IOException {
    TestFile file =
        TestFile.write(cluster, Policies.RS_6_3, new Path("/a/file"), 24 * MIB, 8 * MIB);
    CLUSTER.hadoopEc(0, "seal", "/a");
    for (StoredBlock block : file.blocks(0, 6, 7, 8)) {
      Disks.corrupt(block.file(), 0, 64 << 10);
    }
    try (Jvm client =
        new JavaCommand()
            .with("-Xmx48m", "-XX:+UseG1GC")
            .start(LongReads.class, cluster.uri() + file.name(), "1", "65536")) {
      assertThat(client.awaitExit(0)).contains("Failed with java.lang.OutOfMemoryError");
    }
  }

  /** JDK 26 warns when reflection writes a final field, and a later one will refuse. */
  @Test
  void hadoopsBufferPoolIsLeftAsItIs() throws Exception {
    TestFile.write(cluster, Policies.RS_3_2, MIB).assertReadsRight();
    Object pool = FieldUtils.readStaticField(DFSStripedInputStream.class, "BUFFER_POOL", true);
    for (String shelf : List.of("buffers", "directBuffers")) {
      assertThat(FieldUtils.readField(pool, shelf, true)).isExactlyInstanceOf(TreeMap.class);
    }
  }

  /** Before Hadoop 2.1 a block's id was random. No NameNode makes one now, so the test does. */
  @Test
  void replicatedBlockWithNegativeIdIsReportedAsBad() throws Exception {
    BlockIdManager ids = cluster.hadoop().getNamesystem().getBlockManager().getBlockIdManager();
    Object generator = FieldUtils.readField(ids, "blockIdGenerator", true);
    SequentialBlockIdGenerator random = Mockito.mock(SequentialBlockIdGenerator.class);
    Mockito.when(random.nextValue()).thenReturn(-1_000_000L);
    Path path = new Path("/old");
    try {
      FieldUtils.writeField(ids, "blockIdGenerator", random, true);
      DFSTestUtil.createFile(cluster.fs(), path, 10_000, (short) 1, 1);
    } finally {
      FieldUtils.writeField(ids, "blockIdGenerator", generator, true);
    }
    Block block = DFSTestUtil.getFirstBlock(cluster.fs(), path).getLocalBlock();
    assertThat(block.getBlockId()).isNegative();
    Disks.corrupt(cluster.replicas(path).get(0), 0);

    try (FSDataInputStream in = cluster.fs().open(path)) {
      assertThatThrownBy(in::read).isInstanceOf(ChecksumException.class);
    }
    assertThat(cluster.hadoop().getNamesystem().getBlockManager().getCorruptReplicas(block))
        .hasSize(1);
  }
}
