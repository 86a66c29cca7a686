package io.hadoopec.internal.guard;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.metrics.Metrics;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Result.State;
import io.hadoopec.internal.operation.Triage;
import io.hadoopec.internal.operation.Walk;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** The guard's sealing: of one path now, of what failed a little later, and of all in a sweep. */
final class Sealing {
  private final Guard guard;
  private final Agenda agenda;
  private final Healing healing;
  private final SealSweep sealSweep;
  private final Semaphore sweepRequests = new Semaphore(0);

  /** By id, each file that is being sealed, and the edit that called for it. */
  private final Map<Long, Long> inHand = new HashMap<>();

  Sealing(Guard guard, Agenda agenda, Healing healing) {
    this.guard = guard;
    this.agenda = agenda;
    this.healing = healing;
    sealSweep = new SealSweep(guard.cluster(), guard.timing().grace());
  }

  void sealIfGuarded(String path, long edit) throws IOException {
    for (String root : guard.roots()) {
      if (Walk.isUnder(path, root)) {
        sealUnder(path, edit, result -> {});
        return;
      } else if (Walk.isUnder(root, path)) {
        sealUnder(root, edit, result -> {});
      }
    }
  }

  /** Past all edits if none is being followed up. */
  synchronized long oldestEdit() {
    return inHand.values().stream().min(Long::compare).orElse(Long.MAX_VALUE);
  }

  /** Just after a close or a failover, the NameNode may not have heard of every block yet. */
  void retry() throws IOException, InterruptedException {
    start(agenda.take(kind -> kind == Chore.Kind.SEAL), Long.MAX_VALUE, result -> {});
  }

  void requestSweep() {
    sweepRequests.release();
  }

  void sweep() throws IOException, InterruptedException {
    sweepRequests.tryAcquire(guard.timing().sweep().toMillis(), TimeUnit.MILLISECONDS);
    sweepRequests.drainPermits();
    Map<State, Long> counts = new ConcurrentSkipListMap<>();
    Semaphore done = new Semaphore(0);
    try {
      long started = 0;
      for (String root : guard.roots()) {
        started +=
            sealUnder(
                root,
                Long.MAX_VALUE,
                result -> {
                  counts.merge(result.state(), 1L, Long::sum);
                  done.release();
                });
      }
      for (; started > 0; started--) {
        done.acquire();
      }
    } catch (IOException e) {
      requestSweep();
      throw e;
    }
    long sealed = counts.getOrDefault(State.SEALED, 0L);
    long troubled = counts.getOrDefault(State.DAMAGED, 0L) + counts.getOrDefault(State.FAILED, 0L);
    guard
        .listener()
        .said(
            "sweep",
            "sweep done. Files newly under a seal: %s, under one before: %s, in trouble: %s"
                .formatted(sealed, counts.getOrDefault(State.ALREADY_SEALED, 0L), troubled));
    int dropped = sealSweep.run();
    if (dropped > 0) {
      guard.listener().droppedSeals(dropped);
    }
  }

  /** Returns how many files it has started on. A file that has failed waits for its own time. */
  private long sealUnder(String root, long edit, Consumer<Result> onEnd) throws IOException {
    HdfsCluster cluster = guard.cluster();
    AtomicLong started = new AtomicLong();
    Walk.Visitor seal =
        (path, status) -> {
          if (guard.sealer().takes(status)
              && (edit != Long.MAX_VALUE || !agenda.has(Chore.Kind.SEAL, path))) {
            start(
                Chore.of(Chore.Kind.SEAL, path, status.getFileId(), Integer.MAX_VALUE, ""),
                edit,
                onEnd);
            started.incrementAndGet();
          }
        };
    Walk.stripedFiles(cluster, root, seal, Walk.goingOn(cluster, this::report));
    return started.get();
  }

  /** One file is not sealed twice at once. */
  private void start(Chore chore, long edit, Consumer<Result> onEnd) throws InterruptedIOException {
    synchronized (this) {
      while (inHand.putIfAbsent(chore.fileId(), edit) != null) {
        try {
          wait();
        } catch (InterruptedException e) {
          throw Interrupts.mark();
        }
      }
    }
    agenda.routine(() -> seal(chore, onEnd));
  }

  private void seal(Chore chore, Consumer<Result> onEnd) throws InterruptedIOException {
    Result result = Result.of(chore.path(), State.FAILED, "");
    try {
      result = Attempt.on(chore.path(), () -> seal(chore.load(guard.cluster())));
      if (result.state().isTrouble()) {
        String step = "Remove the cause, and run: " + Triage.command("seal", chore.path());
        agenda.failed(
            chore,
            new Agenda.Failure(
                "it is not sealed: " + Healing.cause(result),
                new Triage(Triage.Severity.UNKNOWN, null, step)));
      } else {
        agenda.succeeded(chore);
      }
      report(result);
    } finally {
      synchronized (this) {
        inHand.remove(chore.fileId());
        notifyAll();
      }
      onEnd.accept(result);
    }
  }

  private Result seal(StripedFile file) throws IOException {
    Result result = guard.sealer().apply(guard.cluster(), file);
    if (result.state() == State.DAMAGED) {
      healing.noteDamage(file, result);
    }
    return result;
  }

  private void report(Result result) {
    Metrics.OF_JVM.guarded(result.state() == State.SEALED, result.state().isTrouble());
    if (result.state() == State.SEALED) {
      guard.board().sealed();
    }
    if (result.state() == State.SEALED || result.state().isTrouble()) {
      guard.listener().done(result);
    }
  }
}
