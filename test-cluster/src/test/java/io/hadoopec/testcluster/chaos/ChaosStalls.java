package io.hadoopec.testcluster.chaos;

import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockManager;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockManagerTestUtil;
import org.apache.hadoop.hdfs.server.common.AutoCloseDataSetLock;
import org.apache.hadoop.hdfs.server.common.DataNodeLockManager.LockLevel;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.DataNodeTestUtils;
import org.apache.hadoop.metrics2.lib.MutableCounterLong;
import org.apache.hadoop.test.Whitebox;

/**
 * Holds DataNodes up, beside all else, as a hung disk does: no read, write or call of the service
 * gets at a replica. That costs no tolerance.
 */
final class ChaosStalls implements AutoCloseable {
  private final ChaosModel model;
  private final LocalCluster cluster;
  private final Random random;
  private final String pool;
  private final List<CompletableFuture<Void>> stalls = new ArrayList<>();

  ChaosStalls(ChaosModel model, LocalCluster cluster, Random random) {
    this.model = model;
    this.cluster = cluster;
    this.random = random;
    pool = cluster.hadoop().getNamesystem().getBlockPoolId();
  }

  /** One that this file's readers need, for one long while or many short ones. */
  void holdUpNodeOf(String path) throws IOException {
    List<StoredBlock> blocks = cluster.blocks(new Path(path));
    if (!blocks.isEmpty()) {
      DatanodeInfo node = blocks.get(0).node();
      boolean isSlow = random.nextBoolean();
      model.fault(isSlow ? "DataNodes slowed" : "DataNodes stalled", node + " of " + path);
      holdUp(node, isSlow ? 10 : 1, isSlow ? 60 : 200 + random.nextInt(1000), () -> false);
    }
  }

  /** Until the lost block is rebuilt, or for about as long as that takes. */
  void holdUpHelperOf(ChaosDisks.Victim lost) throws IOException {
    List<StoredBlock> helpers =
        cluster.blocks(new Path(lost.path())).stream()
            .filter(
                block -> block.group() == lost.group().number() && block.index() != lost.block())
            .toList();
    if (!helpers.isEmpty()) {
      DatanodeInfo helper = ChaosModel.any(helpers, random).node();
      // The order to rebuild then goes out with the next heartbeat.
      DataNodeTestUtils.triggerDeletionReport(
          cluster.hadoop().getDataNode(lost.stored().node().getIpcPort()));
      BlockManager blocks = cluster.hadoop().getNamesystem().getBlockManager();
      blocks.flushBlockOps();
      BlockManagerTestUtil.getComputedDatanodeWork(blocks);
      model.fault("helpers of a rebuild stalled", helper + " of " + lost.path());
      List<DataNode> nodes = cluster.hadoop().getDataNodes();
      long before = rebuilds(nodes);
      holdUp(
          helper,
          1,
          3000,
          () -> {
            boolean hasEnded = rebuilds(nodes) > before;
            if (hasEnded) {
              model.count("rebuilds that ended while a helper stalled");
            }
            return hasEnded;
          });
    }
  }

  private static long rebuilds(List<DataNode> nodes) {
    return nodes.stream()
        .mapToLong(
            node ->
                ((MutableCounterLong)
                        Whitebox.getInternalState(node.getMetrics(), "ecReconstructionTasks"))
                    .value())
        .sum();
  }

  /** Returns once the node is held. */
  private void holdUp(DatanodeInfo info, int times, int millis, BooleanSupplier isOver) {
    DataNode node = cluster.hadoop().getDataNode(info.getIpcPort());
    CompletableFuture<Void> isHeld = new CompletableFuture<>();
    Runnable stall =
        () -> {
          for (int i = 0; i < times; i++) {
            AutoCloseDataSetLock lock =
                node.getDataSetLockManager().writeLock(LockLevel.BLOCK_POOl, pool);
            isHeld.complete(null);
            long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
            while (System.nanoTime() < end && !isOver.getAsBoolean()) {
              LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
            }
            lock.close();
          }
        };
    CompletableFuture<Void> whole =
        CompletableFuture.runAsync(stall, task -> new Thread(task).start());
    stalls.add(whole);
    CompletableFuture.anyOf(isHeld, whole).join();
  }

  @Override
  public void close() {
    stalls.forEach(CompletableFuture::join);
    stalls.clear();
  }
}
