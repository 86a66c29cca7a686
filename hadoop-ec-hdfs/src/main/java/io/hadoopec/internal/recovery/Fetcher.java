package io.hadoopec.internal.recovery;

import io.hadoopec.internal.hadoop.BlockRead;
import io.hadoopec.internal.hadoop.BlockRead.Ending;
import io.hadoopec.internal.hadoop.BlockRead.Outcome;
import io.hadoopec.internal.hadoop.Replica;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.LongConsumer;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.util.Daemon;

/**
 * Fills windows from DataNodes, with every byte that they can still give. Each block is read by its
 * own thread into its own strip, and a fetch waits for them all, so no reply can come late.
 */
public final class Fetcher {
  private static final int SECTOR = 4096;

  /** A transfer breaks at the packet that holds the bad sector, which may lie this far on. */
  private static final int PACKET = 128 << 10;

  /** After this many unreadable sectors in a row, the steps over them double. */
  private static final int LONGEST_BURST = 32;

  private static final ExecutorService THREADS =
      Executors.newCachedThreadPool(new Daemon.DaemonFactory());

  private final DFSClient client;
  private final LongConsumer onBytes;

  /** A node that timed out once is not waited for again. */
  private final Map<DatanodeInfo, String> unreachable = new ConcurrentHashMap<>();

  /** {@code onBytes} hears of each read before it starts, and may hold it back. */
  public Fetcher(DFSClient client, LongConsumer onBytes) {
    this.client = client;
    this.onBytes = onBytes;
  }

  /** Reads those of the blocks that have not been read into the window yet. */
  public void fetch(Window window, int blocks) throws IOException {
    fetch(window, blocks, false);
  }

  /** Reads all blocks, and every replica of one that has several. */
  public void fetchEverything(Window window) throws IOException {
    fetch(window, window.allBlocks(), true);
  }

  private void fetch(Window window, int blocks, boolean everyReplica) throws IOException {
    List<Callable<Object>> tasks =
        Window.members(blocks)
            .filter(block -> window.strip(block).claimFetch())
            .mapToObj(
                block ->
                    Executors.callable(
                        () ->
                            fill(
                                window.strip(block),
                                window.group().replicasOf(block),
                                everyReplica)))
            .toList();
    try {
      for (Future<Object> task : THREADS.invokeAll(tasks)) {
        task.get();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("Interrupted while reading " + window.group().id());
    } catch (ExecutionException e) {
      throw new IOException("Reading " + window.group().id() + " failed: " + e.getCause(), e);
    }
  }

  private void fill(Strip strip, List<Replica> replicas, boolean everyReplica) {
    for (Replica replica : replicas) {
      String known = unreachable.get(replica.node());
      if (known != null) {
        strip.faults().add(new Strip.Fault(replica, new BitSet(), known));
      } else if (everyReplica || !strip.unknown().isEmpty()) {
        onBytes.accept(strip.stored());
        read(strip, replica);
      }
    }
  }

  private void read(Strip strip, Replica replica) {
    Strip.Receiver receiver = strip.new Receiver();
    long end = strip.from() + strip.stored();
    String cause = "the checksum does not match";
    long sectorwiseUntil = 0;
    int failures = 0;
    for (long at = strip.from(); at < end; ) {
      boolean isSectorwise = at < sectorwiseUntil;
      long to = isSectorwise ? Math.min(end, (at / SECTOR + 1) * SECTOR) : end;
      Outcome outcome = BlockRead.read(client, replica, at, to, receiver);
      if (outcome.ending() == Ending.COMPLETE) {
        at = to;
        failures = 0;
      } else if (outcome.ending() != Ending.BROKE) {
        giveUp(strip, replica, outcome);
        return;
      } else if (isSectorwise) {
        cause = "the transfer broke: " + outcome.cause();
        failures++;
        at = to + ((long) SECTOR << Math.max(0, failures - LONGEST_BURST)) - SECTOR;
        sectorwiseUntil = Math.max(sectorwiseUntil, at + 1);
      } else {
        at = outcome.reached();
        sectorwiseUntil = at + PACKET;
      }
    }
    if (!receiver.missed().isEmpty()) {
      strip.faults().add(new Strip.Fault(replica, receiver.missed(), cause));
    }
  }

  private void giveUp(Strip strip, Replica replica, Outcome outcome) {
    String cause = "the node does not have it";
    if (outcome.ending() == Ending.UNREACHABLE) {
      cause = "the node cannot be reached: " + outcome.cause();
      unreachable.put(replica.node(), cause);
    }
    strip.faults().add(new Strip.Fault(replica, new BitSet(), cause));
  }
}
