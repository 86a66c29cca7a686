package io.hadoopec.testcluster.codecs;

import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.protocol.BlockECReconstructionCommand.BlockECReconstructionInfo;

/** The task that a NameNode hands out when block 1 is lost and it counts a busy block 2 as well. */
final class SurplusTargets {
  private SurplusTargets() {}

  /** Has a DataNode run it, with no validation to stop a wrong block, and waits for its end. */
  static void rebuild(TestFile file) throws IOException {
    LocalCluster cluster = file.cluster();
    List<StoredBlock> blocks = cluster.blocks(file.path());
    List<StoredBlock> sources =
        blocks.stream().filter(block -> block.index() != 1 && block.index() != 2).toList();
    byte[] indexes = new byte[sources.size()];
    for (int i = 0; i < indexes.length; i++) {
      indexes[i] = (byte) sources.get(i).index();
    }
    DatanodeInfo[] targets =
        file.nodesWithoutItsBlocks().stream().limit(2).toArray(DatanodeInfo[]::new);
    BlockECReconstructionInfo task =
        new BlockECReconstructionInfo(
            DFSTestUtil.getAllBlocks(cluster.fs(), file.path()).get(0).getBlock(),
            sources.stream().map(StoredBlock::node).toArray(DatanodeInfo[]::new),
            targets,
            new String[] {"", ""},
            new StorageType[] {StorageType.DISK, StorageType.DISK},
            indexes,
            new byte[] {2},
            file.policy());
    DataNode worker = cluster.hadoop().getDataNode(targets[0].getIpcPort());
    worker.getConf().setBoolean(DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_VALIDATION_KEY, false);
    try {
      worker.getErasureCodingWorker().processErasureCodingTasks(List.of(task));
      LocalCluster.await("the end of the rebuild", () -> worker.getXmitsInProgress() == 0);
    } finally {
      worker.getConf().setBoolean(DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_VALIDATION_KEY, true);
    }
  }
}
