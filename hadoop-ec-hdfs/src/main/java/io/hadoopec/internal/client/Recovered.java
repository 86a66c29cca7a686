package io.hadoopec.internal.client;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.metrics.Metrics;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.recovery.MemoryPool;
import io.hadoopec.internal.recovery.MemoryPool.Loan;
import io.hadoopec.internal.recovery.Recovery;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.seal.SealEquations;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A span that came through {@link Recovery}. It lies in the JVM's pool until it is closed. */
final class Recovered implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Recovered.class);

  private final ReadContext context;
  private final Span span;
  private final @Nullable Transfers running;
  private @Nullable Loan loan;
  private Window window;

  private Recovered(ReadContext context, Span span, @Nullable Transfers running) {
    this.context = context;
    this.span = span;
    this.running = running;
    window = window(span.group());
  }

  /**
   * Waits for memory if it must.
   *
   * @param running the scan's transfers, if the reads are to go on with them
   */
  static Recovered of(ReadContext context, Span span, @Nullable Transfers running)
      throws IOException {
    Recovered recovered = new Recovered(context, span, running);
    return recovered.fill(
        MemoryPool.OF_JVM.borrow(MemoryPool.Use.STRIPE, recovered.window.bytes()));
  }

  /** For a stream to keep. Null if the pool has no memory to spare for that. */
  static @Nullable Recovered ahead(ReadContext context, Span span, Transfers running)
      throws IOException {
    Recovered recovered = new Recovered(context, span, running);
    Optional<Loan> loan = MemoryPool.OF_JVM.borrowAhead(recovered.window.bytes());
    return loan.isPresent() ? recovered.fill(loan.get()) : null;
  }

  private Window window(BlockGroup group) {
    int first = span.firstBlock();
    int last = span.lastBlock();
    Window empty =
        new Window(
            group, span.from(last), span.to(first), length -> requireNonNull(loan).array(length));
    for (int block = first; block <= last; block++) {
      empty.want(block, span.from(block), span.to(block));
    }
    return empty;
  }

  private Recovered fill(Loan memory) throws IOException {
    loan = memory;
    boolean isDone = false;
    try {
      try {
        recover(running);
      } catch (IOException e) {
        Interrupts.check(e);
        LOG.debug("Asking the NameNode again, since blocks may have moved", e);
        recoverAfresh();
      }
      isDone = true;
      return this;
    } finally {
      if (!isDone) {
        memory.abandon();
      }
    }
  }

  /** If the file is not at its path any more, the locations that the stream has must do. */
  private void recoverAfresh() throws IOException {
    IOException unlocated = null;
    try {
      context.stream().relocate(span.start());
    } catch (IOException e) {
      Interrupts.check(e);
      unlocated = e instanceof FileNotFoundException ? LocatedInputStream.moved() : e;
    }
    try {
      context.sources().forgive();
      context.seals().forget();
      window = window(context.stream().groupAt(span.start()));
      // A replica that is too short refuses a transfer that is to run on.
      recover(null);
    } catch (IOException e) {
      Interrupts.check(e);
      throw new IOException(
          "Cannot read %s from byte %s. %s"
              .formatted(
                  context.stream().path(),
                  span.start(),
                  Errors.message(unlocated != null ? unlocated : e)),
          e);
    }
  }

  private void recover(@Nullable Transfers transfers) throws IOException {
    WindowSources replicas = new WindowSources(context, window.group(), transfers);
    Fetcher fetcher = new Fetcher(replicas, bytes -> {}, context.sources().experience());
    Recovery recovery =
        new Recovery(fetcher, new SealEquations(() -> context.seals().open(window.group())));
    try {
      recovery.fetch(window);
      replicas.endStreaming();
      recovery.decode(window);
    } finally {
      replicas.closeEarly();
      // After an interrupt, threads may still be adding to the faults.
      if (!Thread.currentThread().isInterrupted()) {
        hint(window.faults());
      }
    }
    charge(replicas);
  }

  /** A hedge that came to nothing has cost traffic too. */
  private void charge(WindowSources replicas) {
    BlockGroup group = window.group();
    List<Strip> slow =
        group.replicas().stream()
            .filter(replicas::isSlow)
            .map(group::indexOf)
            .filter(block -> (span.blocks() >> block & 1) != 0)
            .map(window::strip)
            .toList();
    if (!slow.isEmpty()) {
      long extra = Math.max(0, replicas.fetched() - span.length());
      context.sources().hedging().spend(extra);
      boolean isDecoded =
          slow.stream().anyMatch(strip -> !strip.where(Strip.State.DECODED::equals).isEmpty());
      Metrics.OF_JVM.hedged(isDecoded, extra);
    }
  }

  private void hint(List<Strip.Fault> faults) {
    for (Strip.Fault fault : faults) {
      if (!fault.units().isEmpty()) {
        context.hint(fault.replica(), faults.size() == 1 && Fetcher.isBadChecksum(fault));
      }
    }
  }

  boolean contains(long position) {
    return span.contains(position);
  }

  /** The part of the span that lies in the cell of this offset. */
  View cellAt(long position) {
    int block = span.blockAt(position);
    long from = span.from(block);
    return new View(
        span.group().fileOffset(block, from),
        window.strip(block).bytes(),
        (int) (from - window.from()),
        (int) (span.to(block) - from));
  }

  /** Puts all of the span. */
  int copy(ByteBuffer target) {
    for (long position = span.start(); position < span.end(); ) {
      position += cellAt(position).copy(position, target);
    }
    return span.length();
  }

  @Override
  public void close() {
    requireNonNull(loan).giveBack();
  }
}
