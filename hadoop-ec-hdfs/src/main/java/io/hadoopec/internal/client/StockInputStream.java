package io.hadoopec.internal.client;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.FencedBlockReader;
import io.hadoopec.internal.recovery.MemoryBudget;
import io.hadoopec.internal.replica.Replica;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.BlockReader;
import org.apache.hadoop.hdfs.DFSStripedInputStream;
import org.apache.hadoop.hdfs.DFSUtilClient.CorruptedBlocks;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.io.ByteBufferPool;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hadoop's reader, made safe to give up on. A read that fails or is interrupted leaves the stream
 * open and in its place, has nothing written to any buffer afterwards, and reports no block.
 */
abstract class StockInputStream extends LocatedInputStream {
  /** Ends a read at once. An {@link IOException} would be logged as a node's fault, and retried. */
  static final class Abandoned extends RuntimeException {
    private static final long serialVersionUID = 1;

    Abandoned() {
      super(null, null, false, false);
    }
  }

  /** One call into Hadoop's reader, and the pool that it borrows a buffer to decode in from. */
  private final class Call implements ByteBufferPool {
    private final Runnable beforeDecoding;
    private boolean hasFailed;

    /** Hadoop gives it back before it closes the readers that write to it. */
    private @Nullable ByteBuffer held;

    private Runnable release = () -> {};

    Call(Runnable beforeDecoding) {
      this.beforeDecoding = beforeDecoding;
    }

    @Override
    public ByteBuffer getBuffer(boolean isDirect, int length) {
      beforeDecoding.run();
      // There is a next stripe only after one that was read to its end.
      giveBack();
      try {
        release = MemoryBudget.STRIPES.take(length);
      } catch (InterruptedIOException e) {
        throw new Abandoned();
      }
      return sharedPool().getBuffer(isDirect, length);
    }

    @Override
    public void putBuffer(ByteBuffer buffer) {
      held = buffer;
    }

    void giveBack() {
      if (held != null) {
        sharedPool().putBuffer(held);
        held = null;
      }
      release.run();
      release = () -> {};
    }
  }

  private static final Logger LOG = LoggerFactory.getLogger(RecoveringClient.class);
  private static final ThreadLocal<@Nullable Call> CALL = new ThreadLocal<>();

  /** To decode, Hadoop takes a buffer that grows with the read, and keeps it in a pool for good. */
  private static final int LONGEST_STEP = 16 << 20;

  private final DistributedFileSystem fs;

  /** A range of the file that is located, so that small sequential reads need no search. */
  private long locatedFrom;

  private long locatedTo;

  StockInputStream(DFSStripedInputStream opened, DistributedFileSystem fs) throws IOException {
    super(opened);
    this.fs = fs;
  }

  /** Reads at least one byte from the stream's position, which is within the file. */
  final synchronized int readByHadoop(ByteBuffer target) throws IOException {
    long start = pos;
    if (start < locatedFrom || start >= locatedTo) {
      locatedTo = locate(start);
      locatedFrom = start;
    }
    int mark = target.position();
    boolean isDone = false;
    CALL.set(new Call(() -> {}));
    try {
      int count = super.read(target);
      isDone = true;
      return count;
    } finally {
      CALL.set(null);
      if (!isDone) {
        super.unbuffer();
        pos = start;
        target.position(mark);
      }
    }
  }

  /**
   * Reads at least one byte from an offset within the file, and no further than its group.
   *
   * @param beforeDecoding runs once a block is missed, before others are read in its place
   */
  final int readByHadoop(long offset, ByteBuffer target, Runnable beforeDecoding)
      throws IOException {
    long stripe = (long) policy().getCellSize() * policy().getNumDataUnits();
    long step = Math.min(Math.max(stripe, LONGEST_STEP), locate(offset) - offset);
    int length = (int) Math.min(target.remaining(), step);
    Call call = new Call(beforeDecoding);
    CALL.set(call);
    try {
      int count = super.read(offset, target.slice(target.position(), length));
      target.position(target.position() + count);
      return count;
    } finally {
      CALL.set(null);
      call.giveBack();
    }
  }

  private ByteBufferPool sharedPool() {
    return super.getBufferPool();
  }

  @Override
  protected final ByteBufferPool getBufferPool() {
    Call call = CALL.get();
    return call == null ? sharedPool() : call;
  }

  @Override
  protected final BlockReader getBlockReader(
      LocatedBlock block,
      long offset,
      long length,
      InetSocketAddress address,
      StorageType storage,
      DatanodeInfo node)
      throws IOException {
    if (!isOwn(block)) {
      throw new Abandoned();
    }
    try {
      return new FencedBlockReader(
          super.getBlockReader(block, offset, length, address, storage, node));
    } catch (IOException e) {
      abandonIfInterrupted(e);
      throw e;
    }
  }

  private static void abandonIfInterrupted(IOException failure) {
    if (CALL.get() != null && Interrupts.isCauseOf(failure)) {
      Thread.currentThread().interrupt();
      throw new Abandoned();
    }
  }

  /** The nodes to which Hadoop's reader has failed to connect. */
  final Set<DatanodeInfo> deadNodes() {
    return dfsClient.getDeadNodes(this).keySet();
  }

  /**
   * Hadoop's reader closes its stream when it finds too many blocks missing, when it cannot locate
   * one, and when it is interrupted. The first two pass through the methods below. Only this shows
   * the third: the reader clears the thread's mark, and since 3.5.0 it then tries again.
   */
  @Override
  @SuppressWarnings("UnsynchronizedOverridesSynchronized") // Another read may hold the lock.
  public void close() throws IOException {
    Call call = CALL.get();
    if (call == null) {
      super.close();
    } else if (!call.hasFailed) {
      Thread.currentThread().interrupt();
      throw new Abandoned();
    }
  }

  /** A read asks for these only to word its error. */
  @Override
  protected final LocatedBlocks getLocatedBlocks() {
    noteFailure();
    return super.getLocatedBlocks();
  }

  @Override
  protected final LocatedBlock fetchBlockAt(long offset) throws IOException {
    try {
      return super.fetchBlockAt(offset);
    } catch (IOException e) {
      abandonIfInterrupted(e);
      noteFailure();
      throw e;
    }
  }

  private static void noteFailure() {
    Call call = CALL.get();
    if (call != null) {
      call.hasFailed = true;
    }
  }

  /** The NameNode would hide the block's good sectors too, which may be their only copy. */
  @Override
  protected final void reportCheckSumFailure(CorruptedBlocks bad, int nodes, boolean isStriped) {
    Map<ExtendedBlock, Set<DatanodeInfo>> holders = bad.getCorruptionMap();
    if (holders == null || holders.isEmpty()) {
      return;
    }
    for (BlockGroup group : StripedFile.groups(locatedGroups(), policy())) {
      for (Replica replica : group.replicas()) {
        if (holders.getOrDefault(replica.block(), Set.of()).contains(replica.node())) {
          LOG.warn("{} of {} has a bad sector on {}.", replica.block(), src, replica.node());
          hint(replica, holders.size() == 1);
        }
      }
    }
    holders.clear();
  }

  final void hint(Replica replica, boolean mayReport) {
    Hints.send(fs, src, replica, mayReport);
  }
}
