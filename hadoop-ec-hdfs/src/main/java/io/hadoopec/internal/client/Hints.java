package io.hadoopec.internal.client;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.Transport;
import io.hadoopec.internal.replica.Damage;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.service.ServiceClient;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.util.Daemon;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells DataNodes of the damage that this JVM's readers meet, on one thread and off the read's
 * path. What does not fit its queue is dropped, and the next reader says it again.
 */
final class Hints {
  private static final Logger LOG = LoggerFactory.getLogger(Hints.class);
  private static final int MAX_QUEUED = 256;
  private static final int MAX_REMEMBERED = 1024;
  private static final int TIMEOUT_MILLIS = 5000;

  /** One replica is named once in this time. */
  private static final Duration QUIET = Duration.ofSeconds(10);

  /** What closing a client waits for its hints, so that a short task's are not lost. */
  private static final Duration GRACE = Duration.ofSeconds(3);

  private static final Map<Replica.Key, Long> SENT_AT = new LinkedHashMap<>();
  private static final Map<FutureTask<Void>, DFSClient> PENDING = new ConcurrentHashMap<>();
  private static final ExecutorService THREAD =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.MINUTES,
          new ArrayBlockingQueue<>(MAX_QUEUED),
          new Daemon.DaemonFactory());

  private Hints() {}

  /** {@code mayReport} is for a bad checksum that was the only fault of its read. */
  static void send(DistributedFileSystem fs, String path, Replica replica, boolean mayReport) {
    if (!Damage.healsOnRead(fs.getConf()) || !isNew(replica.key())) {
      return;
    }
    FutureTask<Void> task =
        new FutureTask<>(() -> tell(fs, path, replica, mayReport), null) {
          @Override
          protected void done() {
            PENDING.remove(this);
          }
        };
    PENDING.put(task, fs.getClient());
    try {
      THREAD.execute(task);
    } catch (RejectedExecutionException full) {
      task.cancel(false);
    }
  }

  private static synchronized boolean isNew(Replica.Key key) {
    long now = System.nanoTime();
    SENT_AT.values().removeIf(time -> now - time > QUIET.toNanos());
    return SENT_AT.size() < MAX_REMEMBERED && SENT_AT.putIfAbsent(key, now) == null;
  }

  private static void tell(
      DistributedFileSystem fs, String path, Replica replica, boolean mayReport) {
    DFSClient client = fs.getClient();
    try {
      ServiceClient services =
          new ServiceClient(
              fs.getConf(), TIMEOUT_MILLIS, client.getConf().isConnectToDnViaHostname());
      if (services.isOffered(replica)) {
        services.hint(replica);
      } else if (mayReport) {
        reportIfSafe(client, path, replica);
      } else {
        throw new IOException("its node lacks hadoop-ec's service");
      }
    } catch (IOException | RuntimeException e) {
      LOG.warn(
          "{} on {} is damaged, and nobody could be told: {}. Run hadoop-ec scrub --repair on {}.",
          replica.block(),
          replica.node(),
          Errors.message(e),
          path);
    }
  }

  /** The NameNode then hides the block's good sectors too, so every other block has to be there. */
  private static void reportIfSafe(DFSClient client, String path, Replica replica)
      throws IOException {
    for (BlockGroup group : StripedFile.load(client, path).groups()) {
      if (group.has(replica.block()) && group.replicas().stream().anyMatch(replica::isSameAs)) {
        if (group.isCorrupt()
            || group.missingWithout(group.indexOf(replica), Transport.of(client)) > 1) {
          throw new IOException(
              "its node lacks hadoop-ec's service, and its group lacks other blocks");
        }
        client.reportBadBlocks(
            new LocatedBlock[] {
              new LocatedBlock(replica.block(), new DatanodeInfo[] {replica.node()})
            });
      }
    }
  }

  /** Returns at once unless this client has met damage a moment ago. */
  static void awaitSent(DFSClient client) {
    long deadline = System.nanoTime() + GRACE.toNanos();
    for (Map.Entry<FutureTask<Void>, DFSClient> hint : PENDING.entrySet()) {
      try {
        if (hint.getValue() == client) {
          hint.getKey().get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        return;
      } catch (ExecutionException | TimeoutException | CancellationException e) {
        LOG.debug("A hint was not sent", e);
      }
    }
  }
}
