package io.hadoopec.internal.convert;

import static io.hadoopec.internal.convert.Trees.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.hadoopec.hdfs.HadoopEcFileSystem;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.io.ElasticByteBufferPool;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Streams that are open while their file is converted. */
abstract class ReaderCases {
  private static final String RS = "RS-6-3-1024k";
  private static final int LENGTH = 15 * MIB + 5;

  /** Past what is located at the start, and within the first block of a group of RS-6-3. */
  private static final int FAR = 13 * MIB + 3;

  private interface Way {
    void readOn(FSDataInputStream in, byte[] bytes) throws IOException;
  }

  private static final List<Way> WAYS =
      List.of(
          (in, bytes) -> assertSame(in.readAllBytes(), bytes, 100),
          (in, bytes) -> assertSame(at(in, FAR), bytes, FAR),
          (in, bytes) -> {
            assertSame(at(in, 200), bytes, 200);
            assertThat(in.getPos()).isEqualTo(100);
            assertSame(in.readNBytes(3 * MIB), bytes, 100);
          },
          (in, bytes) -> {
            ByteBuffer direct = ByteBuffer.allocateDirect(LENGTH - FAR);
            in.seek(FAR);
            while (direct.hasRemaining()) {
              assertThat(in.read(direct)).isPositive();
            }
            assertThat(direct.flip().mismatch(ByteBuffer.wrap(bytes, FAR, LENGTH - FAR)))
                .isNegative();
            assertThat(in.read()).isEqualTo(-1);
            in.unbuffer();
            in.seek(7);
            assertThat(in.read()).isEqualTo(bytes[7] & 0xFF);
          },
          (in, bytes) -> {
            in.seek(FAR);
            ByteBuffer lent = in.read(new ElasticByteBufferPool(), 1000);
            assertThat(lent).isEqualTo(ByteBuffer.wrap(bytes, FAR, Math.max(1, lent.remaining())));
            in.releaseBuffer(lent);
          });

  private final Trees trees;
  private final LocalCluster cluster;

  ReaderCases(Trees trees) throws IOException {
    this.trees = trees;
    cluster = trees.cluster();
    LocalCluster.enable(cluster.fs(), Policies.RS_3_2);
  }

  private static byte[] at(FSDataInputStream in, int position) throws IOException {
    byte[] part = new byte[5000];
    in.readFully(position, part);
    return part;
  }

  private static void assertSame(byte[] part, byte[] whole, int from) {
    assertThat(part).isNotEmpty();
    assertThat(Arrays.mismatch(part, 0, part.length, whole, from, from + part.length)).isNegative();
  }

  /** It locates two blocks when it opens a file, as any client does ten of a large one. */
  private DistributedFileSystem nearSighted(DistributedFileSystem client) throws IOException {
    Configuration conf = new Configuration(cluster.conf());
    conf.setLong("dfs.client.read.prefetch.size", 2 * TestFile.BLOCK_SIZE);
    client.initialize(cluster.uri(), conf);
    return client;
  }

  /** Returns once the nodes have deleted the old file's first block. */
  private void convert(TestFile file, String user, List<String> policies) throws Exception {
    ExtendedBlock first =
        cluster.fs().getClient().getLocatedBlocks(file.name(), 0).get(0).getBlock();
    for (String policy : policies) {
      String[] words = {"convert", "--policy", policy, file.name()};
      assertThat(
              user.isEmpty()
                  ? trees.extension().hadoopEc(0, words)
                  : trees.extension().hadoopEcAs(user, 0, words))
          .contains("Files: 1 converted.");
    }
    LocalCluster.await(
        "the old block's end",
        () ->
            cluster.hadoop().getDataNodes().stream()
                .noneMatch(node -> node.getFSDataset().contains(first)));
  }

  @ParameterizedTest
  @CsvSource({
    "replication, RS-6-3-1024k, false",
    "RS-6-3-1024k, replication, false",
    "RS-3-2-1024k, replication RS-6-3-1024k, false",
    "replication, RS-6-3-1024k, true",
    "replication, RS-3-2-1024k replication, true"
  })
  void ourClientReadsOnInEveryWay(String from, String to, boolean getsNewKey) throws Exception {
    if (getsNewKey) {
      trees.zone("/a");
    }
    TestFile file = trees.replicated("/a/file", LENGTH, Policies.RS_6_3);
    trees.convert(0, from, "/a");
    trees.give("/a", "alice", "staff");
    try (DistributedFileSystem ours = nearSighted(new HadoopEcFileSystem())) {
      List<FSDataInputStream> streams = new ArrayList<>();
      for (int i = 0; i < WAYS.size(); i++) {
        streams.add(ours.open(file.path()));
        assertSame(streams.get(i).readNBytes(100), file.bytes(), 0);
      }
      convert(file, getsNewKey ? "alice" : "", List.of(to.split(" ")));
      for (Way way : WAYS) {
        try (FSDataInputStream in = streams.remove(0)) {
          way.readOn(in, file.bytes());
        }
      }
    }
  }

  /** As DistCp reads a zone. The stored bytes are others under the new key. */
  @Test
  void rawStreamEndsWhereItsFileHasGotANewKey() throws Exception {
    trees.zone("/a");
    TestFile file = trees.replicated("/a/file", LENGTH, Policies.RS_6_3);
    trees.give("/a", "alice", "staff");
    try (DistributedFileSystem ours = nearSighted(new HadoopEcFileSystem());
        FSDataInputStream in = ours.open(new Path("/.reserved/raw/a/file"))) {
      convert(file, "alice", List.of(Policies.RS_3_2.getName(), "replication"));

      assertThatThrownBy(() -> at(in, FAR)).hasMessageContaining("moved or replaced");
    }
  }

  @Test
  void ourClientMisreadsNoFileThatWasStillBeingWrittenWhenItOpenedIt() throws Exception {
    TestFile file = trees.replicated("/a/file", 20 * MIB + 1, Policies.RS_6_3);
    try (DistributedFileSystem ours = nearSighted(new HadoopEcFileSystem());
        FSDataOutputStream out = cluster.fs().append(file.path())) {
      out.write(1);
      out.hflush();
      try (FSDataInputStream in = ours.open(file.path())) {
        out.close();
        convert(file, "", List.of(RS));
        assertThatThrownBy(() -> at(in, 13 * MIB)).hasMessageContaining("moved or replaced");
        in.seek(13 * MIB);
        assertThatThrownBy(in::read).hasMessageContaining("moved or replaced");
        in.seek(14 * MIB);
      }
    }
  }

  @Test
  void ourClientFollowsNoFileWithOtherBytes() throws Exception {
    TestFile file = trees.replicated("/a/file", LENGTH, Policies.RS_6_3);
    try (DistributedFileSystem ours = nearSighted(new HadoopEcFileSystem());
        FSDataInputStream in = ours.open(file.path())) {
      convert(file, "", List.of(RS));
      // As distcp -px leaves it: the same length and the same xattr.
      TestFile other = TestFile.write(cluster, Policies.RS_6_3, new Path("/b/other"), LENGTH);
      String lineage = "user.hadoop-ec.converted";
      cluster.fs().setXAttr(other.path(), lineage, cluster.fs().getXAttr(file.path(), lineage));
      cluster.fs().rename(other.path(), file.path(), Options.Rename.OVERWRITE);
      assertThatThrownBy(() -> at(in, FAR))
          .isInstanceOf(IOException.class)
          .hasMessageContaining("moved or replaced");
      assertThatThrownBy(() -> at(in, 0)).isInstanceOf(IOException.class);
    }
  }

  /** The misreading is Hadoop's own fault, and the reason for the skip. */
  @Test
  void stripedFileThatHadoopsClientHasOpenIsSkippedUnlessTheUserInsists() throws Exception {
    TestFile file = TestFile.write(cluster, Policies.RS_6_3, new Path("/a/file"), 6 * MIB);
    cluster.fs().setTimes(file.path(), 1000, 1000);
    Configuration stockSite = new Configuration(cluster.conf());
    stockSite.set("fs.hdfs.impl", DistributedFileSystem.class.getName());
    stockSite.setBoolean("fs.hdfs.impl.disable.cache", true);
    HdfsShell shell = new HdfsShell(stockSite);
    String narrow = Policies.RS_3_2.getName();
    try (DistributedFileSystem stock = cluster.newStockClient();
        FSDataInputStream in = stock.open(file.path())) {
      assertThat(shell.hadoopEc("convert", "--policy", narrow, "/a").require(0))
          .contains("skipped /a/file: it was opened within two hours");
      assertSame(at(in, 3 * MIB), file.bytes(), 3 * MIB);
      List<StoredBlock> old = cluster.blocks(file.path());
      shell.hadoopEc("convert", "--policy", narrow, "--even-if-in-use", "/a").require(0);
      LocalCluster.await(
          "the old blocks' end", () -> old.stream().noneMatch(one -> Files.exists(one.file())));
      // Block 3 is parity now. If it lies on the node that has just failed, Hadoop decodes instead.
      assertThat(catchThrowable(() -> assertSame(at(in, 3 * MIB), file.bytes(), 3 * MIB)))
          .isNotNull();
    }
  }

  /** The second half is Hadoop's own fault, and the reason why a large file in use is skipped. */
  @Test
  void hadoopsClientFailsInWhatItHadLocatedAndMayMisreadTheRest() throws Exception {
    TestFile file = trees.replicated("/a/file", LENGTH, Policies.RS_6_3);
    try (DistributedFileSystem stock = cluster.newStockClient();
        DistributedFileSystem near = nearSighted(new DistributedFileSystem());
        FSDataInputStream located = stock.open(file.path());
        FSDataInputStream unlocated = near.open(file.path())) {
      convert(file, "", List.of(RS));
      assertThatThrownBy(() -> at(located, 5)).hasMessageContaining("has changed");
      assertThatThrownBy(located::readAllBytes).hasMessageContaining("has changed");
      assertSame(at(unlocated, 12 * MIB), file.bytes(), 12 * MIB);
    }
    file = trees.replicated("/a/longer", 20 * MIB, Policies.RS_6_3);
    try (DistributedFileSystem near = nearSighted(new DistributedFileSystem());
        FSDataInputStream unlocated = near.open(file.path())) {
      convert(file, "", List.of(RS));
      // The second cell of the group's first block, which is the file's seventh of that group.
      assertSame(at(unlocated, 13 * MIB), file.bytes(), 18 * MIB);
    }
  }
}
