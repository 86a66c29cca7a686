package io.hadoopec.testcluster.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.Sha256;
import io.hadoopec.testcluster.rig.ArchiveRig;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.proto.DataTransferProtos.Status;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Damage to single blocks of an AE(3,5,5) archive in format 1, of three members, with 40 blocks
 * each.
 */
class ArchiveDamageIT {
  private static final int BLOCK = ArchiveRig.BLOCK;
  private static ArchiveRig rig;

  private final Map<String, byte[]> members = new TreeMap<>();

  @BeforeAll
  static void start() throws IOException {
    rig = new ArchiveRig(6);
    for (String name : List.of("one", "two", "three")) {
      rig.source("/" + name, 40 * BLOCK);
    }
  }

  @AfterAll
  static void stop() {
    rig.close();
  }

  @BeforeEach
  void fill() throws IOException {
    rig.fs.delete(new Path("/a"), true);
    rig.run(0, "create", "/a", "--alpha", "3", "-s", "5", "-p", "5", "--format", "1");
    rig.run(0, "put", "/a", "/one", "/two", "/three");
    for (String name : List.of("one", "two", "three")) {
      members.put(name, rig.read("/" + name));
    }
  }

  @Test
  void oneLostBlockIsHealedByReadingTwo() throws IOException {
    String original = Sha256.of(rig.stored(rig.pack("/a", "data")).file());
    rig.rot("/a", "data", 26);
    assertThat(rig.run(1, "verify", "/a"))
        .containsPattern("rotten .*data: d26 on H1, RH1, LH1\n1 fault");
    assertThat(rig.run(0, "repair", "/a")).contains("healed 1 block by reading 2 ");
    assertThat(Sha256.of(rig.stored(rig.pack("/a", "data")).file())).isEqualTo(original);
    rig.run(0, "verify", "/a");
  }

  @Test
  void degradedReadFetchesTwoBlocksAndTheirDigests() throws IOException {
    rig.fs.delete(rig.pack("/a", "data"), false);
    try (FSDataInputStream in =
        FileSystem.get(URI.create("ae:///"), rig.cluster.conf()).open(new Path("/a/one"))) {
      byte[] bytes = new byte[100];
      long start = fetched();
      in.readFully(25 * BLOCK, bytes);
      assertThat(fetched() - start).isEqualTo(4 * BLOCK);
      assertThat(bytes)
          .isEqualTo(Arrays.copyOfRange(members.get("one"), 25 * BLOCK, 25 * BLOCK + 100));
      in.readFully(12 * BLOCK, bytes);
      assertThat(fetched() - start).isEqualTo(6 * BLOCK);
    }
  }

  private static long fetched() {
    return FileSystem.getGlobalStorageStatistics().get("hdfs").getLong("bytesRead");
  }

  @Test
  void forgedBlocksAreNeverReturnedAndAreNamedWithTheirStrands() throws IOException {
    rig.forge("/a", "data", 26);
    rig.forge("/a", "h", 21);
    rig.forge("/a", "lh", 90);
    assertAllRead();
    assertThat(rig.run(1, "verify", "/a"))
        .containsPattern("tampered .*: d26 on H1, RH1, LH1\n")
        .containsPattern("tampered .*: p21,26 on H1\n")
        .containsPattern("tampered .*: p90,94 on LH2\n")
        .contains("3 faults");
    assertThat(rig.run(0, "repair", "/a", "--json"))
        .contains("\"blocksHealed\":3,\"blocksRead\":6");
    rig.run(0, "verify", "/a");
  }

  @Test
  void everyFileDamagedAtOnceIsHealedToTheSameBytes() throws IOException {
    List<String> before = List.copyOf(rig.digests("/a").values());
    for (String lane : List.of("data", "h", "rh", "lh")) {
      rig.rot("/a", lane, 26, 120);
      Disks.corrupt(rig.stored(rig.file("/a", "index-a." + lane)), 3);
    }
    rig.rot("/a", "data", 121, 122, 123, 124);
    Disks.truncate(rig.stored(rig.pack("/a", "rh")), 100 * BLOCK);
    Files.delete(rig.stored(rig.file("/a", "index-b.data")).file());
    assertAllRead();
    rig.run(0, "repair", "/a");
    assertThat(rig.digests("/a").values()).containsExactlyElementsOf(before);
  }

  @Test
  void pastRepairTheLostMemberIsNamedAndTheOthersRead() throws IOException {
    // Blocks 51 and 76 share all three strands. These are they, and the parities between them.
    rig.rot("/a", "data", 51, 76);
    rig.rot("/a", "h", 51, 56, 61, 66, 71);
    rig.rot("/a", "rh", 51, 57, 63, 69, 75);
    rig.rot("/a", "lh", 51, 60, 64, 68, 72);
    Map<String, String> before = rig.digests("/a");
    assertThat(rig.run(1, "repair", "/a")).contains("lost  two\n", "1 member lost");
    assertThat(rig.digests("/a")).isEqualTo(before);
    assertThat(rig.run(1, "get", "/a", "/", "/saved")).contains("lost  two\n");
    assertThat(rig.files("/saved")).extracting(Path::getName).containsExactly("one", "three");
    assertThat(rig.read("/saved/one")).isEqualTo(members.get("one"));
    assertThat(rig.read("/saved/three")).isEqualTo(members.get("three"));
    assertThatThrownBy(() -> rig.read("ae:///a/two"))
        .hasMessageContainingAll("Byte 40960 of two", "past repair");
  }

  @Test
  void packMovedAsTheBalancerMovesItIsNoticedAndPlacedAgain() throws Exception {
    Path moved = rig.pack("/a", "lh");
    DatanodeInfo from = rig.node(moved);
    DatanodeInfo to = rig.node(rig.pack("/a", "data"));
    assertThat(
            DFSTestUtil.replaceBlock(
                rig.located(moved).getBlock(), from, from, to, StorageType.DEFAULT, Status.SUCCESS))
        .isTrue();
    LocalCluster.await(
        "the move", () -> List.of(rig.located(moved).getLocations()).equals(List.of(to)));
    assertThat(rig.run(1, "verify", "/a")).containsPattern("misplaced .*\\.lh: the file\n1 fault");
    rig.run(0, "repair", "/a");
    Set<DatanodeInfo> nodes = new HashSet<>();
    for (String lane : List.of("data", "h", "rh", "lh")) {
      nodes.add(rig.node(rig.pack("/a", lane)));
    }
    assertThat(nodes).hasSize(4);
    assertAllRead();
  }

  private void assertAllRead() throws IOException {
    for (String name : members.keySet()) {
      assertThat(rig.read("ae:///a/" + name)).isEqualTo(members.get(name));
    }
  }
}
