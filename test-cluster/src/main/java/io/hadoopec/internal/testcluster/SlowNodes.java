package io.hadoopec.internal.testcluster;

import java.time.Duration;
import java.util.List;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;
import org.jspecify.annotations.Nullable;

/** Has DataNodes pause after each packet that they send, until it is closed. Not on Hadoop 3.3. */
public final class SlowNodes implements AutoCloseable {
  private final List<DataNode> nodes;

  public SlowNodes(LocalCluster cluster, List<DatanodeInfo> slow, Duration pause) {
    this(cluster, slow, () -> sleep(pause));
  }

  public SlowNodes(LocalCluster cluster, List<DatanodeInfo> slow, Runnable pause) {
    nodes = slow.stream().map(node -> cluster.hadoop().getDataNode(node.getIpcPort())).toList();
    throttleWith(
        new DataTransferThrottler(1) {
          @Override
          @SuppressWarnings(
              "UnsynchronizedOverridesSynchronized") // Each transfer pauses by itself.
          public void throttle(long bytes) {
            pause.run();
          }
        });
  }

  private static void sleep(Duration pause) {
    try {
      Thread.sleep(pause.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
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

  @Override
  public void close() {
    throttleWith(null);
  }
}
