package io.hadoopec.testcluster;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;
import org.jspecify.annotations.Nullable;

/** Has DataNodes send the first packet of each read of some blocks, and the rest on release. */
final class Stall implements AutoCloseable {
  private final List<DataNode> nodes;
  private final AtomicInteger held = new AtomicInteger();
  private final CountDownLatch released = new CountDownLatch(1);

  Stall(LocalCluster cluster, List<StoredBlock> blocks) {
    nodes =
        blocks.stream()
            .map(block -> cluster.hadoop().getDataNode(block.node().getIpcPort()))
            .toList();
    List<String> names = blocks.stream().map(block -> block.file().getFileName() + "_").toList();
    throttleWith(
        new DataTransferThrottler(1) {
          /** It is called after each packet, on a thread that is named for the block. */
          @Override
          public void throttle(long bytes) {
            if (names.stream().anyMatch(Thread.currentThread().getName()::contains)) {
              hold();
            }
          }
        });
  }

  private void throttleWith(@Nullable DataTransferThrottler throttler) {
    try {
      for (DataNode node : nodes) {
        FieldUtils.writeField(
            FieldUtils.readField(node, "xserver", true), "readThrottler", throttler, true);
      }
    } catch (IllegalAccessException e) {
      throw new LinkageError("Cannot throttle a DataNode", e);
    }
  }

  private void hold() {
    held.incrementAndGet();
    try {
      released.await();
    } catch (InterruptedException e) {
      throw new IllegalStateException("The node was stopped while it stalled", e);
    }
  }

  void awaitReads(int count) throws IOException {
    LocalCluster.await(count + " stalled reads", () -> held.get() >= count);
  }

  @Override
  public void close() {
    throttleWith(null);
    released.countDown();
  }
}
