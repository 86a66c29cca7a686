package io.hadoopec.internal.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.recovery.MemoryPool.Loan;
import io.hadoopec.internal.recovery.MemoryPool.Use;
import java.time.Duration;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class MemoryPoolTest {
  private static final int MIB = 1 << 20;

  private final MemoryPool pool = new MemoryPool(4 * MIB, Duration.ofDays(1));

  /** Returns once the thread has its room, or waits for it. */
  private static FutureTask<Loan> borrow(MemoryPool pool, Use use, long bytes) {
    FutureTask<Loan> task = new FutureTask<>(() -> pool.borrow(use, bytes));
    Thread thread = new Thread(task);
    thread.start();
    while (!task.isDone() && thread.getState() != Thread.State.TIMED_WAITING) {
      Thread.yield();
    }
    return task;
  }

  @Test
  void readsWaitForRoomInTurn() throws Exception {
    Loan first = pool.borrow(Use.STRIPE, MIB);
    pool.borrow(Use.STRIPE, MIB);
    pool.borrow(Use.STRIPE, MIB / 2);
    FutureTask<Loan> large = borrow(pool, Use.STRIPE, 100 * MIB);
    FutureTask<Loan> small = borrow(pool, Use.STRIPE, 1000);
    assertThat(large).isNotDone();
    assertThat(small).isNotDone();

    first.giveBack();
    Loan second = large.get();
    assertThat(small).isNotDone();
    second.giveBack();
    assertThat(small.get()).isNotNull();
  }

  @Test
  void idleStreamsLeaveRoomForAStripeAndThatForABand() throws Exception {
    Loan kept = pool.borrowAhead(2 * MIB).orElseThrow();
    assertThat(pool.borrowAhead(1)).isEmpty();
    assertThat(borrow(pool, Use.STRIPE, 100 * MIB)).isDone();
    assertThat(borrow(pool, Use.BAND, 100 * MIB)).isDone();
    assertThat(borrow(pool, Use.STRIPE, 1)).isNotDone();
    kept.giveBack();
  }

  @Test
  void readDoesNotQueueBehindOneThatIsStuck() throws Exception {
    MemoryPool brief = new MemoryPool(4 * MIB, Duration.ofMillis(10));
    brief.borrow(Use.STRIPE, 3 * MIB);
    assertThat(borrow(brief, Use.STRIPE, MIB).get()).isNotNull();
  }

  @Test
  void arraysAreLentAgainUnlessAThreadMayStillWriteToThem() throws Exception {
    Loan first = pool.borrow(Use.STRIPE, MIB);
    byte[] array = first.array(MIB);
    first.giveBack();
    Loan second = pool.borrow(Use.STRIPE, MIB);
    assertThat(second.array(MIB)).isSameAs(array);
    second.abandon();
    assertThat(pool.borrow(Use.STRIPE, MIB).array(MIB)).isNotSameAs(array);
  }

  @Test
  void stripeOfAStreamThatWasNeverClosedComesBack() {
    assertThat(pool.borrowAhead(2 * MIB)).isPresent();
    while (pool.borrowAhead(MIB).isEmpty()) {
      System.gc();
    }
  }
}
