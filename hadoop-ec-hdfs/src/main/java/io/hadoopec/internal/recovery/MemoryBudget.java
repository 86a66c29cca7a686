package io.hadoopec.internal.recovery;

import io.hadoopec.internal.error.Interrupts;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Bounds what this JVM's readers hold at once to decode in. */
public final class MemoryBudget {
  /** For the stripe that a read decodes, be it Hadoop's reader or ours. */
  public static final MemoryBudget STRIPES = eighthOfHeap();

  /** For a seal's band, which a reader waits for while it holds a stripe. */
  public static final MemoryBudget BANDS = eighthOfHeap();

  private final int kib;
  private final Duration patience;
  private final Semaphore free;
  private final AtomicLong returns = new AtomicLong();

  MemoryBudget(long bytes, Duration patience) {
    kib = (int) Math.min(1 << 30, bytes / 1024);
    this.patience = patience;
    free = new Semaphore(kib, true);
  }

  private static MemoryBudget eighthOfHeap() {
    return new MemoryBudget(Runtime.getRuntime().maxMemory() / 8, Duration.ofSeconds(10));
  }

  /**
   * Waits until there is room, and returns what gives it back. More than the whole budget has it to
   * itself. If nothing comes back for a while, the holders are waiting for a silent node, and this
   * read goes ahead without room: in turns, each would add a timeout for all the others.
   */
  public Runnable take(long bytes) throws InterruptedIOException {
    int needed = (int) Math.min(kib, bytes / 1024);
    try {
      for (long seen = -1, now; (now = returns.get()) != seen; seen = now) {
        if (free.tryAcquire(needed, patience.toMillis(), TimeUnit.MILLISECONDS)) {
          return () -> {
            returns.incrementAndGet();
            free.release(needed);
          };
        }
      }
    } catch (InterruptedException e) {
      throw Interrupts.mark();
    }
    return () -> {};
  }
}
