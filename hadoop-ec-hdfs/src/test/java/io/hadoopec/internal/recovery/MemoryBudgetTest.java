package io.hadoopec.internal.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class MemoryBudgetTest {
  private static final int MIB = 1 << 20;

  /** Returns once the thread has its room, or waits for it. */
  private static FutureTask<Runnable> take(MemoryBudget budget, long bytes) {
    FutureTask<Runnable> task = new FutureTask<>(() -> budget.take(bytes));
    Thread thread = new Thread(task);
    thread.start();
    while (!task.isDone() && thread.getState() != Thread.State.TIMED_WAITING) {
      Thread.yield();
    }
    return task;
  }

  @Test
  void readWaitsForRoomAndOneThatIsTooLargeHasItAlone() throws Exception {
    MemoryBudget budget = new MemoryBudget(2 * MIB, Duration.ofDays(1));
    Runnable small = budget.take(MIB);
    FutureTask<Runnable> large = take(budget, 100 * MIB);
    assertThat(large).isNotDone();
    small.run();
    Runnable giveBack = large.get();

    FutureTask<Runnable> next = take(budget, MIB);
    assertThat(next).isNotDone();
    giveBack.run();
    assertThat(next.get()).isNotNull();
  }

  @Test
  void readDoesNotQueueBehindOneThatIsStuck() throws Exception {
    MemoryBudget budget = new MemoryBudget(MIB, Duration.ofMillis(10));
    budget.take(MIB);
    assertThat(take(budget, MIB).get()).isNotNull();
  }
}
