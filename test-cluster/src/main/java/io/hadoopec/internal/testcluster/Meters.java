package io.hadoopec.internal.testcluster;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.test.MetricsAsserts;

/** The running DataNodes' own figures, summed. */
public record Meters(MiniDFSCluster cluster) {
  private static final String ACTIVITY = "DataNodeActivity";

  /** The transfers that count as under way, rebuilds among them. */
  public int transfers() {
    return cluster.getDataNodes().stream().mapToInt(DataNode::getXmitsInProgress).sum();
  }

  /** What readers were sent, checksums included, and all that went either way over RPC. */
  public long bytesSent() throws IOException {
    // A node counts a read when it is over, which is after the reader has its bytes.
    LocalCluster.await("the end of all reads", () -> !isSending());
    return counter("BytesRead") + rpcBytes();
  }

  /** That, and the blocks that were written. */
  public long bytesMoved() throws IOException {
    return bytesSent() + counter("BytesWritten");
  }

  public long rpcBytes() {
    return cluster.getDataNodes().stream()
        .map(node -> MetricsAsserts.getMetrics(node.ipcServer.getRpcMetrics().name()))
        .mapToLong(
            rpc ->
                MetricsAsserts.getLongCounter("SentBytes", rpc)
                    + MetricsAsserts.getLongCounter("ReceivedBytes", rpc))
        .sum();
  }

  private static boolean isSending() {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    return Stream.of(threads.getThreadInfo(threads.getAllThreadIds()))
        .filter(Objects::nonNull)
        .anyMatch(thread -> thread.getThreadName().contains("[Sending block"));
  }

  public long counter(String name) {
    return counter(ACTIVITY, name);
  }

  public long counter(String source, String name) {
    return cluster.getDataNodes().stream()
        .map(node -> MetricsAsserts.getMetrics(node.getMetrics().name().replace(ACTIVITY, source)))
        .mapToLong(metrics -> MetricsAsserts.getLongCounter(name, metrics))
        .sum();
  }
}
