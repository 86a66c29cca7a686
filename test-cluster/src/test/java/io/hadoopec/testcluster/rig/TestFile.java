package io.hadoopec.testcluster.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.kernel.Kernels;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileRange;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;

/** A file of random bytes on a cluster, and what it must read as. */
public record TestFile(LocalCluster cluster, ErasureCodingPolicy policy, Path path, byte[] bytes) {
  /** Two cells, so that a few MiB make several block groups. */
  public static final int BLOCK_SIZE = 2 << 20;

  private static final AtomicLong SEEDS = new AtomicLong();

  public static TestFile write(LocalCluster cluster, ErasureCodingPolicy policy, int length)
      throws IOException {
    return write(
        cluster, policy, new Path("/" + policy.getName(), Integer.toString(length)), length);
  }

  public static TestFile write(
      LocalCluster cluster, ErasureCodingPolicy policy, Path path, int length) throws IOException {
    return write(cluster, policy, path, length, BLOCK_SIZE);
  }

  public static TestFile write(
      LocalCluster cluster, ErasureCodingPolicy policy, Path path, int length, int blockSize)
      throws IOException {
    LocalCluster.enable(cluster.fs(), policy);
    cluster.fs().mkdirs(path.getParent());
    cluster.fs().setErasureCodingPolicy(path.getParent(), policy.getName());
    byte[] bytes = new byte[length];
    new Random(SEEDS.incrementAndGet()).nextBytes(bytes);
    try (FSDataOutputStream out = cluster.fs().create(path, true, 4096, (short) 1, blockSize)) {
      out.write(bytes);
    }
    assertThat(cluster.fs().getErasureCodingPolicy(path).getSchema()).isEqualTo(policy.getSchema());
    cluster.awaitReported(path);
    return new TestFile(cluster, policy, path, bytes);
  }

  /** As the NameNode lists it now. */
  public StripedFile load() throws IOException {
    return StripedFile.load(cluster.fs().getClient(), name());
  }

  /** The first group's blocks with these indexes. */
  public List<StoredBlock> blocks(int... indexes) throws IOException {
    return cluster.blocks(path).stream()
        .filter(
            block -> block.group() == 0 && IntStream.of(indexes).anyMatch(i -> i == block.index()))
        .toList();
  }

  public List<DatanodeInfo> nodesWithoutItsBlocks() throws IOException {
    List<DatanodeInfo> holders = cluster.blocks(path).stream().map(StoredBlock::node).toList();
    return cluster.runningNodes().stream().filter(node -> !holders.contains(node)).toList();
  }

  /** When a node reports one block of a group deleted, the NameNode forgets whichever it has. */
  public StoredBlock makeNameNodeForget(int index) throws IOException {
    StoredBlock block = blocks(index).get(0);
    BlockGroup group = load().groups().get(0);
    DataNode holder = cluster.hadoop().getDataNode(block.node().getIpcPort());
    holder.notifyNamenodeDeletedBlock(
        group.block((index + 1) % group.n()),
        holder.getFSDataset().getVolume(group.block(index)).getStorageID());
    LocalCluster.await("the NameNode to forget", () -> !blocks(index).contains(block));
    return block;
  }

  /** Whole, and then at odd offsets: by position, and after a seek into a direct buffer. */
  public void assertReadsRight() throws IOException {
    assertReadsRight(cluster.fs());
  }

  public void assertReadsRight(FileSystem fs) throws IOException {
    try (FSDataInputStream in = fs.open(path)) {
      assertThat(Arrays.mismatch(in.readAllBytes(), bytes)).as("first wrong byte").isEqualTo(-1);
      for (int start : oddOffsets()) {
        for (int wanted : new int[] {1, 101, policy.getCellSize() + 3}) {
          byte[] expected =
              Arrays.copyOfRange(bytes, start, Math.min(bytes.length, start + wanted));
          byte[] positional = new byte[expected.length];
          in.readFully(start, positional);
          assertThat(Arrays.mismatch(positional, expected)).as("read at %d", start).isEqualTo(-1);
        }
        ByteBuffer direct = ByteBuffer.allocateDirect(Math.min(777, bytes.length - start));
        in.seek(start);
        while (direct.hasRemaining()) {
          assertThat(in.read(direct)).isPositive();
        }
        assertThat(direct.flip()).isEqualTo(ByteBuffer.wrap(bytes, start, direct.limit()));
      }
    }
  }

  /** Each way of reading meets the damage at this offset first, on a stream of its own. */
  public void assertEveryReaderGets(int offset) throws Exception {
    int start = Math.max(0, offset - 5000);
    ByteBuffer expected = ByteBuffer.wrap(bytes, start, Math.min(10_000, bytes.length - start));
    int length = expected.remaining();
    try (FSDataInputStream in = cluster.fs().open(path)) {
      byte[] positional = new byte[length];
      in.readFully(start, positional);
      assertThat(ByteBuffer.wrap(positional)).isEqualTo(expected);
      assertThat(in.getPos()).isZero();
    }
    try (FSDataInputStream in = cluster.fs().open(path)) {
      ByteBuffer direct = ByteBuffer.allocateDirect(length);
      in.readFully(start, direct);
      assertThat(direct.flip()).isEqualTo(expected);
    }
    try (FSDataInputStream in = cluster.fs().open(path)) {
      in.seek(start);
      ByteBuffer direct = ByteBuffer.allocateDirect(length);
      while (direct.hasRemaining()) {
        assertThat(in.read(direct)).isPositive();
      }
      assertThat(direct.flip()).isEqualTo(expected);
    }
    try (FSDataInputStream in = cluster.fs().openFile(path).build().get()) {
      List<FileRange> ranges =
          List.of(
              FileRange.createFileRange(start, 1),
              FileRange.createFileRange(start + 1, length - 1));
      in.readVectored(ranges, ByteBuffer::allocate);
      assertThat(ranges.get(1).getData().get()).isEqualTo(expected.slice(start + 1, length - 1));
    }
    assertReadsRight();
  }

  /**
   * Spoils one sector in m + 1 blocks of each group, which only a seal gets past, and undoes it.
   */
  public void assertSealWorks() throws IOException {
    flipOneRowOfEachGroup();
    assertReadsRight();
    flipOneRowOfEachGroup();
  }

  public void assertHasNoWorkingSeal(String why) throws IOException {
    flipOneRowOfEachGroup();
    assertThatThrownBy(this::assertReadsRight)
        .isInstanceOf(IOException.class)
        .hasMessageContaining(why);
    flipOneRowOfEachGroup();
  }

  private void flipOneRowOfEachGroup() throws IOException {
    for (StoredBlock block : cluster.blocks(path)) {
      if (block.index() == 0 || block.index() >= policy.getNumDataUnits()) {
        Disks.corrupt(block, 0);
      }
    }
  }

  public TestFile at(Path other) {
    return new TestFile(cluster, policy, other, bytes);
  }

  public String name() {
    return path.toString();
  }

  private int[] oddOffsets() {
    int cell = policy.getCellSize();
    int stripe = policy.getNumDataUnits() * cell;
    int group = policy.getNumDataUnits() * BLOCK_SIZE;
    return IntStream.of(0, 1, 513, cell - 7, cell + 4097, stripe - 1, group - 51, bytes.length - 1)
        .filter(start -> start >= 0 && start < bytes.length)
        .distinct()
        .toArray();
  }

  /** Stops these blocks' nodes, reads the file, and compares the rebuilt blocks with the lost. */
  public void assertSurvivesLossOf(List<StoredBlock> victims) throws IOException {
    Map<String, String> written = cluster.digests(path);
    cluster.stop(victims);
    assertThat(cluster.digests(path)).hasSizeLessThanOrEqualTo(written.size() - victims.size());

    long before = bytesCoded();
    assertReadsRight();
    if (victims.stream().anyMatch(block -> block.index() < policy.getNumDataUnits())) {
      assertThat(bytesCoded()).as("bytes that our kernel decoded").isGreaterThan(before);
    }

    cluster.awaitRebuilt(path);
    assertThat(cluster.digests(path)).isEqualTo(written);
  }

  /** Data blocks come first. An empty file has no block to lose. */
  public void assertSurvivesLossOfFirstM() throws IOException {
    assertReadsRight();
    int m = policy.getNumParityUnits();
    List<StoredBlock> victims = cluster.blocks(path).stream().limit(m).toList();
    assertThat(victims).hasSize(bytes.length == 0 ? 0 : m);
    assertSurvivesLossOf(victims);
  }

  /** Deletes a block of the first group, and compares the rebuilt one with it. */
  public long bytesSentToRebuild(int block) throws IOException {
    Map<String, String> written = cluster.digests(path);
    long sent = cluster.bytesSentToRebuild(path, blocks(block).get(0));
    assertThat(cluster.digests(path)).isEqualTo(written);
    return sent;
  }

  /** Block 1 is lost while the node of the first parity block leaves. */
  public void assertSurvivesDecommissioningDuringRebuild() throws IOException {
    Map<String, String> written = cluster.digests(path);
    List<StoredBlock> parity = blocks(policy.getNumDataUnits());
    cluster.stop(blocks(1));
    try (Decommissioning leaving = new Decommissioning(cluster, parity.get(0).node())) {
      cluster.awaitRebuilt(path);
      LocalCluster.await("the decommissioning", leaving::isDone);
      cluster.stop(parity);
      assertThat(cluster.digests(path)).isEqualTo(written);
    }
  }

  private static long bytesCoded() {
    return Kernels.usage().scalarBytes() + Kernels.usage().vectorBytes();
  }

  /** As Hadoop's client does when it meets a bad sector. */
  public void reportBad(Replica replica) throws IOException {
    LocatedBlock bad = new LocatedBlock(replica.block(), new DatanodeInfo[] {replica.node()});
    cluster.fs().getClient().reportBadBlocks(new LocatedBlock[] {bad});
  }
}
