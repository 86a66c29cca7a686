package io.hadoopec.internal.guard;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.error.WorkerThread;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/**
 * The loops of a guard that is at work. They run until it is interrupted, or another takes over.
 */
final class Shift {
  @FunctionalInterface
  private interface Round {
    void run() throws IOException, InterruptedException;
  }

  private final Guard guard;
  private final Lease lease;
  private final ExecutorService threads = Executors.newCachedThreadPool(WorkerThread::new);
  private final CompletableFuture<Boolean> end = new CompletableFuture<>();

  Shift(Guard guard, Lease lease) {
    this.guard = guard;
    this.lease = lease;
  }

  void run() throws IOException, InterruptedException {
    Agenda agenda = new Agenda(guard, threads);
    Healing healing = new Healing(guard, agenda);
    Sealing sealing = new Sealing(guard, agenda, healing);
    Archives archives = new Archives(guard, agenda);
    Survey survey = new Survey(guard, agenda, healing, archives);
    Schedule schedule = new Schedule(guard, agenda, healing, archives, lease.place());
    EditFollower follower = new EditFollower(guard, sealing, agenda);
    lease.chores().forEach(chore -> agenda.add(chore, Duration.ZERO));
    guard.board().show(agenda);
    try {
      start("Following the NameNode", follower::follow);
      start("Sealing again", sealing::retry);
      start("Sweeping", sealing::sweep);
      start("Surveying", survey::runWhenDue);
      start("Checking archives", archives::checkPlacement);
      start("Listing corrupt files", paced(healing::listCorrupt));
      start("Asking the DataNodes", paced(new NodeReports(guard, healing)::collect));
      start("Measuring", paced(follower::measureBacklog));
      start("Holding the lease", () -> hold(schedule, agenda));
      for (int i = 0; i < guard.effort().threads(); i++) {
        start("Healing", () -> mend(agenda, healing, archives));
      }
      if (guard.effort().scrubPeriod() != null) {
        start("Scrubbing", schedule::runPass);
      }
      if (!guard.rules().isEmpty()) {
        start("Converting", paced(new Converting(guard)::runWhenDue));
      }
      end.get();
    } catch (ExecutionException e) {
      throw new IOException("The guard has stopped: " + e.getCause(), e);
    } finally {
      threads.shutdownNow();
      threads.awaitTermination(1, TimeUnit.MINUTES);
      lease.keep(schedule.place(), agenda.entries());
      guard.board().show(null);
    }
  }

  private static void mend(Agenda agenda, Healing healing, Archives archives)
      throws IOException, InterruptedException {
    Chore chore = agenda.take(kind -> kind != Chore.Kind.SEAL);
    if (chore.kind() == Chore.Kind.ARCHIVE) {
      archives.repair(chore);
    } else {
      healing.heal(chore);
    }
  }

  private void hold(Schedule schedule, Agenda agenda) throws IOException {
    Interrupts.sleep(lease.beat());
    schedule.sayIfBehind();
    lease.keep(schedule.place(), agenda.entries());
    if (!lease.renew()) {
      end.complete(true);
    }
  }

  private void start(String what, Round round) {
    threads.execute(() -> repeat(what, round));
  }

  /**
   * Hadoop swallows some interrupts, so they alone would not stop a loop. If one ends, the others
   * must not go on as if all were well.
   */
  private void repeat(String what, Round round) {
    try {
      while (!threads.isShutdown()) {
        try {
          round.run();
          guard.board().recovered(what);
        } catch (IOException | RuntimeException e) {
          if (!threads.isShutdown()) {
            guard.stumble(what, e);
            Thread.sleep(guard.timing().check().toMillis());
          }
        }
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      end.completeExceptionally(stopped);
    } catch (Error e) {
      end.completeExceptionally(e);
    }
  }

  private Round paced(Round round) {
    return () -> {
      round.run();
      guard.pause();
    };
  }
}
