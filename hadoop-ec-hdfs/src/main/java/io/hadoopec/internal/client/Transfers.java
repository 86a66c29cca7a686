package io.hadoopec.internal.client;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.hadoop.StockTransfer;
import io.hadoopec.internal.hadoop.Transfer;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import java.io.InterruptedIOException;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.jspecify.annotations.Nullable;

/**
 * The transfers that one scan has open in one group, at most one for each block. They run on to the
 * scan's limit, so the nodes send side by side while the reader is busy with another block.
 *
 * <p>Threads may read different blocks at once, and may still be doing so when it is closed.
 */
final class Transfers implements AutoCloseable {
  /** To pass over more than this takes longer than a new request. */
  private static final int LONGEST_SKIP = 2 << 20;

  /** A way to take from a transfer. */
  @FunctionalInterface
  private interface Taking {
    Outcome from(Transfer transfer) throws InterruptedIOException;
  }

  private record Open(Replica replica, Transfer transfer) {
    boolean gives(Replica wanted, long from, long to, boolean mayBeStock) {
      return replica.isSameAs(wanted)
          && (mayBeStock || !(transfer instanceof StockTransfer))
          && from >= transfer.start()
          && from - transfer.start() <= LONGEST_SKIP
          && to <= transfer.end();
    }
  }

  private final Connector connector;
  private final BlockGroup group;
  private final @Nullable Open[] open;
  private volatile long limit;
  private boolean isClosed;

  Transfers(Connector connector, BlockGroup group, long limit) {
    this.connector = connector;
    this.group = group;
    this.limit = limit;
    open = new Open[group.n()];
  }

  ExtendedBlock groupId() {
    return group.id();
  }

  void extendTo(long offset) {
    limit = offset;
  }

  /** The block offset up to which the scan needs a block. Parity serves whole stripes only. */
  private long endOf(Replica replica) {
    int block = group.indexOf(replica);
    long cell = group.policy().getCellSize();
    if (limit >= group.end()) {
      return replica.block().getNumBytes();
    }
    return block < group.k()
        ? Span.blockOffset(group, block, limit)
        : (limit - group.start()) / (cell * group.k()) * cell;
  }

  /** Whether a transfer that runs on after this offset would bring only what the scan needs. */
  boolean runsOnFrom(Replica replica, long offset) {
    return offset % group.policy().getCellSize() == 0 || offset == endOf(replica);
  }

  /** Sends the request for a block, unless one is under way. */
  void prepare(Replica replica, long from, long to) throws InterruptedIOException {
    Transfer known = claim(replica, from, to, true);
    keep(replica, known != null ? known : connector.open(replica, from, endOf(replica), true));
  }

  /** As {@link Transfer#next}. The bytes are not counted. */
  Outcome next(Replica replica, long from, long to, Sink sink, long patience)
      throws InterruptedIOException {
    return take(replica, from, to, true, transfer -> transfer.next(from, to, sink, patience));
  }

  /** As {@link Transfer#read}, with every checksum verified and told. */
  Outcome read(Replica replica, long from, long to, Sink sink, long patience)
      throws InterruptedIOException {
    return take(replica, from, to, false, transfer -> transfer.read(from, to, sink, patience));
  }

  /** The first offset that the block's open transfer can still give, or 0 if it has none. */
  synchronized long startOf(int block) {
    Open known = open[block];
    return known == null ? 0 : known.transfer.start();
  }

  /** Whether {@link #read} would find this range asked for already. */
  synchronized boolean hasAskedFor(Replica replica, long from, long to) {
    Open known = open[group.indexOf(replica)];
    return known != null && known.gives(replica, from, to, false);
  }

  synchronized boolean isShortCircuit(int block) {
    Open known = open[block];
    return known != null && known.transfer instanceof StockTransfer stock && stock.isShortCircuit();
  }

  private Outcome take(Replica replica, long from, long to, boolean mayBeStock, Taking taking)
      throws InterruptedIOException {
    long end = Math.max(to, endOf(replica));
    Transfer known = claim(replica, from, to, mayBeStock);
    Transfer transfer = known != null ? known : connector.open(replica, from, end, mayBeStock);
    Outcome outcome = take(replica, transfer, taking);
    // A node hangs up on a reader that has paused. And only our own transfer tells what is wrong.
    return outcome.ending() == Ending.BROKE
            && outcome.reached() == from
            && (known != null || transfer instanceof StockTransfer)
        ? take(replica, connector.open(replica, from, end, false), taking)
        : outcome;
  }

  private Outcome take(Replica replica, Transfer transfer, Taking taking)
      throws InterruptedIOException {
    boolean isUsable = false;
    try {
      Outcome outcome = taking.from(transfer);
      isUsable = outcome.ending() == Ending.COMPLETE;
      return outcome;
    } finally {
      if (isUsable) {
        keep(replica, transfer);
      } else {
        transfer.close();
      }
    }
  }

  /** Takes the block's transfer out of the table. One that cannot give this range is closed. */
  private synchronized @Nullable Transfer claim(
      Replica replica, long from, long to, boolean mayBeStock) {
    Open known = open[group.indexOf(replica)];
    open[group.indexOf(replica)] = null;
    if (known == null) {
      return null;
    }
    if (known.gives(replica, from, to, mayBeStock)) {
      return known.transfer;
    }
    known.transfer.close();
    return null;
  }

  private synchronized void keep(Replica replica, Transfer transfer) {
    if (isClosed) {
      transfer.close();
    } else {
      open[group.indexOf(replica)] = new Open(replica, transfer);
    }
  }

  /** {@code blocks} has bit i for block i. */
  synchronized void closeAllBut(int blocks) {
    for (int block = 0; block < open.length; block++) {
      Open known = open[block];
      if (known != null && (blocks >> block & 1) == 0) {
        known.transfer.close();
        open[block] = null;
      }
    }
  }

  @Override
  public synchronized void close() {
    isClosed = true;
    closeAllBut(0);
  }
}
