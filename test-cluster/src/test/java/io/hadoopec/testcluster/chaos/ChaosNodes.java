package io.hadoopec.testcluster.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.hdfs.HadoopEcDataNodePlugin;
import io.hadoopec.internal.datanode.DataNodeService;
import io.hadoopec.internal.replica.Damage;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.Decommissioning;
import io.hadoopec.testcluster.rig.InMaintenance;
import io.hadoopec.testcluster.rig.NameNodeRestart;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo.DatanodeInfoBuilder;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockManagerTestUtil;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeManager;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.DataNodeTestUtils;
import org.apache.hadoop.hdfs.server.namenode.FSNamesystem;
import org.apache.hadoop.test.Whitebox;

/** Stops, restarts and decommissions the nodes of the chaos test, and puts them in maintenance. */
final class ChaosNodes {
  static final int NODES = 14;
  static final int IN_A_RACK = 2;
  private static final int MOST_WITHOUT_SERVICE = 4;

  private final ChaosModel model;
  private final LocalCluster cluster;
  private final Random random;
  private final List<String> stopped = new ArrayList<>();
  private Decommissioning leaving;
  private InMaintenance away;

  ChaosNodes(ChaosModel model, LocalCluster cluster, Random random) {
    this.model = model;
    this.cluster = cluster;
    this.random = random;
  }

  static String[] racks() {
    return IntStream.range(0, NODES)
        .mapToObj(node -> "/rack" + node / IN_A_RACK)
        .toArray(String[]::new);
  }

  void stopOne() {
    stop(anyRunning(), "DataNodes stopped");
  }

  void stop(DatanodeInfo node, String kind) {
    model.lostNodes.incrementAndGet();
    stop(node);
    model.fault(kind, node);
  }

  void stopRack() throws IOException {
    List<DatanodeInfo> running = cluster.runningNodes();
    String rack = ChaosModel.any(running, random).getNetworkLocation();
    List<DatanodeInfo> inRack =
        running.stream().filter(node -> node.getNetworkLocation().equals(rack)).toList();
    assertThat(inRack).hasSizeBetween(1, IN_A_RACK);
    model.lostNodes.addAndGet(inRack.size());
    inRack.forEach(this::stop);
    model.fault("racks stopped", rack);
  }

  /** Readers cannot locate its blocks, so it counts as lost. */
  void startMaintenance() {
    model.lostNodes.incrementAndGet();
    model.hasDecommissioned = true;
    DatanodeInfo node = anyRunning();
    away = InMaintenance.entering(names(), node);
    model.fault("DataNodes put in maintenance", node);
  }

  /** Otherwise a reader's hint would have most damage healed before a command gets to it. */
  void healOnReadIfUnattended() {
    for (DataNode node : cluster.hadoop().getDataNodes()) {
      node.getConf().setBoolean(Damage.HEALS_ON_READ, model.isUnattended);
    }
  }

  /** It comes back as shipped, or with the service off, or with no plugin. */
  private void chooseSoftware(DatanodeInfo node) {
    int lot = model.withoutService.size() < MOST_WITHOUT_SERVICE ? random.nextInt(4) : 2;
    for (Object next : (List<?>) Whitebox.getInternalState(cluster.hadoop(), "dataNodes")) {
      if (((DataNode) Whitebox.getInternalState(next, "datanode"))
          .getDatanodeUuid()
          .equals(node.getDatanodeUuid())) {
        Configuration conf = (Configuration) Whitebox.getInternalState(next, "conf");
        conf.setBoolean(DataNodeService.SETTING, lot != 0);
        conf.set("dfs.datanode.plugins", lot == 1 ? "" : HadoopEcDataNodePlugin.class.getName());
      }
    }
    if (lot < 2) {
      model.withoutService.add(node.getDatanodeUuid());
      model.event(lot == 0 ? "nodes that lose the service" : "nodes that lose the plugin", node);
    } else {
      model.withoutService.remove(node.getDatanodeUuid());
    }
  }

  private DatanodeInfo anyRunning() {
    DataNode node = ChaosModel.any(cluster.hadoop().getDataNodes(), random);
    return new DatanodeInfoBuilder().setNodeID(node.getDatanodeId()).build();
  }

  private void stop(DatanodeInfo node) {
    chooseSoftware(node);
    cluster.stop(node);
    stopped.add(node.getDatanodeUuid());
  }

  /** A NameNode that has restarted since never heard of them. */
  void declareDead() {
    for (String uuid : stopped) {
      DatanodeDescriptor known = manager().getDatanode(uuid);
      if (known != null) {
        DFSTestUtil.setDatanodeDead(known);
      }
    }
    BlockManagerTestUtil.checkHeartbeat(names().getBlockManager());
    model.event("stopped nodes declared dead", stopped.size());
  }

  void restartStopped() throws IOException {
    if (!stopped.isEmpty()) {
      cluster.restartStopped();
      healOnReadIfUnattended();
      NameNodeRestart.awaitBlockReports(cluster);
      carryOutDeletions();
      model.event("stopped nodes restarted", stopped.size());
      stopped.clear();
    }
  }

  /**
   * A node's return can doom both copies of a healed block, which a scrub would still find sound.
   */
  private void carryOutDeletions() throws IOException {
    BlockManagerTestUtil.computeInvalidationWork(names().getBlockManager());
    cluster.hadoop().triggerHeartbeats();
    cluster.hadoop().triggerDeletionReports();
  }

  void restartNameNode() throws IOException {
    model.nameNodeEpoch.incrementAndGet();
    model.fault("NameNode restarts", "");
    cluster.hadoop().restartNameNode(false);
    NameNodeRestart.awaitBlockReports(cluster);
    leaving = null;
    model.nameNodeEpoch.incrementAndGet();
  }

  void decommissionOne() {
    model.hasDecommissioned = true;
    leaving = new Decommissioning(cluster, anyRunning());
    model.fault("DataNodes decommissioned", leaving.node());
  }

  /** Stopping a node that HDFS has let go must cost no tolerance. */
  void removeDecommissioned() {
    if (leaving != null
        && leaving.isDone()
        && !stopped.contains(leaving.node().getDatanodeUuid())) {
      stop(new DatanodeInfoBuilder().setNodeID(leaving.node()).build());
      model.event("decommissioned nodes removed", leaving.node());
    }
  }

  void recommission() {
    if (away != null) {
      away.close();
      away = null;
    }
    if (leaving != null) {
      leaving.close();
      leaving = null;
    }
  }

  /** A node that is back in service still makes the copies that its decommissioning had queued. */
  void awaitQueuedCopies() throws IOException {
    for (DataNode node : cluster.hadoop().getDataNodes()) {
      DatanodeDescriptor known = manager().getDatanode(node.getDatanodeUuid());
      int copies = known.getNumberOfReplicateBlocks();
      if (copies > 0) {
        model.event("waits for queued copies", copies + " from " + known);
        LocalCluster.await("the copies of " + known, () -> known.getNumberOfReplicateBlocks() == 0);
        // The last ones have only just left the queue.
        DataNodeTestUtils.triggerHeartbeat(node);
        LocalCluster.await("the transfers of " + known, () -> node.getXmitsInProgress() <= 0);
      }
    }
  }

  private FSNamesystem names() {
    return cluster.hadoop().getNamesystem();
  }

  private DatanodeManager manager() {
    return names().getBlockManager().getDatanodeManager();
  }
}
