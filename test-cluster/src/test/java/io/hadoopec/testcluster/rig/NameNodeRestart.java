package io.hadoopec.testcluster.rig;

import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.client.BlockReportOptions;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeManager;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.apache.hadoop.hdfs.server.datanode.DataNode;

/** Restarts the NameNode of a test's cluster. */
public final class NameNodeRestart {
  private NameNodeRestart() {}

  /**
   * A real NameNode stays in safe mode for 30 seconds more, for late block reports. That of a
   * MiniDFSCluster leaves it with k blocks of each group, and rebuilds those of a node that is
   * late. It then deletes one of the two copies, and lists that one until the next heartbeat.
   */
  public static void withEveryBlockReported(LocalCluster cluster) throws IOException {
    Configuration conf = cluster.hadoop().getConfiguration(0);
    String threshold = DFSConfigKeys.DFS_NAMENODE_SAFEMODE_THRESHOLD_PCT_KEY;
    String usual = conf.get(threshold);
    conf.setInt(threshold, 2);
    try {
      cluster.hadoop().restartNameNode(false);
    } finally {
      conf.set(threshold, usual);
    }
    awaitBlockReports(cluster);
    cluster
        .hadoop()
        .getNameNodeRpc()
        .setSafeMode(HdfsConstants.SafeModeAction.SAFEMODE_LEAVE, false);
    // This uses up the JVM's connection to the old NameNode, on which one more call would fail.
    cluster.hadoop().waitActive();
  }

  public static void awaitBlockReports(LocalCluster cluster) throws IOException {
    DatanodeManager manager =
        cluster.hadoop().getNamesystem().getBlockManager().getDatanodeManager();
    for (DataNode node : cluster.hadoop().getDataNodes()) {
      LocalCluster.await(
          "the block report of " + node,
          () -> hasReported(node, manager.getDatanode(node.getDatanodeUuid())));
    }
  }

  /**
   * A slow node can be told twice to register. If it does so the second time while its report is on
   * the way, the NameNode no longer counts that report, and the next is hours off. So this asks.
   */
  private static boolean hasReported(DataNode node, DatanodeDescriptor known) throws IOException {
    DatanodeStorageInfo[] disks = known == null ? null : known.getStorageInfos();
    if (disks == null
        || disks.length == 0
        || !known.isAlive()
        || known.getXferPort() != node.getXferPort()) {
      return false;
    } else if (disks[0].getBlockReportCount() > 0) {
      return true;
    }
    node.triggerBlockReport(new BlockReportOptions.Factory().build());
    return false;
  }
}
