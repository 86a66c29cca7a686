package io.hadoopec.testcluster.rig;

import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.IOException;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeManager;
import org.apache.hadoop.hdfs.server.namenode.FSNamesystem;

/** A DataNode in maintenance. Closing puts it back in service. */
public final class InMaintenance implements AutoCloseable {
  private final FSNamesystem names;
  private final DatanodeManager nodes;
  private final DatanodeDescriptor away;

  public InMaintenance(LocalCluster cluster, DatanodeInfo node) throws IOException {
    this(cluster.hadoop().getNamesystem(), node);
  }

  public InMaintenance(FSNamesystem names, DatanodeInfo node) throws IOException {
    this(names, node.getDatanodeUuid());
    LocalCluster.await("the maintenance", away::isInMaintenance);
  }

  private InMaintenance(FSNamesystem names, String uuid) {
    this.names = names;
    nodes = names.getBlockManager().getDatanodeManager();
    away = nodes.getDatanode(uuid);
    Decommissioning.locked(
        names, () -> nodes.getDatanodeAdminManager().startMaintenance(away, Long.MAX_VALUE));
  }

  /** Does not wait for the NameNode, which lets a node go only once its blocks can be spared. */
  public static InMaintenance entering(FSNamesystem names, DatanodeInfo node) {
    return new InMaintenance(names, node.getDatanodeUuid());
  }

  @Override
  public void close() {
    Decommissioning.locked(names, () -> nodes.getDatanodeAdminManager().stopMaintenance(away));
  }
}
