package io.hadoopec.testcluster.codecs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.seal.SealSpec;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.Stall;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.SafeModeAction;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSStripedInputStream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.ElasticByteBufferPool;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Faults that erasure-coded stores have had in the field, for each policy, with small cells. */
class FailureCasesIT {
  @RegisterExtension static final ClusterExtension CLUSTER = new ClusterExtension(settings());

  private static final int CELL = 16 << 10;
  private static final int UNIT = CellLayout.UNIT;

  private final LocalCluster cluster = CLUSTER.get();

  private static Configuration settings() {
    Configuration site = ClusterExtension.shippedSettings();
    // Then a packet has 4 KiB, and ends in the middle of a cell.
    site.setBoolean(DFSConfigKeys.DFS_DATANODE_TRANSFERTO_ALLOWED_KEY, false);
    return site;
  }

  static Stream<Named<ErasureCodingPolicy>> policies() {
    return Policies.all(CELL).stream().map(policy -> Named.of(policy.getName(), policy));
  }

  static Stream<Named<ErasureCodingPolicy>> policiesWithTwoParities() {
    return policies().filter(policy -> policy.getPayload().getNumParityUnits() > 1);
  }

  /** Two whole stripes. */
  private TestFile write(ErasureCodingPolicy policy) throws IOException {
    return TestFile.write(cluster, policy, 2 * policy.getNumDataUnits() * policy.getCellSize());
  }

  /** In safe mode, the NameNode has no block rebuilt or deleted. */
  private void freeze() throws IOException {
    cluster.fs().setSafeMode(SafeModeAction.ENTER);
  }

  @AfterEach
  void thaw() throws IOException {
    cluster.fs().setSafeMode(SafeModeAction.LEAVE);
  }

  private static List<StoredBlock> first(int count, TestFile file) throws IOException {
    return file.blocks(IntStream.range(0, count).toArray());
  }

  @ParameterizedTest
  @MethodSource("policiesWithTwoParities")
  void surplusTargetOfRebuildStoresNoWrongBlock(ErasureCodingPolicy policy) throws IOException {
    TestFile file = write(policy);
    Map<String, String> written = cluster.digests(file.path());
    freeze();
    SurplusTargets.rebuild(file);
    LocalCluster.await("the new copy", () -> file.blocks(1).size() > 1);
    // The plugin gives the surplus target nothing, where Hadoop gives it block 0.
    assertThat(file.blocks(0)).hasSize(1);
    assertThat(file.blocks(1)).hasSize(2);
    assertThat(cluster.digests(file.path())).isEqualTo(written);
  }

  @Tag("long")
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nodeThatStallsOrDiesInMidCellIsPlannedAround(boolean dies) throws Exception {
    DatanodeInfo node = cluster.runningNodes().get(0);
    List<TestFile> files = new ArrayList<>();
    List<StoredBlock> victims = new ArrayList<>();
    for (ErasureCodingPolicy policy : Policies.all(CELL)) {
      TestFile file;
      do {
        file = write(policy);
        first(policy.getNumDataUnits(), file).stream()
            .filter(block -> block.node().equals(node))
            .forEach(victims::add);
      } while (victims.size() == files.size());
      files.add(file);
    }
    Configuration conf = new Configuration(cluster.conf());
    conf.set(HdfsClientConfigKeys.DFS_CLIENT_CONTEXT, "dies: " + dies);
    conf.setInt(HdfsClientConfigKeys.DFS_CLIENT_SOCKET_TIMEOUT_KEY, dies ? 600_000 : 5000);
    try (FileSystem fs = FileSystem.newInstance(conf);
        Stall stall = new Stall(cluster, victims)) {
      List<Read> reads = new ArrayList<>();
      for (TestFile file : files) {
        reads.add(Read.start(fs, file, false, file.bytes().length));
        reads.add(Read.start(fs, file, true, file.bytes().length));
      }
      stall.awaitReads(reads.size());
      if (dies) {
        cluster.stop(node);
      }
      for (Read read : reads) {
        read.task().get();
      }
    }
  }

  /** A read of the start of a file, on a thread and a stream of its own, that checks its bytes. */
  private record Read(Thread thread, FutureTask<Boolean> task) {
    static Read start(FileSystem fs, TestFile file, boolean isPositional, int length) {
      FutureTask<Boolean> task =
          new FutureTask<>(
              () -> {
                byte[] bytes = new byte[length];
                try (FSDataInputStream in = fs.open(file.path())) {
                  if (isPositional) {
                    in.readFully(0, bytes);
                  } else {
                    in.readFully(bytes);
                  }
                }
                assertThat(Arrays.mismatch(bytes, Arrays.copyOf(file.bytes(), length)))
                    .as("first wrong byte of %s", file.name())
                    .isEqualTo(-1);
                return true;
              });
      Thread thread = new Thread(task);
      thread.start();
      return new Read(thread, task);
    }

    boolean isInHadoopsReader() {
      return Stream.of(thread.getStackTrace())
          .anyMatch(frame -> frame.getMethodName().equals("readStripe"));
    }
  }

  /** Hadoop's reader gives up on m + 1 bad sectors while it still waits for block 1. */
  @ParameterizedTest
  @MethodSource("policies")
  void lateReplyLandsInNoBufferOfAnotherStream(ErasureCodingPolicy policy) throws Exception {
    TestFile file = write(policy);
    TestFile other = TestFile.write(cluster, policy, file.bytes().length + 1);
    int k = policy.getNumDataUnits();
    for (StoredBlock block : file.blocks(0, k, k + 1, k + 2)) {
      Disks.corrupt(block, Math.max(0, block.index() - k + 1) * UNIT);
    }
    emptyHadoopsPool();
    try (FSDataInputStream in = cluster.fs().open(other.path())) {
      Read read;
      try (Stall stall = new Stall(cluster, file.blocks(1))) {
        read = Read.start(cluster.fs(), file, true, CELL);
        stall.awaitReads(1);
        LocalCluster.await("Hadoop's reader to give up", () -> !read.isInHadoopsReader());
        in.readFully(new byte[1]);
      }
      read.task().get();
      assertThat(ByteBuffer.wrap(in.readAllBytes()).mismatch(bytesFrom(1, other))).isEqualTo(-1);
    }
  }

  /** Then the next buffer that is given back is the next that is taken. */
  private static void emptyHadoopsPool() throws IllegalAccessException {
    ElasticByteBufferPool pool =
        (ElasticByteBufferPool)
            FieldUtils.readStaticField(DFSStripedInputStream.class, "BUFFER_POOL", true);
    for (boolean isDirect : new boolean[] {false, true}) {
      while (pool.size(isDirect) > 0) {
        pool.getBuffer(isDirect, 0);
      }
    }
  }

  private static ByteBuffer bytesFrom(int start, TestFile file) {
    return ByteBuffer.wrap(file.bytes()).position(start);
  }

  @ParameterizedTest
  @MethodSource("policies")
  void streamThatFailedStaysInPlaceAndWorksWhereverItCan(ErasureCodingPolicy policy)
      throws IOException {
    TestFile file = write(policy);
    int stripe = file.bytes().length / 2;
    List<StoredBlock> victims = first(policy.getNumParityUnits() + 1, file);
    for (StoredBlock block : victims) {
      Disks.corrupt(block.file(), 0, CELL);
    }
    try (FSDataInputStream in = cluster.fs().open(file.path());
        FSDataInputStream positional = cluster.fs().open(file.path())) {
      for (int again = 0; again < 2; again++) {
        assertThatThrownBy(in::read).isInstanceOf(IOException.class);
        assertThatThrownBy(() -> positional.readFully(5, new byte[100]))
            .isInstanceOf(IOException.class)
            .hasMessageContaining("missing blocks");
      }
      positional.seek(stripe);
      assertThat(ByteBuffer.wrap(positional.readAllBytes())).isEqualTo(bytesFrom(stripe, file));
      Disks.corrupt(victims.get(0).file(), 0, CELL);
      assertThat(ByteBuffer.wrap(in.readAllBytes())).isEqualTo(bytesFrom(0, file));
    }
  }

  @ParameterizedTest
  @MethodSource("policies")
  void hundredBytesOfDegradedFileCostFewKib(ErasureCodingPolicy shape) throws IOException {
    TestFile file = write(Policies.withCell(shape, 128 << 10));
    freeze();
    cluster.delete(file.path(), file.blocks(0));
    assertThat(bytesSentForHundred(file)).isBetween(200L, 8L << 10);
    cluster.delete(file.path(), first(shape.getNumParityUnits(), file));
    // A row layout may need one unit of each of its eight rows now.
    assertThat(bytesSentForHundred(file)).isBetween(200L, 32L << 10);
  }

  private long bytesSentForHundred(TestFile file) throws IOException {
    long before = cluster.meters().bytesSent();
    byte[] bytes = new byte[100];
    try (FSDataInputStream in = cluster.fs().open(file.path())) {
      in.readFully(70_000, bytes);
    }
    assertThat(bytes).isEqualTo(Arrays.copyOfRange(file.bytes(), 70_000, 70_100));
    return cluster.meters().bytesSent() - before;
  }

  @Test
  void whatKilledWriterLeavesReadsDegradedAndCanBeSealed() throws IOException {
    List<TestFile> files = new ArrayList<>();
    for (TestFile meant : abandon()) {
      LocalCluster.await("the lease", () -> cluster.fs().recoverLease(meant.path()));
      cluster.awaitReported(meant.path());
      int length = (int) cluster.fs().getFileStatus(meant.path()).getLen();
      assertThat(length).isPositive();
      files.add(
          new TestFile(
              cluster, meant.policy(), meant.path(), Arrays.copyOf(meant.bytes(), length)));
    }
    assertThat(CLUSTER.hadoopEc(0, "seal", "/")).contains("3 sealed");
    assertThat(CLUSTER.hadoopEc(0, "scrub", "/")).contains(files.size() + " healthy");
    freeze();
    for (TestFile file : files) {
      if (SealSpec.canSeal(file.policy())) {
        file.assertSealWorks();
      }
      cluster.delete(file.path(), first(file.policy().getNumParityUnits(), file));
      file.assertReadsRight();
    }
  }

  /** Each block has had a packet of 63 KiB, which ends in the middle of a cell. */
  private List<TestFile> abandon() throws IOException {
    List<TestFile> files = new ArrayList<>();
    try (DistributedFileSystem writer = cluster.newStockClient()) {
      for (ErasureCodingPolicy policy : Policies.all(CELL)) {
        int k = policy.getNumDataUnits();
        TestFile file = TestFile.write(cluster, policy, 5 * k * CELL + 777);
        writer.create(file.path()).write(file.bytes());
        LocalCluster.await(
            "a packet in each block",
            () ->
                cluster.blocks(file.path()).stream()
                        .filter(block -> block.file().toFile().length() > 3 * CELL)
                        .count()
                    == k + policy.getNumParityUnits());
        files.add(file);
      }
      writer.getClient().closeAllFilesBeingWritten(true);
    }
    // The recoveries run side by side.
    for (TestFile file : files) {
      cluster.fs().recoverLease(file.path());
    }
    return files;
  }

  /** Under a bytewise code a column has one row, so every 512 bytes have their own bad blocks. */
  @ParameterizedTest
  @MethodSource("policies")
  void flipsAllOverButInAtMostMBlocksOfEachColumnAreReadAround(ErasureCodingPolicy policy)
      throws IOException {
    TestFile file = write(policy);
    List<StoredBlock> blocks = cluster.blocks(file.path());
    int rows = Codecs.layout(policy).rows();
    int row = Codecs.layout(policy).rowBytes(CELL);
    Random random = new Random(4);
    for (int at = 0; at < 2 * CELL; at += UNIT) {
      int column = at % CELL < rows * row ? at - at % CELL / row * row : at;
      IntStream victims = new Random(column).ints(0, blocks.size()).distinct();
      for (int block : victims.limit(policy.getNumParityUnits()).toArray()) {
        Disks.corrupt(blocks.get(block), at + random.nextInt(UNIT));
      }
    }
    file.assertReadsRight();
    assertThat(CLUSTER.hadoopEc(1, "scrub", file.name()))
        .contains("bad-sectors")
        .doesNotContain("lost", "inconsistent");
  }

  @Test
  @Tag("long")
  void clientAndCommandsWorkInTurkish() throws IOException {
    // The NameNode shares this JVM, and names a new policy in its locale.
    for (ErasureCodingPolicy policy : Policies.all(CELL)) {
      LocalCluster.enable(cluster.fs(), policy);
    }
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag("tr"));
    try {
      List<TestFile> files = new ArrayList<>();
      for (ErasureCodingPolicy policy : Policies.all(CELL)) {
        files.add(write(policy));
      }
      assertThat(CLUSTER.hadoopEc(0, "seal", "/"))
          .contains("3 sealed, " + (files.size() - 3) + " skipped");
      freeze();
      for (TestFile file : files) {
        cluster.delete(file.path(), first(file.policy().getNumParityUnits(), file));
        file.assertReadsRight();
      }
      assertThat(CLUSTER.hadoopEc(1, "scrub", "/"))
          .contains("missing-block", files.size() + " damaged");
      assertThat(CLUSTER.hadoopEc("doctor").out()).contains("has every codec", "STAIR-6-2-16k");
    } finally {
      Locale.setDefault(before);
    }
  }
}
