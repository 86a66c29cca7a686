package io.hadoopec.testcluster.heal;

import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.QuotaUsage;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsDatasetSpi.FsVolumeReferences;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeSpi;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.impl.FsVolumeImpl;

/** The ways in which HDFS runs out of room. */
enum Shortage {
  NAME_QUOTA("NameSpace quota"),
  SPACE_QUOTA("DiskSpace quota"),
  FULL_NODES("No DataNode in service has room for");

  /** What an error has to say. */
  final String cause;

  Shortage(String cause) {
    this.cause = cause;
  }

  /** Lasts until it is closed. A quota leaves the directory this many more names, or bytes. */
  Closeable impose(LocalCluster cluster, String directory, int names, long bytes)
      throws IOException {
    if (this == FULL_NODES) {
      return fill(cluster, cluster.runningNodes());
    }
    DistributedFileSystem fs = cluster.fs();
    Path path = new Path(directory);
    QuotaUsage used = fs.getQuotaUsage(path);
    long none = HdfsConstants.QUOTA_RESET;
    fs.setQuota(
        path,
        this == NAME_QUOTA ? used.getFileAndDirectoryCount() + names : none,
        this == SPACE_QUOTA ? used.getSpaceConsumed() + bytes : none);
    return () -> fs.setQuota(path, none, none);
  }

  /** Leaves these nodes no room, and waits until the NameNode knows. */
  static Closeable fill(LocalCluster cluster, List<DatanodeInfo> nodes) throws IOException {
    setFull(cluster, nodes, true);
    return () -> setFull(cluster, nodes, false);
  }

  private static void setFull(LocalCluster cluster, List<DatanodeInfo> nodes, boolean isFull)
      throws IOException {
    for (DatanodeInfo node : nodes) {
      setFull(cluster.hadoop().getDataNode(node.getIpcPort()), isFull);
    }
    cluster.hadoop().triggerHeartbeats();
    LocalCluster.await(
        "the nodes' reports",
        () ->
            cluster.runningNodes().stream()
                .filter(nodes::contains)
                .allMatch(node -> (node.getRemaining() <= 1) == isFull));
  }

  static void setFull(DataNode node, boolean isFull) throws IOException {
    try (FsVolumeReferences volumes = node.getFSDataset().getFsVolumeReferences()) {
      for (FsVolumeSpi volume : volumes) {
        ((FsVolumeImpl) volume).setCapacityForTesting(isFull ? 1 : -1);
      }
    }
  }
}
