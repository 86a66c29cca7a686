package io.hadoopec.internal.guard;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.operation.Triage;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;

/**
 * The chores that are open, the most urgent first, and the way in for routine work, which waits for
 * them. A chore that fails comes up again after a pause that doubles.
 */
final class Agenda {
  /** Past this the least urgent are dropped, to be found again later. */
  static final int MAX_CHORES = 10_000;

  private static final Duration LONGEST_PAUSE = Duration.ofHours(1);
  private static final long POLL_MILLIS = 100;
  private static final Comparator<Entry> BY_URGENCY =
      Comparator.comparingInt((Entry entry) -> entry.chore.margin())
          .thenComparingLong(Entry::number);

  /** Why the last try at a chore failed, and what a person can do. */
  record Failure(String cause, Triage triage) {}

  /** A chore, and how it has gone. Its times are by {@link System#nanoTime}. */
  record Entry(
      Chore chore, long number, Instant since, long due, int tries, @Nullable Failure failure) {
    Entry at(Chore now, long when) {
      return new Entry(now, number, since, when, tries, failure);
    }
  }

  private record Key(Chore.Kind kind, String path) {
    Key(Chore chore) {
      this(chore.kind(), chore.path());
    }
  }

  private final Guard guard;
  private final Executor threads;
  private final Semaphore routineSlots;
  private final Map<Key, Entry> byKey = new HashMap<>();
  private final Set<Key> running = new HashSet<>();

  private final NavigableSet<Entry> fresh = new TreeSet<>(BY_URGENCY);

  /** These come last, so that they hold up no other. */
  private final NavigableSet<Entry> failing = new TreeSet<>(BY_URGENCY);

  private long numbers;

  Agenda(Guard guard, Executor threads) {
    this.guard = guard;
    this.threads = threads;
    routineSlots = new Semaphore(guard.effort().threads(), true);
  }

  /** A chore that is open already keeps its time, unless this is news of more damage. */
  synchronized void add(Chore chore, Duration delay) {
    long due = System.nanoTime() + delay.toNanos();
    Entry known = byKey.get(new Key(chore));
    if (known == null) {
      put(new Entry(chore, numbers++, Instant.now(), due, 0, null));
    } else if (!known.chore.with(chore).equals(known.chore)) {
      put(known.at(known.chore.with(chore), due - known.due < 0 ? due : known.due));
    }
  }

  private void put(Entry entry) {
    remove(new Key(entry.chore));
    byKey.put(new Key(entry.chore), entry);
    (entry.tries == 0 ? fresh : failing).add(entry);
    if (byKey.size() > MAX_CHORES) {
      remove(new Key((fresh.size() > failing.size() ? fresh : failing).last().chore));
    }
  }

  private void remove(Key key) {
    Entry old = byKey.remove(key);
    if (old != null) {
      (old.tries == 0 ? fresh : failing).remove(old);
    }
  }

  /** Waits for the most urgent chore of these kinds that is due. The caller must end it. */
  synchronized Chore take(Predicate<Chore.Kind> kinds) throws InterruptedException {
    while (true) {
      Entry next = firstDue(kinds);
      if (next != null) {
        running.add(new Key(next.chore));
        return next.chore;
      }
      wait(POLL_MILLIS);
    }
  }

  private @Nullable Entry firstDue(Predicate<Chore.Kind> kinds) {
    long now = System.nanoTime();
    return Stream.concat(fresh.stream(), failing.stream())
        .filter(
            entry ->
                now - entry.due >= 0
                    && kinds.test(entry.chore.kind())
                    && !running.contains(new Key(entry.chore)))
        .findFirst()
        .orElse(null);
  }

  /** It stays open if more damage has been heard of since it was taken. */
  synchronized void succeeded(Chore chore) {
    running.remove(new Key(chore));
    Entry entry = byKey.get(new Key(chore));
    if (entry != null && chore.with(entry.chore).equals(chore)) {
      remove(new Key(chore));
    }
  }

  /** The chore need not be open. */
  synchronized void failed(Chore chore, Failure failure) {
    running.remove(new Key(chore));
    Entry old =
        byKey.getOrDefault(new Key(chore), new Entry(chore, numbers++, Instant.now(), 0, 0, null));
    Duration pause =
        ObjectUtils.min(
            guard.timing().check().multipliedBy(1L << Math.min(old.tries, 20)), LONGEST_PAUSE);
    put(
        new Entry(
            chore.kind() == Chore.Kind.SEAL ? chore : old.chore,
            old.number,
            old.since,
            System.nanoTime() + pause.toNanos(),
            old.tries + 1,
            failure));
  }

  synchronized boolean has(Chore.Kind kind, String path) {
    return byKey.containsKey(new Key(kind, path));
  }

  /** Drops a file's healing if all that spoke for it was that the NameNode found it short. */
  synchronized void noteWhole(String path) {
    Key key = new Key(Chore.Kind.HEAL, path);
    Entry entry = byKey.get(key);
    if (entry != null && entry.chore.groups().isEmpty()) {
      remove(key);
    }
  }

  /** Ends the pause of these failed chores, since their cause may be gone. */
  synchronized void wake(Predicate<Chore> chores) {
    failing.stream()
        .filter(entry -> chores.test(entry.chore))
        .toList()
        .forEach(entry -> put(entry.at(entry.chore, System.nanoTime())));
  }

  synchronized List<Entry> entries() {
    return Stream.concat(fresh.stream(), failing.stream()).toList();
  }

  /** Starts the work once a thread is free for it, and no damage is waiting for one. */
  void routine(Interrupts.Action work) throws InterruptedIOException {
    try {
      routineSlots.acquire();
      while (hasWaitingDamage()) {
        Thread.sleep(POLL_MILLIS);
      }
      threads.execute(() -> runRoutine(work));
    } catch (InterruptedException | RejectedExecutionException stopped) {
      throw Interrupts.mark();
    }
  }

  private synchronized boolean hasWaitingDamage() {
    Entry next = firstDue(kind -> kind != Chore.Kind.SEAL);
    return next != null && next.tries == 0;
  }

  private void runRoutine(Interrupts.Action work) {
    try {
      work.run();
    } catch (IOException | RuntimeException e) {
      if (!Interrupts.isCauseOf(e)) {
        guard.stumble("Routine work", e);
      }
    } finally {
      routineSlots.release();
    }
  }
}
