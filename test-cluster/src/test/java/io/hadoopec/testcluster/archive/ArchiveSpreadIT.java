package io.hadoopec.testcluster.archive;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.Sha256;
import io.hadoopec.testcluster.rig.ArchiveRig;
import io.hadoopec.testcluster.rig.ClusterExtension;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.fs.BlockLocation;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.proto.DataTransferProtos.Status;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** An ordinary user's AE(3,2,5) archive, on twelve DataNodes in four racks. Each test mends it. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("long")
class ArchiveSpreadIT {
  private static final int BLOCK = ArchiveRig.BLOCK;
  private static final String VAULT = "/ann/vault";

  /** Two full sections and a short one. */
  private static final int LARGE = 1600 * BLOCK - 5;

  private static final List<String> PACKS =
      Stream.of("data", "h", "rh", "lh")
          .flatMap(lane -> Stream.of(0, 1, 2).map(way -> lane + way))
          .toList();
  private static final Map<String, byte[]> MEMBERS = new TreeMap<>();

  private static ArchiveRig rig;
  private static String created;

  @BeforeAll
  static void start() throws Exception {
    rig = new ArchiveRig(ClusterExtension.shippedSettings(), 12, 4);
    MEMBERS.put("large", rig.source("/ann/large", LARGE));
    MEMBERS.put("small", rig.source("/ann/small", 5));
    MEMBERS.put("tiny", rig.source("/ann/tiny", 1));
    rig.fs.setOwner(new Path("/ann"), "ann", "users");
    created = rig.runAsAnn(0, "create", VAULT, "--alpha", "3");
    rig.runAsAnn(0, "put", VAULT, "/ann/large", "/ann/small");
    rig.runAsAnn(0, "put", VAULT, "/ann/tiny");
  }

  @AfterAll
  static void stop() {
    rig.close();
  }

  @Test
  void guaranteeIsSixNodesOrThreeRacksInTheSpaceOfFourCopies() throws Exception {
    assertThat(created).contains("any 6 DataNodes loses nothing", "any 3 racks");
    assertThat(left(0, "verify")).isEqualTo("6 of 6 nodes, 3 racks");
    assertThat(rig.fs.getContentSummary(new Path(VAULT)).getSpaceConsumed())
        .isBetween(4L * LARGE, (long) (1.05 * 4 * LARGE));
    for (int lane = 0; lane < PACKS.size(); lane += 3) {
      assertThat(
              nodesOf(PACKS.subList(lane, lane + 3)).stream()
                  .map(DatanodeInfo::getNetworkLocation)
                  .collect(toSet()))
          .as("the racks of a lane")
          .hasSize(1);
    }
    assertThat(nodesOf(PACKS)).doesNotHaveDuplicates();
  }

  @Test
  void eachBlockLocationNamesTheNodeThatHasJustThoseBytes() throws IOException {
    Path member = new Path("ae://" + VAULT + "/large");
    FileSystem fs = member.getFileSystem(rig.cluster.conf());
    BlockLocation[] locations = fs.getFileBlockLocations(member, 0, LARGE);
    assertThat(locations).hasSize(3);
    assertThat(fs.listLocatedStatus(member.getParent()).next().getBlockLocations())
        .extracting(BlockLocation::toString)
        .containsExactlyElementsOf(Stream.of(locations).map(BlockLocation::toString).toList());
    int at = 0;
    for (int way = 0; way < 3; way++) {
      Path pack = rig.pack(VAULT, "data" + way);
      int length = (int) locations[way].getLength();
      assertThat(locations[way].getOffset()).isEqualTo(at);
      assertThat(locations[way].getNames()).containsExactly(rig.node(pack).getXferAddr());
      assertThat(
              Arrays.mismatch(
                  rig.read(pack.toString()), 0, length, MEMBERS.get("large"), at, at + length))
          .isEqualTo(-1);
      at += length;
    }
    assertThat(at).isEqualTo(LARGE);
    assertThat(fs.getFileBlockLocations(member, LARGE / 2, 1)).hasSize(1);
  }

  @Test
  void quickRepairOfADataPackOrAParityPackReadsTwoBlocksForEach() throws IOException {
    assertQuickRepairsReadTwoForEach(List.of("data1", "rh0"));
  }

  @Test
  void quickRepairOfAnyPackReadsTwoBlocksForEach() throws IOException {
    assertQuickRepairsReadTwoForEach(PACKS);
  }

  /** The DataNodes count checksums, digests and the indexes too. */
  private static void assertQuickRepairsReadTwoForEach(List<String> packs) throws IOException {
    for (String name : packs) {
      Path pack = rig.pack(VAULT, name);
      String written = Sha256.of(rig.stored(pack).file());
      long length = rig.fs.getFileStatus(pack).getLen();
      rig.fs.delete(pack, false);
      long before = rig.cluster.meters().bytesSent();
      assertThat(rig.run(0, "repair", "--quick", VAULT)).contains("1 fault, 1 healed");
      assertThat((double) (rig.cluster.meters().bytesSent() - before) / length)
          .as(name)
          .isBetween(1.9, 2.1);
      assertThat(Sha256.of(rig.stored(pack).file())).isEqualTo(written);
    }
  }

  @Test
  void rotAndForgeryInLongReadsAreNeverReturnedAndAreHealedToTheSameBytes() throws IOException {
    List<String> before = List.copyOf(rig.digests(VAULT).values());
    rig.forge(VAULT, "data0", 300);
    rig.forge(VAULT, "h0", 302);
    rig.rot(VAULT, "data2", 70, 533);
    rig.forge(VAULT, "lh1", 3);
    assertAllRead();
    assertThat(rig.run(1, "verify", VAULT))
        .containsPattern("tampered .*data0: d898 on ")
        .containsPattern("rotten .*data2: d210 on ")
        .containsPattern("tampered .*lh1: p8,9 on ")
        .contains("5 faults");
    rig.run(0, "repair", VAULT);
    assertThat(rig.digests(VAULT).values()).containsExactlyElementsOf(before);
  }

  /** After this loss each block of the pack follows only from a chain that starts at an end. */
  @Test
  void sixPacksWhoseLossLeavesOnlyLongChainsAreReadAnywhereAndHealed() throws IOException {
    for (String name : List.of("data0", "h0", "h1", "h2", "rh0", "lh0")) {
      rig.fs.delete(rig.pack(VAULT, name), false);
    }
    Path member = new Path("ae://" + VAULT + "/large");
    try (FSDataInputStream in = member.getFileSystem(rig.cluster.conf()).open(member)) {
      for (int at : List.of(400 * BLOCK + 7, 250 * BLOCK)) {
        byte[] some = new byte[100];
        in.readFully(at, some);
        assertThat(some).isEqualTo(Arrays.copyOfRange(MEMBERS.get("large"), at, at + some.length));
      }
    }
    assertAllRead();
    assertThat(left(0, "repair", "--quick")).isEqualTo("6 of 6 nodes, 3 racks");
  }

  @Test
  void ownerSeesAndMendsAPackThatTheBalancerHasPutWithAnother() throws Exception {
    Path moved = rig.pack(VAULT, "lh0");
    DatanodeInfo from = rig.node(moved);
    DatanodeInfo to = rig.node(rig.pack(VAULT, "data0"));
    DFSTestUtil.replaceBlock(
        rig.located(moved).getBlock(), from, from, to, StorageType.DEFAULT, Status.SUCCESS);
    LocalCluster.await(
        "the move", () -> List.of(rig.located(moved).getLocations()).equals(List.of(to)));
    assertThat(rig.runAsAnn(1, "verify", VAULT))
        .contains("misplaced", "1 fault,", "any 5 DataNodes loses");
    assertThat(rig.runAsAnn(0, "repair", "--quick", VAULT))
        .contains("any 6 DataNodes loses", "3 racks");
    assertThat(nodesOf(PACKS)).doesNotHaveDuplicates();
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void everyMemberOutlivesSixNodesWithAllItsDataAndTheFullest() throws IOException {
    Map<DatanodeInfo, Long> held = new HashMap<>();
    for (Path file : rig.files(VAULT)) {
      if (file.getParent().getName().startsWith("put-")) {
        held.merge(rig.node(file), rig.fs.getFileStatus(file).getLen(), Long::sum);
      }
    }
    List<DatanodeInfo> fullestFirst =
        held.keySet().stream().sorted(Comparator.comparing(node -> -held.get(node))).toList();
    // With all data packs among them, nothing of the large member is read as it is stored.
    Stream.concat(nodesOf(PACKS.subList(0, 3)).stream(), fullestFirst.stream())
        .distinct()
        .limit(6)
        .forEach(rig.cluster::stop);
    assertAllRead();
    assertThat(rig.run(1, "verify", VAULT))
        .contains("missing", "0 members lost")
        .doesNotContain("any 6 DataNodes loses");

    // The NameNode still offers the stopped nodes.
    assertThat(left(0, "repair")).startsWith("4 of 6 nodes");
    rig.run(0, "verify", VAULT);
    assertAllRead();
  }

  private static List<DatanodeInfo> nodesOf(List<String> packs) throws IOException {
    List<DatanodeInfo> nodes = new ArrayList<>();
    for (String pack : packs) {
      nodes.add(rig.node(rig.pack(VAULT, pack)));
    }
    return nodes;
  }

  private static String left(int status, String... command) throws IOException {
    String[] arguments =
        Stream.concat(Stream.of(command), Stream.of("--json", VAULT)).toArray(String[]::new);
    JsonNode summary = new ObjectMapper().readTree(rig.run(status, arguments)).get("summary");
    return "%s of %s nodes, %s racks"
        .formatted(
            summary.get("toleratedNodes"),
            summary.get("fullToleratedNodes"),
            summary.get("toleratedRacks"));
  }

  private static void assertAllRead() throws IOException {
    for (String name : MEMBERS.keySet()) {
      assertThat(Arrays.mismatch(rig.read("ae://" + VAULT + "/" + name), MEMBERS.get(name)))
          .as("the first wrong byte of %s", name)
          .isEqualTo(-1);
    }
  }
}
