package io.hadoopec.testcluster.chaos;

import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.Decommissioning;
import io.hadoopec.testcluster.rig.NameNodeRestart;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo.DatanodeInfoBuilder;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockManagerTestUtil;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeManager;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.DataNodeTestUtils;
import org.apache.hadoop.hdfs.server.namenode.FSNamesystem;

/** Stops, restarts and decommissions the nodes of the chaos test. */
final class ChaosNodes {
  private final ChaosModel model;
  private final LocalCluster cluster;
  private final Random random;
  private final List<String> stopped = new ArrayList<>();
  private Decommissioning leaving;

  ChaosNodes(ChaosModel model, LocalCluster cluster, Random random) {
    this.model = model;
    this.cluster = cluster;
    this.random = random;
  }

  void stopOne() {
    model.lostNodes.incrementAndGet();
    DatanodeInfo node = anyRunning();
    stop(node);
    model.fault("DataNodes stopped", node);
  }

  private DatanodeInfo anyRunning() {
    DataNode node = ChaosModel.any(cluster.hadoop().getDataNodes(), random);
    return new DatanodeInfoBuilder().setNodeID(node.getDatanodeId()).build();
  }

  private void stop(DatanodeInfo node) {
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
      NameNodeRestart.awaitBlockReports(cluster);
      model.event("stopped nodes restarted", stopped.size());
      stopped.clear();
    }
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
