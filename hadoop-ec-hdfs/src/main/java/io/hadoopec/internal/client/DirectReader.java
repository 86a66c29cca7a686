package io.hadoopec.internal.client;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.hadoop.Transfer;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Reads cells of one group straight from their transfers, on the caller's thread. Only a bad sector
 * is decoded here. Any other failure ends the read, once {@link Sources} has learnt from it.
 */
final class DirectReader {
  /** With this many damaged pieces in one scan, a replica is left alone. */
  private static final int MOST_DAMAGED = 4;

  /** Notes the good bytes of one step. */
  private static final class Step implements Sink {
    private final long position;
    private @Nullable View view;

    Step(long position) {
      this.position = position;
    }

    @Override
    public void good(long offset, ByteBuffer bytes) {
      view = new View(position, bytes.array(), bytes.arrayOffset(), bytes.limit());
    }
  }

  private final ReadContext context;
  private final Transfers transfers;
  private final int[] damaged;

  DirectReader(ReadContext context, Transfers transfers, int dataBlocks) {
    this.context = context;
    this.transfers = transfers;
    damaged = new int[dataBlocks];
  }

  /**
   * Asks for all of the span's blocks at once, and waits for the first bytes of each. So a block
   * that is missing shows before the others have been passed, which its decoding needs too.
   *
   * @param out the blocks to leave out
   */
  boolean prepare(Span span, int out, long patience) throws IOException {
    @Nullable Replica[] chosen = new Replica[span.group().k()];
    for (int block = span.firstBlock(); block <= span.lastBlock(); block++) {
      Replica replica =
          (out >> block & 1) == 0 ? context.sources().choose(span.group(), block) : null;
      if (replica != null) {
        transfers.prepare(replica, span.from(block), span.to(block));
      }
      chosen[block] = replica;
    }
    boolean isReady = true;
    for (int block = span.firstBlock(); block <= span.lastBlock(); block++) {
      Replica replica = chosen[block];
      if (replica != null) {
        isReady &= step(span, replica, span.from(block), new Step(0), patience);
      }
    }
    return isReady;
  }

  /**
   * Fills the buffer with the span, a piece of each cell in turn, which keeps every node sending.
   * If it returns false, the buffer's position has not moved.
   */
  boolean read(Span span, ByteBuffer target, long patience) throws IOException {
    BlockGroup group = span.group();
    long[] at = new long[group.k()];
    for (int block = span.firstBlock(); block <= span.lastBlock(); block++) {
      at[block] = span.from(block);
    }
    for (int left = span.length(); left > 0; ) {
      for (int block = span.firstBlock(); block <= span.lastBlock(); block++) {
        if (at[block] < span.to(block)) {
          View view = next(span, group.fileOffset(block, at[block]), span.end(), patience);
          if (view == null) {
            return false;
          }
          int index = target.position() + (int) (view.start() - span.start());
          target.put(index, view.bytes(), view.at(), view.length());
          at[block] += view.length();
          left -= view.length();
        }
      }
    }
    target.position(target.position() + span.length());
    return true;
  }

  /**
   * Some bytes from an offset of the span on, within its cell, or null.
   *
   * @param needed the offset after what the caller must have. Damage past it fails no read.
   */
  @Nullable View next(Span span, long position, long needed, long patience) throws IOException {
    int block = span.blockAt(position);
    Replica replica = context.sources().choose(span.group(), block);
    if (replica == null) {
      return null;
    }
    long from = Span.blockOffset(span.group(), block, position);
    Step step = new Step(position);
    long start = System.nanoTime();
    if (!step(span, replica, from, step, patience)) {
      return null;
    } else if (step.view != null) {
      long nanos = System.nanoTime() - start;
      context.counts().add(replica, step.view.length(), nanos, transfers.isShortCircuit(block));
      return step.view;
    }
    long wanted = Math.min(Span.blockOffset(span.group(), block, needed), from + Transfer.PIECE);
    long to = Math.min(span.to(block), (long) CellLayout.units(wanted) * UNIT);
    View mended = mend(new Span(span.group(), position, position + to - from));
    if (++damaged[block] % MOST_DAMAGED == 0) {
      context.sources().shun(replica, "it has many bad sectors");
    }
    return mended;
  }

  private boolean step(Span span, Replica replica, long from, Step step, long patience)
      throws IOException {
    Outcome outcome =
        transfers.next(replica, from, span.to(span.group().indexOf(replica)), step, patience);
    if (outcome.ending() == Ending.COMPLETE) {
      return true;
    } else if (outcome.ending() == Ending.BROKE) {
      context.hint(replica, false);
    }
    context.sources().noteFailure(span.group(), replica, outcome);
    return false;
  }

  private View mend(Span hole) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(hole.length());
    try (Recovered recovered = Recovered.of(context, hole, null)) {
      return new View(hole.start(), bytes.array(), 0, recovered.copy(bytes));
    }
  }
}
