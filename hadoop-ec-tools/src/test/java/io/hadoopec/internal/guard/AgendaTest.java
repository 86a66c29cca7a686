package io.hadoopec.internal.guard;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.operation.Triage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class AgendaTest {
  private static final Duration CHECK = Duration.ofSeconds(30);
  private static final Agenda.Failure FAILURE =
      new Agenda.Failure("", new Triage(Triage.Severity.LOST, -1, ""));

  private final Agenda agenda =
      new Agenda(
          new Guard(
              null,
              List.of("/"),
              null,
              List.of(),
              new Guard.Timing(CHECK, CHECK, CHECK),
              new Guard.Effort(1, null, 0),
              new Board(),
              null),
          Runnable::run);

  private static Chore chore(String path, int margin) {
    return Chore.of(Chore.Kind.HEAL, path, 0, margin, "");
  }

  private Chore take() throws InterruptedException {
    return agenda.take(kind -> true);
  }

  @Test
  void leastToleranceComesFirstAndWhatHasFailedComesLast() throws InterruptedException {
    agenda.failed(chore("/lost", -1), FAILURE);
    agenda.wake(any -> true);
    for (int margin : new int[] {2, 0, 1}) {
      agenda.add(chore("/" + margin, margin), Duration.ZERO);
    }

    assertThat(List.of(take(), take(), take(), take()))
        .extracting(Chore::path)
        .containsExactly("/0", "/1", "/2", "/lost");
  }

  @Test
  void pauseDoublesUpToAnHourAndOldNewsDoesNotEndIt() {
    List<Long> seconds = new ArrayList<>();
    for (int i = 0; i < 9; i++) {
      long before = System.nanoTime();
      agenda.failed(chore("/a", 0), FAILURE);
      agenda.add(chore("/a", 0), Duration.ZERO);
      seconds.add(Duration.ofNanos(agenda.entries().get(0).due() - before).dividedBy(CHECK) * 30);
    }

    assertThat(seconds).containsExactly(30L, 60L, 120L, 240L, 480L, 960L, 1920L, 3600L, 3600L);
  }

  @Test
  void damageThatIsHeardOfDuringAHealingKeepsTheChoreOpen() throws InterruptedException {
    agenda.add(chore("/a", 1), Duration.ZERO);
    Chore taken = take();
    agenda.add(
        new Chore(Chore.Kind.HEAL, "/a", 0, BitSet.valueOf(new long[] {4}), 1, ""), Duration.ZERO);

    agenda.succeeded(taken);
    Chore again = take();
    agenda.succeeded(again);

    assertThat(again.groups().stream()).containsExactly(2);
    assertThat(agenda.entries()).isEmpty();
  }

  @Test
  void pastItsLimitItKeepsTheMostUrgent() {
    agenda.failed(chore("/lost", 0), FAILURE);
    for (int i = 0; i < 3 * Agenda.MAX_CHORES; i++) {
      agenda.add(chore("/" + i, i % 3), Duration.ZERO);
    }

    assertThat(agenda.entries())
        .hasSize(Agenda.MAX_CHORES)
        .allMatch(entry -> entry.chore().margin() == 0)
        .anyMatch(entry -> entry.tries() == 1);
  }

  @Test
  void routineWorkWaitsUntilDamageIsInHand() throws Exception {
    agenda.add(chore("/a", 1), Duration.ZERO);
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    Thread routine =
        new Thread(
            new FutureTask<>(
                () -> {
                  agenda.routine(() -> done.complete(true));
                  return true;
                }));

    routine.start();
    while (routine.isAlive() && routine.getState() != Thread.State.TIMED_WAITING) {
      Thread.onSpinWait();
    }

    assertThat(done).isNotDone();
    take();
    assertThat(done.get()).isTrue();
  }
}
