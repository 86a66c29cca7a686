package io.hadoopec.testcluster.codecs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import io.hadoopec.hdfs.HadoopEcDataNodePlugin;
import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.Stall;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.server.datanode.DataNodeFaultInjector;
import org.apache.hadoop.test.GenericTestUtils.LogCapturer;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.slf4j.LoggerFactory;

/**
 * What the plugin and our client read, as the DataNodes that sent it count it, and what they heed.
 */
class RowRebuildIT {
  /** The largest group, and a spare. */
  private static final int DATA_NODES = 17;

  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(settings(), DATA_NODES, StorageType.DISK, StorageType.ARCHIVE);

  private static final int CELL = 1 << 20;
  private static final int GROUP = 6 * TestFile.BLOCK_SIZE;

  private final LocalCluster cluster = CLUSTER.get();

  private static Configuration settings() {
    Configuration site = ClusterExtension.withBlockTokens();
    site.setBoolean(DFSConfigKeys.DFS_ENCRYPT_DATA_TRANSFER_KEY, true);
    site.set("dfs.encrypt.data.transfer.cipher.suites", "AES/CTR/NoPadding");
    site.setInt(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);
    // A rebuild that is handed out twice would be counted twice.
    site.setInt(DFSConfigKeys.DFS_NAMENODE_RECONSTRUCTION_PENDING_TIMEOUT_SEC_KEY, 60);
    // Neither is the default, so a rebuilt block has them only if it takes them from its sources.
    site.set(DFSConfigKeys.DFS_CHECKSUM_TYPE_KEY, "CRC32");
    site.setInt(DFSConfigKeys.DFS_BYTES_PER_CHECKSUM_KEY, 256);
    return site;
  }

  /** A ready-made policy's line in repair-answers.txt. */
  private record Answer(ErasureCodingPolicy policy, List<String> words) {
    int k() {
      return policy.getNumDataUnits();
    }

    /** The data blocks, and the parity blocks if they have a limit. */
    int blocksToTry() {
      return k() + (words.get(4).equals("-") ? 0 : policy.getNumParityUnits());
    }

    double least(int block) {
      return Double.parseDouble(words.get(5).split(",")[block])
          / k()
          / Codecs.layout(policy).rows();
    }

    double most(int block) {
      return Double.parseDouble(words.get(block < k() ? 3 : 4));
    }
  }

  static List<Named<Answer>> answers() throws IOException {
    List<Named<Answer>> answers = new ArrayList<>();
    for (String line :
        Files.readAllLines(
            java.nio.file.Path.of("../hadoop-ec-dist/src/test/resources/repair-answers.txt"))) {
      List<String> words = List.of(line.split(" +"));
      if (!line.startsWith("#") && !words.get(3).equals("-")) {
        ErasureCodingPolicy policy =
            Codecs.get(words.get(0))
                .policy(Integer.parseInt(words.get(1)), Integer.parseInt(words.get(2)), CELL);
        answers.add(named(policy.getName(), new Answer(policy, words)));
      }
    }
    return answers;
  }

  @ParameterizedTest
  @MethodSource("answers")
  void rebuildOfOneBlockReadsLessThanRs(Answer answer) throws IOException {
    assertRebuildsReadLess(answer, answer.blocksToTry() - 1);
  }

  @Tag("long")
  @ParameterizedTest
  @MethodSource("answers")
  void rebuildOfEachBlockReadsLessThanRs(Answer answer) throws IOException {
    assertRebuildsReadLess(answer, 0);
  }

  /** RPC is weaker than the transfers here, so the service takes no part, and RS reads k blocks. */
  private void assertRebuildsReadLess(Answer answer, int first) throws IOException {
    long rebuilds = pluginCounter("Rebuilds");
    int group = answer.k() * TestFile.BLOCK_SIZE;
    double ofRs = group + group / 64.0;
    TestFile file = TestFile.write(cluster, answer.policy(), group);

    for (int block = first; block < answer.blocksToTry(); block++) {
      long rpc = cluster.meters().rpcBytes();
      long read = pluginCounter("BytesRead");
      long saved = pluginCounter("BytesSaved");
      long hadoops = cluster.meters().counter("EcReconstructionBytesRead");
      long all = file.bytesSentToRebuild(block);
      long sent = all - (cluster.meters().rpcBytes() - rpc);
      assertThat(all - sent).as("over RPC").isLessThan(32 << 10);
      assertThat(sent / ofRs)
          .as("block %d", block)
          .isBetween(answer.least(block) - 1e-9, answer.most(block));

      long payload = pluginCounter("BytesRead") - read;
      assertThat(sent).as("with a checksum for each 256 bytes").isEqualTo(payload + payload / 64);
      assertThat(pluginCounter("BytesSaved") - saved).isEqualTo(group - payload);
      assertThat(cluster.meters().counter("EcReconstructionBytesRead") - hadoops)
          .isEqualTo(payload);
    }
    assertThat(pluginCounter("Rebuilds") - rebuilds).isEqualTo(answer.blocksToTry() - first);
  }

  @ParameterizedTest
  @MethodSource("answers")
  @Tag("long")
  void degradedReadOfOneLostCellSavesAsMuch(Answer answer) throws IOException {
    // A block that is reported late, after a close or a restart, would be rebuilt, and counted
    // here.
    try (Closeable held = CLUSTER.holdRebuilds()) {
      double ofRs =
          bytesSentToRead(withoutNodeOf(2, Policies.RS_6_3), 8 * CELL, CELL) / 6.0 * answer.k();
      cluster.restartStopped();
      TestFile file = withoutNodeOf(2, answer.policy());
      int lost = (answer.k() + 2) * CELL;
      assertThat(bytesSentToRead(file, lost, CELL) / ofRs)
          .isBetween(answer.least(2) - 1e-9, answer.most(2));
      assertThat(bytesSentToRead(file, lost + 500_000, 100)).isBetween(600L, 16L << 10);
      assertThat(bytesSentToRead(file, lost + CELL, CELL)).isEqualTo(CELL + CELL / 64);
    }
  }

  private TestFile withoutNodeOf(int block, ErasureCodingPolicy policy) throws IOException {
    TestFile file = TestFile.write(cluster, policy, policy.getNumDataUnits() * TestFile.BLOCK_SIZE);
    cluster.stop(file.blocks(block));
    return file;
  }

  private long bytesSentToRead(TestFile file, int offset, int length) throws IOException {
    long before = cluster.meters().bytesSent();
    byte[] bytes = new byte[length];
    try (FSDataInputStream in = cluster.fs().open(file.path())) {
      in.readFully(offset, bytes);
    }
    assertThat(Arrays.equals(bytes, 0, length, file.bytes(), offset, offset + length)).isTrue();
    return cluster.meters().bytesSent() - before;
  }

  @Test
  void rebuiltBlockKeepsItsStorageTypeAndItsChecksums() throws IOException {
    Path cold = new Path("/cold/file");
    cluster.fs().mkdirs(cold.getParent());
    cluster.fs().setStoragePolicy(cold.getParent(), "COLD");
    TestFile file = TestFile.write(cluster, Policies.GEN_RDP_ROWS, cold, 7_654_321);
    byte[] checksums = Files.readAllBytes(Disks.checksums(file.blocks(1).get(0)));
    file.assertSurvivesLossOf(file.blocks(1, 8));
    assertThat(Disks.checksums(file.blocks(1).get(0))).hasBinaryContent(checksums);
    assertThat(DFSTestUtil.getAllBlocks(cluster.fs(), cold).get(0).getStorageTypes())
        .containsOnly(StorageType.ARCHIVE);
  }

  @Test
  void sourcesWithBadSectorsAndWithBrokenTransfersAreReadAround() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.ROTATED_RS_ROWS, GROUP);
    String lost = cluster.digests(file.path()).get(file.blocks(0).get(0).name());
    for (int row = 0; row < 8; row++) {
      Disks.corrupt(file.blocks(1).get(0), row * (CELL / 4L) + 1000);
    }
    Disks.truncate(file.blocks(2).get(0), TestFile.BLOCK_SIZE - 300_000);
    cluster.delete(file.path(), file.blocks(0));
    LocalCluster.await("block 0", () -> !file.blocks(0).isEmpty());
    assertThat(Disks.digest(file.blocks(0).get(0).file())).isEqualTo(lost);
  }

  @Tag("long")
  @ParameterizedTest
  @MethodSource("io.hadoopec.testcluster.rig.Policies#rows")
  void blocksOfManyCellsAndUnequalLengthsAreRebuiltTogether(ErasureCodingPolicy policy)
      throws IOException {
    TestFile file =
        TestFile.write(cluster, policy, new Path("/long/file"), 25 * CELL + 4321, 8 * CELL);
    file.assertSurvivesLossOf(file.blocks(0, 4));
  }

  @Test
  void rotInSourceWhoseChecksumsAreGoneStaysOutOfTheRebuiltBlock() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.GEN_RDP_ROWS, GROUP);
    String lost = Disks.digest(file.blocks(0).get(0).file());
    StoredBlock source = file.blocks(1).get(0);
    try (FileChannel checksums =
        FileChannel.open(Disks.checksums(source), StandardOpenOption.WRITE)) {
      // The header's third byte is the kind of checksum, and 0 is none.
      checksums.write(ByteBuffer.allocate(1), 2);
    }
    Disks.corrupt(source.file(), 0, CELL);
    cluster.delete(file.path(), file.blocks(0));
    LocalCluster.await("block 0", () -> !file.blocks(0).isEmpty());
    assertThat(Disks.digest(file.blocks(0).get(0).file())).isEqualTo(lost);
  }

  @ParameterizedTest
  @MethodSource("io.hadoopec.testcluster.rig.Policies#rows")
  @Tag("long")
  void sourceThatDiesMidwayIsPlannedAround(ErasureCodingPolicy policy) throws Exception {
    TestFile file = TestFile.write(cluster, policy, GROUP);
    String lost = Disks.digest(file.blocks(0).get(0).file());
    long failed = cluster.meters().counter("EcFailedReconstructionTasks");
    AtomicInteger requests = new AtomicInteger();
    CountDownLatch stopped = new CountDownLatch(1);
    DataNodeFaultInjector.set(
        new DataNodeFaultInjector() {
          /** A DataNode calls this for each range that it is asked for. */
          @Override
          public void throwTooManyOpenFiles() {
            try {
              if (requests.incrementAndGet() > 6) {
                stopped.await();
              }
            } catch (InterruptedException e) {
              Thread.currentThread().interrupt();
            }
          }
        });
    try {
      cluster.delete(file.path(), file.blocks(0));
      LocalCluster.await("the first ranges", () -> requests.get() > 6);
      cluster.stop(file.blocks(3));
    } finally {
      stopped.countDown();
      DataNodeFaultInjector.set(new DataNodeFaultInjector());
    }
    LocalCluster.await("block 0", () -> !file.blocks(0).isEmpty());
    assertThat(Disks.digest(file.blocks(0).get(0).file())).isEqualTo(lost);
    assertThat(cluster.meters().counter("EcFailedReconstructionTasks")).isLessThanOrEqualTo(failed);
  }

  @Tag("long")
  @ParameterizedTest
  @MethodSource("io.hadoopec.testcluster.rig.Policies#rows")
  void parityStaysRightIfItsNodeIsDecommissionedDuringRebuild(ErasureCodingPolicy policy)
      throws IOException {
    TestFile.write(cluster, policy, 7 * CELL + 777).assertSurvivesDecommissioningDuringRebuild();
  }

  @Test
  void pluginThatDoesNotRecogniseItsHostSaysSoAndThrowsNothing() {
    LogCapturer log =
        LogCapturer.captureLogs(LoggerFactory.getLogger(HadoopEcDataNodePlugin.class));
    try (HadoopEcDataNodePlugin plugin = new HadoopEcDataNodePlugin()) {
      plugin.start(new Object());
    }
    log.stopCapturing();
    assertThat(log.getOutput()).contains("ERROR", "plugin is OFF", "scrub --repair");
  }

  private long pluginCounter(String name) {
    return cluster.meters().counter("HadoopEcRebuilds", name);
  }

  /** Hadoop's rebuild turns to another source after 5 s. Our socket times out after 15. */
  @Test
  @Tag("long")
  void stalledSourceIsPassedOverBeforeItsSocketTimesOut() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.ROTATED_RS_ROWS, 12 << 20);
    LogCapturer log = LogCapturer.captureLogs(LoggerFactory.getLogger(Fetcher.class));
    Map<String, String> written = cluster.digests(file.path());
    try (Stall stall = new Stall(cluster, file.blocks(1), false)) {
      cluster.delete(file.path(), file.blocks(0));
      stall.awaitReads(1);
      cluster.awaitReported(file.path());
    } finally {
      log.stopCapturing();
    }
    assertThat(cluster.digests(file.path())).isEqualTo(written);
    assertThat(log.getOutput()).doesNotContain("cannot be reached");
  }
}
