package io.hadoopec.internal.recovery;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.replica.Clock;
import java.io.InterruptedIOException;
import java.lang.ref.Cleaner;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * The memory in which this JVM's readers decode. It is bounded, and the garbage collector may take
 * whatever is not lent out.
 */
public final class MemoryPool {
  public static final MemoryPool OF_JVM =
      new MemoryPool(Runtime.getRuntime().maxMemory() / 6, Duration.ofSeconds(10));

  private static final int QUARTERS = 4;

  /** Shorter arrays are made anew. */
  private static final int SHORTEST = 32 << 10;

  /**
   * What memory is for, and how many quarters of the pool may then be in use. No loan waits for
   * more than one quarter, so idle streams block no read, and stripes block no band.
   */
  public enum Use {
    /** A stripe that a stream keeps between its reads. */
    AHEAD(2),
    /** The stripe that a read decodes. */
    STRIPE(3),
    /** A seal's band, which a read waits for while it has a stripe. */
    BAND(4);

    private final int quarters;

    Use(int quarters) {
      this.quarters = quarters;
    }
  }

  /** Takes back what a stream kept, if it was never closed. */
  private static final class Leaks {
    static final Cleaner CLEANER = Cleaner.create();
  }

  /** Room in the pool, and the arrays that fill it. */
  public final class Loan {
    private final Runnable release;
    private final List<byte[]> arrays = new ArrayList<>();

    private Loan(long bytes, boolean mayLeak) {
      Runnable plain = releaseOf(bytes);
      release = mayLeak ? Leaks.CLEANER.register(this, plain)::clean : plain;
    }

    /** An array of at least this length, with anything in it. */
    public byte[] array(int length) {
      if (length < SHORTEST) {
        return new byte[length];
      }
      int rounded = (length + SHORTEST - 1) / SHORTEST * SHORTEST;
      byte[] array = takeSpare(rounded).orElseGet(() -> new byte[rounded]);
      synchronized (MemoryPool.this) {
        arrays.add(array);
      }
      return array;
    }

    /** Only once no thread uses the arrays any more. */
    public void giveBack() {
      synchronized (MemoryPool.this) {
        for (byte[] array : arrays) {
          spare
              .computeIfAbsent(array.length, length -> new ArrayDeque<>())
              .push(new WeakReference<>(array));
        }
        arrays.clear();
      }
      release.run();
    }

    /** For a read that was cut short: its threads may still write to the arrays. */
    public void abandon() {
      release.run();
    }
  }

  private final long quarter;
  private final Duration patience;
  private final Map<Integer, Deque<WeakReference<byte[]>>> spare = new HashMap<>();
  private final Map<Use, Deque<Thread>> queues = new EnumMap<>(Use.class);
  private long lent;
  private long returns;

  MemoryPool(long bytes, Duration patience) {
    quarter = bytes / QUARTERS;
    this.patience = patience;
  }

  /**
   * Waits its turn until there is room. If nothing comes back for a while, the holders are waiting
   * for a silent node, and this read goes ahead: in turns, each would add a timeout for all others.
   */
  public synchronized Loan borrow(Use use, long bytes) throws InterruptedIOException {
    Deque<Thread> queue = queues.computeIfAbsent(use, unused -> new ArrayDeque<>());
    Thread self = Thread.currentThread();
    queue.add(self);
    try {
      long seen = returns;
      long since = Clock.SYSTEM.nanos();
      while (queue.peek() != self || !fits(use, bytes)) {
        since = seen == returns ? since : Clock.SYSTEM.nanos();
        seen = returns;
        long left = patience.toNanos() - (Clock.SYSTEM.nanos() - since);
        if (left <= 0) {
          break;
        }
        TimeUnit.NANOSECONDS.timedWait(this, left);
      }
    } catch (InterruptedException e) {
      throw Interrupts.mark();
    } finally {
      queue.remove(self);
      notifyAll();
    }
    return lend(Math.min(bytes, Math.max(quarter, use.quarters * quarter - lent)), false);
  }

  /** Memory to keep for an unknown time. Empty if there is none to spare just now. */
  public synchronized Optional<Loan> borrowAhead(long bytes) {
    return lent + bytes <= Use.AHEAD.quarters * quarter
        ? Optional.of(lend(bytes, true))
        : Optional.empty();
  }

  private boolean fits(Use use, long bytes) {
    return lent + Math.min(bytes, quarter) <= use.quarters * quarter;
  }

  private Loan lend(long bytes, boolean mayLeak) {
    lent += bytes;
    return new Loan(bytes, mayLeak);
  }

  private Runnable releaseOf(long bytes) {
    return () -> release(bytes);
  }

  private synchronized void release(long bytes) {
    lent -= bytes;
    returns++;
    notifyAll();
  }

  private synchronized Optional<byte[]> takeSpare(int length) {
    Deque<WeakReference<byte[]>> shelf = spare.getOrDefault(length, new ArrayDeque<>(0));
    while (!shelf.isEmpty()) {
      byte[] array = shelf.pop().get();
      if (array != null) {
        return Optional.of(array);
      }
    }
    return Optional.empty();
  }
}
