package io.hadoopec.internal.client;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.hadoop.Transfer;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import io.hadoopec.internal.replica.ReplicaReader;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.jspecify.annotations.Nullable;

/** The replicas as one recovery of a stream's sees them, and what it has fetched from them. */
final class WindowSources implements ReplicaReader {
  /** About what the sockets' buffers hold while the reader is busy with another block. */
  private static final int LONGEST_EARLY = 384 << 10;

  private static final long LONG_WAIT = TimeUnit.MILLISECONDS.toNanos(100);

  private final ReadContext context;
  private final BlockGroup group;
  private final Sources.Standing standing;
  private final Set<DatanodeInfo> slow = ConcurrentHashMap.newKeySet();
  private final AtomicLong fetched = new AtomicLong();
  private final AtomicInteger streamed = new AtomicInteger();
  private final Map<Replica, Transfer> early = new ConcurrentHashMap<>();
  private volatile @Nullable Transfers running;

  /** How many of the next fetch's reads are under way. Only the recovery's own thread counts. */
  private int askedFor;

  /** {@code running} are the scan's transfers, if the window's reads are to go on with them. */
  WindowSources(ReadContext context, BlockGroup group, @Nullable Transfers running) {
    this.context = context;
    this.group = group;
    this.running = running;
    standing = context.sources().standing(group);
    for (Replica replica : group.replicas()) {
      if (standing.hedges() && context.sources().hedging().avoids(replica.node())) {
        slow.add(replica.node());
      }
    }
  }

  @Override
  public Outcome read(Replica replica, long from, long to, Sink sink)
      throws InterruptedIOException {
    return read(replica, from, to, sink, Transfer.PATIENT);
  }

  @Override
  public Outcome readUnlessLate(Replica replica, long from, long to, Sink sink)
      throws InterruptedIOException {
    return read(replica, from, to, sink, standing.patience());
  }

  private Outcome read(Replica replica, long from, long to, Sink sink, long patience)
      throws InterruptedIOException {
    long start = System.nanoTime();
    Outcome outcome = transfer(replica, from, to, sink, patience);
    int bytes = (int) (outcome.reached() - from);
    fetched.addAndGet(bytes);
    context.counts().add(replica, bytes, System.nanoTime() - start, false);
    if (outcome.ending() == Ending.LATE) {
      slow.add(replica.node());
      context.sources().noteLate(replica, outcome);
    } else if (outcome.ending() == Ending.UNREACHABLE) {
      context.sources().noteDead(replica, outcome);
    } else if (outcome.ending() == Ending.ABSENT) {
      context.sources().shun(replica, "the node does not have it");
    }
    return outcome;
  }

  /** What the scan's transfer has passed is asked for apart, since it has MiBs more under way. */
  private Outcome transfer(Replica replica, long from, long to, Sink sink, long patience)
      throws InterruptedIOException {
    Transfers transfers = running;
    if (transfers == null || !transfers.runsOnFrom(replica, to)) {
      return readApart(replica, from, to, sink, patience);
    }
    int block = group.indexOf(replica);
    streamed.updateAndGet(blocks -> blocks | 1 << block);
    long resumed = Math.max(from, Math.min(to, transfers.startOf(block)));
    if (resumed > from) {
      Outcome passed = readApart(replica, from, resumed, sink, patience);
      if (passed.ending() != Ending.COMPLETE || resumed == to) {
        return passed;
      }
    }
    return transfers.read(replica, resumed, to, sink, patience);
  }

  private Outcome readApart(Replica replica, long from, long to, Sink sink, long patience)
      throws InterruptedIOException {
    Transfer asked = early.remove(replica);
    if (asked != null && (asked.start() != from || asked.end() != to)) {
      asked.close();
      asked = null;
    }
    try (Transfer transfer =
        asked != null ? asked : context.connector().open(replica, from, to, false)) {
      return transfer.read(from, to, sink, patience);
    }
  }

  /** They take about the same CPU time. */
  @Override
  public int worthOfARequest() {
    return Transfer.PIECE;
  }

  @Override
  public boolean avoids(Replica replica) {
    return isSlow(replica) || context.sources().isShunned(replica);
  }

  @Override
  public boolean isSlow(Replica replica) {
    return slow.contains(replica.node());
  }

  @Override
  public ExecutorService threads() {
    return context.connector().threads();
  }

  @Override
  public void expect(Replica replica, long from, long to) throws InterruptedIOException {
    Transfers transfers = running;
    if (transfers != null && transfers.runsOnFrom(replica, to)) {
      askedFor += transfers.hasAskedFor(replica, from, to) ? 1 : 0;
    } else if (to - from <= LONGEST_EARLY) {
      early.put(replica, context.connector().open(replica, from, to, false));
      askedFor++;
    }
  }

  /**
   * Nodes that have been asked already send side by side, so threads would only cost CPU time. They
   * take over after a long wait, so that no more than two timeouts can add up. They also serve
   * where nodes are slow, since a node whose turn comes late seems quicker than it is.
   */
  @Override
  public <T> List<T> sideBySide(ExtendedBlock id, List<Read<T>> reads) throws IOException {
    boolean isPrompt = slow.isEmpty() && context.sources().hedging().threshold(0) < LONG_WAIT;
    int inTurn = isPrompt && askedFor == reads.size() ? askedFor : 0;
    askedFor = 0;
    List<T> results = new ArrayList<>();
    long start = System.nanoTime();
    try {
      while (results.size() < inTurn && System.nanoTime() - start < LONG_WAIT) {
        results.add(reads.get(results.size()).call());
      }
    } catch (RuntimeException e) {
      throw ReplicaReader.failure(id, e);
    }
    results.addAll(ReplicaReader.super.sideBySide(id, reads.subList(results.size(), reads.size())));
    closeEarly();
    return results;
  }

  /** Those that no read has taken. */
  void closeEarly() {
    for (Replica replica : List.copyOf(early.keySet())) {
      Optional.ofNullable(early.remove(replica)).ifPresent(Transfer::close);
    }
  }

  /** Closes the transfers that the plan had no use for. Later reads leave the others alone. */
  void endStreaming() {
    Transfers transfers = running;
    running = null;
    if (transfers != null) {
      transfers.closeAllBut(streamed.get());
    }
  }

  long fetched() {
    return fetched.get();
  }
}
