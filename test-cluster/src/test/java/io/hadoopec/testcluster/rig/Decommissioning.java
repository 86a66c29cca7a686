package io.hadoopec.testcluster.rig;

import io.hadoopec.internal.testcluster.LocalCluster;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeManager;
import org.apache.hadoop.hdfs.server.namenode.FSNamesystem;

/** A DataNode that is leaving the cluster. Closing puts it back in service. */
public final class Decommissioning implements AutoCloseable {
  private final FSNamesystem names;
  private final DatanodeManager nodes;
  private final DatanodeDescriptor leaving;

  public Decommissioning(LocalCluster cluster, DatanodeInfo node) {
    names = cluster.hadoop().getNamesystem();
    nodes = names.getBlockManager().getDatanodeManager();
    leaving = nodes.getDatanode(node.getDatanodeUuid());
    locked(names, () -> nodes.getDatanodeAdminManager().startDecommission(leaving));
  }

  public DatanodeInfo node() {
    return leaving;
  }

  public boolean isDone() {
    return leaving.isDecommissioned();
  }

  @Override
  public void close() {
    locked(names, () -> nodes.getDatanodeAdminManager().stopDecommission(leaving));
  }

  static void locked(FSNamesystem names, Runnable change) {
    names.writeLock();
    try {
      change.run();
    } finally {
      names.writeUnlock();
    }
  }
}
