package io.hadoopec.internal.client;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.hadoop.Transfer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.jspecify.annotations.Nullable;

/**
 * One thread's pass forward through a file: a positional read, or a stream's reads from one seek to
 * the next. Cells come straight from their nodes while they can, and else through a recovery.
 */
final class Scan implements AutoCloseable {
  /** A stream's scan goes on after a seek forward of up to this much. */
  private static final int LONGEST_SKIP = 1 << 20;

  /** What a stream decodes at a time, and holds, when the pool cannot spare it a stripe. */
  private static final int PIECE = 384 << 10;

  /**
   * The scans that have nodes send to the ends of their blocks. That fills some MiB of the kernel's
   * socket buffers for each block, and when those run out, every connection of the machine stalls.
   */
  private static final Set<Scan> UNLIMITED = Collections.newSetFromMap(new WeakHashMap<>());

  private static final int MOST_UNLIMITED = 32;

  /** How much the other streams ask for at a time. */
  private static final int STEP = 3 << 20;

  private final ReadContext context;
  private final long start;
  private final boolean isSequential;

  /** The stream's last scan was short, so this one's limit rises only with what it has read. */
  private final boolean isJumpy;

  /** Nodes are asked for nothing past this offset. A stream that gets there has it raised. */
  private long limit;

  private boolean isUnlimited;
  private boolean readsAhead;
  private long reached;
  private @Nullable Transfers transfers;
  private @Nullable DirectReader direct;

  /** The end of the latest stripe for which all blocks were asked. */
  private long prepared;

  /** Something is lost before this offset, so reads there ask for no more than they need. */
  private long exactUntil;

  private View view = View.NONE;
  private @Nullable Recovered kept;

  private Scan(
      ReadContext context, long start, long length, boolean isSequential, boolean isJumpy) {
    this.start = start;
    this.isJumpy = isJumpy;
    this.context = context;
    this.isSequential = isSequential;
    reached = start;
    limit = Math.min(context.stream().getFileLength(), start + length);
    readsAhead = isSequential && length > Transfer.PIECE;
  }

  static Scan ofRange(ReadContext context, long start, long length) {
    return new Scan(context, start, length, false, false);
  }

  /** A stream that seeks may want one read only, so it asks for little until it reads on. */
  static Scan ofStream(ReadContext context, long start, int firstRead, @Nullable Scan last) {
    boolean isJumpy = last != null && last.reached - last.start < STEP;
    return new Scan(context, start, Math.max(firstRead, Transfer.PIECE), true, isJumpy);
  }

  boolean isNear(long position) {
    return view.contains(position)
        || (kept != null && kept.contains(position))
        || (position >= reached && position - reached <= LONGEST_SKIP);
  }

  @Nullable ExtendedBlock groupId() {
    return transfers == null ? null : transfers.groupId();
  }

  /** The byte at this offset if it is at hand, and else -1. */
  int peek(long position) {
    return view.contains(position) ? view.get(position) : -1;
  }

  /** Reads at least one byte from an offset within the file. After a failure, close the scan. */
  int read(long position, ByteBuffer target) throws IOException {
    if (view.contains(position)) {
      return view.copy(position, target);
    }
    view = View.NONE;
    if (kept != null && kept.contains(position)) {
      view = kept.cellAt(position);
      reached = view.end();
      context.sources().noteDelivered(reached - position);
      return view.copy(position, target);
    }
    dropKept();
    if (position >= limit) {
      raiseLimit(position, target.remaining());
    }
    int count = 0;
    for (int failures = 0; count == 0; failures++) {
      count = fetch(position, target, failures);
    }
    reached = Math.max(position + count, view.end());
    context.sources().noteDelivered(reached - position);
    if (reached >= limit) {
      leaveUnlimited();
    }
    return count;
  }

  private void raiseLimit(long position, int wanted) {
    long passed = position - start;
    if (!isJumpy || passed >= STEP) {
      synchronized (UNLIMITED) {
        isUnlimited = UNLIMITED.size() < MOST_UNLIMITED && UNLIMITED.add(this);
      }
    }
    long step = Math.max(wanted, isJumpy ? Math.min(STEP, 2 * passed) : STEP);
    long length = context.stream().getFileLength();
    limit = isUnlimited ? length : Math.min(length, position + step);
    readsAhead = true;
    prepared = 0;
  }

  /** Returns 0 if a block has failed, which changes what is best. */
  private int fetch(long position, ByteBuffer target, int failures) throws IOException {
    BlockGroup group = enter(position);
    Span rest = Span.restOfStripe(group, position, limit);
    Span asked = rest.upTo(position + target.remaining());
    Sources.Standing standing = context.sources().standing(group);
    // The recovery is sure to end, however the nodes take turns at failing.
    int out = failures > group.n() ? -1 : standing.out();
    if (readsAhead && position >= exactUntil && keepStripe(group, position, out)) {
      view = requireNonNull(kept).cellAt(position);
      return view.copy(position, target);
    } else if ((out & asked.blocks()) != 0) {
      return decode(asked, rest, target);
    }
    return readDirectly(asked, rest, target, standing);
  }

  private int readDirectly(Span asked, Span rest, ByteBuffer target, Sources.Standing standing)
      throws IOException {
    DirectReader reader = requireNonNull(direct);
    long position = asked.start();
    if (rest.end() > prepared && rest.firstBlock() < rest.lastBlock()) {
      if (!reader.prepare(rest, standing.out(), standing.patience())) {
        return 0;
      }
      prepared = rest.end();
    }
    if (asked.firstBlock() < asked.lastBlock()) {
      return reader.read(asked, target, standing.patience()) ? asked.length() : 0;
    }
    View next = reader.next(rest, position, asked.end(), standing.patience());
    view = next != null ? next : View.NONE;
    return next != null ? next.copy(position, target) : 0;
  }

  private BlockGroup enter(long position) throws IOException {
    BlockGroup group = context.stream().groupAt(position);
    if (transfers == null || !transfers.groupId().equals(group.id())) {
      closeTransfers();
      context.sources().heedHadoop();
      transfers = new Transfers(context.connector(), group, limit);
      direct = new DirectReader(context, transfers, group.k());
    }
    transfers.extendTo(limit);
    return group;
  }

  /** Decoding needs the stripe's other cells too. With the stripe kept, they are fetched once. */
  private boolean keepStripe(BlockGroup group, long position, int out) throws IOException {
    Span stripe = Span.restOfStripe(group, position, context.stream().getFileLength());
    if ((out & stripe.blocks()) != 0) {
      try {
        kept = Recovered.ahead(context, stripe, requireNonNull(transfers));
      } catch (IOException e) {
        Interrupts.check(e);
        exactUntil = stripe.end();
      }
    }
    return kept != null;
  }

  private int decode(Span asked, Span rest, ByteBuffer target) throws IOException {
    int block = asked.firstBlock();
    long inCell = rest.to(block) - rest.from(block);
    Span piece = rest.upTo(rest.start() + Math.min(PIECE, inCell));
    if (isSequential && piece.length() > asked.length() && asked.start() >= exactUntil) {
      ByteBuffer bytes = ByteBuffer.allocate(piece.length());
      try (Recovered recovered = Recovered.of(context, piece, null)) {
        view = new View(piece.start(), bytes.array(), 0, recovered.copy(bytes));
        return view.copy(piece.start(), target);
      } catch (IOException e) {
        Interrupts.check(e);
        exactUntil = piece.end();
      }
    }
    // A part of a stream's stripe would leave the transfers where its next read cannot use them.
    boolean runsOn = !isSequential || (block == 0 && asked.end() == rest.end());
    try (Recovered recovered = Recovered.of(context, asked, runsOn ? transfers : null)) {
      return recovered.copy(target);
    }
  }

  private void dropKept() {
    if (kept != null) {
      kept.close();
      kept = null;
    }
  }

  private void closeTransfers() {
    if (transfers != null) {
      transfers.close();
      transfers = null;
    }
  }

  @Override
  public void close() {
    view = View.NONE;
    dropKept();
    closeTransfers();
    leaveUnlimited();
  }

  private void leaveUnlimited() {
    if (isUnlimited) {
      isUnlimited = false;
      synchronized (UNLIMITED) {
        UNLIMITED.remove(this);
      }
    }
  }
}
