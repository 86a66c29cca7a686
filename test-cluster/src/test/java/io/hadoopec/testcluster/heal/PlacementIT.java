package io.hadoopec.testcluster.heal;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Decommissioning;
import io.hadoopec.testcluster.rig.InMaintenance;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.Closeable;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.DataNodeTestUtils;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorage;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Where healed blocks go, with RS-6-3 on three racks of four nodes, each with two types of disk.
 */
class PlacementIT {
  private static final int RACKS = 3;

  @RegisterExtension
  static final ClusterExtension CLUSTER = new ClusterExtension(PlacementIT::start);

  private final LocalCluster cluster = CLUSTER.get();
  private TestFile file;
  private Map<String, String> written;

  private static LocalCluster start(java.nio.file.Path directory) throws IOException {
    Configuration site = ClusterExtension.withoutService();
    site.setInt(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);
    String[] racks =
        IntStream.range(0, 12).mapToObj(node -> "/rack" + node % RACKS).toArray(String[]::new);
    return LocalCluster.withRacks(site, directory, racks, StorageType.DISK, StorageType.ARCHIVE);
  }

  @BeforeEach
  void write() throws IOException {
    file =
        TestFile.write(
            cluster, Policies.withCell(Policies.RS_6_3, 64 << 10), new Path("/a/file"), 400_000);
    written = cluster.digests(file.path());
    assertThat(spread()).containsExactly(3L, 3L, 3L);
  }

  /** The blocks in each rack. */
  private Collection<Long> spread() throws IOException {
    return cluster.blocks(file.path()).stream()
        .collect(
            Collectors.groupingBy(
                block -> block.node().getNetworkLocation(), TreeMap::new, Collectors.counting()))
        .values();
  }

  private List<StoredBlock> blocksIn(String rack) throws IOException {
    return cluster.blocks(file.path()).stream()
        .filter(block -> block.node().getNetworkLocation().equals(rack))
        .toList();
  }

  private DatanodeInfo spareIn(String rack) throws IOException {
    return file.nodesWithoutItsBlocks().stream()
        .filter(node -> node.getNetworkLocation().equals(rack))
        .findAny()
        .orElseThrow();
  }

  private DatanodeDescriptor known(DatanodeInfo node) {
    return cluster
        .hadoop()
        .getNamesystem()
        .getBlockManager()
        .getDatanodeManager()
        .getDatanode(node.getDatanodeUuid());
  }

  private String heal() throws IOException {
    String report = CLUSTER.hadoopEc(0, "scrub", "--repair", "/a");
    assertThat(report).contains("1 healed");
    assertThat(cluster.digests(file.path())).isEqualTo(written);
    return report;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void groupStillSurvivesTheLossOfAnyRack(int badInOneRack) throws IOException {
    for (int rack = 0; rack < RACKS; rack++) {
      for (StoredBlock block : blocksIn("/rack" + rack).subList(0, rack == 0 ? badInOneRack : 1)) {
        Disks.corrupt(block, 4096L * block.index());
      }
      if (badInOneRack == 1 || rack == RACKS - 1) {
        heal();
        assertThat(spread()).containsExactly(3L, 3L, 3L);
      }
    }
    assertThat(CLUSTER.hadoopEc(0, "status", "/a")).doesNotContain("would not survive");
    cluster.stop(blocksIn("/rack1"));
    file.assertReadsRight();
  }

  /** Until it is closed, the node's disks of these types are read-only, and it is not heard of. */
  private Closeable freeze(DatanodeInfo info, StorageType... readOnly) throws IOException {
    DataNode node = cluster.hadoop().getDataNode(info.getIpcPort());
    DataNodeTestUtils.triggerHeartbeat(node);
    DataNodeTestUtils.setHeartbeatsDisabledForTests(node, true);
    for (DatanodeStorageInfo disk : known(info).getStorageInfos()) {
      if (List.of(readOnly).contains(disk.getStorageType())) {
        disk.updateFromStorage(
            new DatanodeStorage(
                disk.getStorageID(),
                DatanodeStorage.State.READ_ONLY_SHARED,
                disk.getStorageType()));
      }
    }
    return () -> {
      DataNodeTestUtils.setHeartbeatsDisabledForTests(node, false);
      DataNodeTestUtils.triggerHeartbeat(node);
    };
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Tag("long")
  void blockGoesBackToItsOwnNodeWhereItsRackHasNoOther(boolean isReported) throws IOException {
    StoredBlock bad = blocksIn("/rack0").get(0);
    try (Decommissioning leaving = new Decommissioning(cluster, spareIn("/rack0"));
        Closeable held = CLUSTER.holdRebuilds()) {
      Disks.corrupt(bad, 0);
      if (isReported) {
        file.reportBad(file.load().groups().get(0).replicasOf(bad.index()).get(0));
      }
      assertThat(heal()).doesNotContain("would not survive");
      assertThat(spread()).containsExactly(3L, 3L, 3L);
      assertThat(file.blocks(bad.index()).get(0).node()).isEqualTo(bad.node());
    }
  }

  /** Their blocks are not listed, and the bad sector cannot be decoded without them. */
  @Test
  void rackWhoseNodesAreInMaintenanceIsStillFull() throws IOException {
    List<StoredBlock> away = blocksIn("/rack0");
    Disks.corrupt(blocksIn("/rack1").get(0), 0);
    try (InMaintenance one = new InMaintenance(cluster, away.get(0).node());
        InMaintenance two = new InMaintenance(cluster, away.get(1).node());
        InMaintenance three = new InMaintenance(cluster, away.get(2).node())) {
      assertThat(CLUSTER.hadoopEc(0, "scrub", "--repair", "/a")).contains("1 healed");
    }
    assertThat(spread()).containsExactly(3L, 3L, 3L);
    assertThat(cluster.digests(file.path())).isEqualTo(written);
  }

  @Test
  void safeRackComesBeforeThePreferredTypeOfDisk() throws IOException {
    cluster.fs().setStoragePolicy(new Path("/a"), "COLD");
    // Between the report and the new replica, the NameNode could start a rebuild in another rack.
    try (Closeable held = CLUSTER.holdRebuilds();
        Closeable frozen = freeze(spareIn("/rack0"), StorageType.ARCHIVE)) {
      cluster.stop(blocksIn("/rack0").subList(0, 1));
      assertThat(CLUSTER.hadoopEc(0, "scrub", "--repair", "/a")).contains("1 healed");
    }
    cluster.declareDead();
    assertThat(spread()).containsExactly(3L, 3L, 3L);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void repairAndStatusSayWhenNoNodeOfTheRackIsLeft(boolean nameNodeKnows) throws IOException {
    try (Closeable held = CLUSTER.holdRebuilds()) {
      cluster.stop(spareIn("/rack0"));
      cluster.stop(blocksIn("/rack0").subList(0, 1));
      if (nameNodeKnows) {
        cluster.declareDead();
      }
      assertThat(heal()).contains("it would not survive the loss of one rack now");
    }
    cluster.declareDead();

    assertThat(CLUSTER.hadoopEc(0, "status", "/a"))
        .contains("  racks: it would not survive", "1 file would not survive the loss of one rack");
    assertThat(CLUSTER.hadoopEc(0, "status", "--json", "/a"))
        .contains("\"survivesRackLoss\":false", "\"exposedToRackLoss\":1");
  }

  @Test
  void staleNodeAndReadOnlyDisksGetNoBlock() throws IOException {
    DatanodeInfo stale = spareIn("/rack0");
    DatanodeInfo readOnly = spareIn("/rack1");
    // The NameNode's own rebuild could choose the stale node, or another rack.
    try (Closeable held = CLUSTER.holdRebuilds();
        Closeable one = freeze(stale);
        Closeable other = freeze(readOnly, StorageType.DISK, StorageType.ARCHIVE)) {
      DFSTestUtil.resetLastUpdatesWithOffset(known(stale), -60_000);
      Disks.corrupt(blocksIn("/rack0").get(0), 0);
      Disks.corrupt(blocksIn("/rack1").get(0), 0);
      heal();
      assertThat(file.nodesWithoutItsBlocks()).contains(stale, readOnly);
      assertThat(spread()).containsExactly(3L, 3L, 3L);
    }
  }

  /**
   * The spare of the block's rack shares its domain with another block, and its own node does not.
   */
  @Test
  void groupKeepsItsUpgradeDomains() throws IOException {
    List<StoredBlock> blocks = cluster.blocks(file.path());
    StoredBlock bad = blocksIn("/rack0").get(0);
    try {
      blocks.forEach(block -> known(block.node()).setUpgradeDomain("domain" + block.index()));
      file.nodesWithoutItsBlocks()
          .forEach(node -> known(node).setUpgradeDomain("domain" + (bad.index() + 1) % 9));
      Disks.corrupt(bad, 0);
      heal();
      assertThat(cluster.blocks(file.path()))
          .extracting(block -> known(block.node()).getUpgradeDomain())
          .doesNotHaveDuplicates();
    } finally {
      cluster.runningNodes().forEach(node -> known(node).setUpgradeDomain(null));
    }
  }

  @Test
  void blockGoesWhereTheStoragePolicySaysNow() throws IOException {
    cluster.fs().setStoragePolicy(new Path("/a"), "COLD");
    Disks.corrupt(file.blocks(0).get(0), 0);
    heal();
    assertThat(file.load().groups().get(0).replicasOf(0))
        .extracting(Replica::storageType)
        .containsExactly(StorageType.ARCHIVE);
    assertThat(spread()).containsExactly(3L, 3L, 3L);
  }
}
