package io.hadoopec.internal.client;

import io.hadoopec.internal.replica.Replica;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.ClientContext;
import org.apache.hadoop.hdfs.ReadStatistics;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.util.IOUtilsClient;

/** Keeps Hadoop's statistics of what a stream fetches. */
final class ReadCounts {
  /** Hadoop 3.3 lacks it. */
  private static final boolean HAS_READ_TIME =
      Stream.of(FileSystem.Statistics.class.getMethods())
          .anyMatch(method -> method.getName().equals("increaseRemoteReadTime"));

  private record Count(int bytes, int distance) {}

  private final ClientContext context;
  private final ReadStatistics ofStream;
  private final FileSystem.Statistics ofThreads;
  private final Map<DatanodeInfo, Integer> distances = new ConcurrentHashMap<>();
  private final List<Count> pending = new ArrayList<>();
  private long remoteNanos;
  private volatile boolean isPending;

  ReadCounts(ClientContext context, ReadStatistics ofStream, FileSystem.Statistics ofThreads) {
    this.context = context;
    this.ofStream = ofStream;
    this.ofThreads = ofThreads;
  }

  void add(Replica replica, int bytes, long nanos, boolean isShortCircuit) {
    int distance = isShortCircuit ? 0 : distances.computeIfAbsent(replica.node(), this::distance);
    IOUtilsClient.updateReadStatistics(ofStream, bytes, isShortCircuit, distance);
    synchronized (this) {
      pending.add(new Count(bytes, distance));
      remoteNanos += distance > 0 ? nanos : 0;
      isPending = true;
    }
  }

  private int distance(DatanodeInfo node) {
    try {
      return context.getNetworkDistance(node);
    } catch (IOException | IllegalArgumentException unresolved) {
      return Integer.MAX_VALUE;
    }
  }

  /** On the thread that asked for the bytes, because Spark charges a task with its own thread's. */
  void charge() {
    if (!isPending) {
      return;
    }
    synchronized (this) {
      for (Count count : pending) {
        ofThreads.incrementBytesRead(count.bytes);
        ofThreads.incrementBytesReadErasureCoded(count.bytes);
        ofThreads.incrementBytesReadByDistance(count.distance, count.bytes);
      }
      if (HAS_READ_TIME) {
        ofThreads.increaseRemoteReadTime(TimeUnit.NANOSECONDS.toMillis(remoteNanos));
      }
      remoteNanos %= TimeUnit.MILLISECONDS.toNanos(1);
      pending.clear();
      isPending = false;
    }
  }
}
