package io.hadoopec.internal.guard;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What a guard knows and has done since its start, for its page. Every list in it is bounded. */
public final class Board {
  private static final int MAX_HEALED = 50;

  /** The guard talks to the NameNode every few seconds. */
  private static final Duration LONGEST_SILENCE = Duration.ofSeconds(30);

  /**
   * Its times are in milliseconds since 1970, and {@code lastEnd} is 0 before the first pass has
   * ended.
   */
  record Scrub(long periodSeconds, long start, double done, long secondsBehind, long lastEnd) {}

  record Healed(Instant time, String path, String cause) {}

  /** Bytes that did not cross the network. */
  record Savings(long byRebuilds, long byChecks) {}

  /**
   * All of it at one moment.
   *
   * @param faults why the guard is not doing its work, if it is not
   */
  record View(
      Instant started,
      boolean isAtWork,
      List<String> faults,
      @Nullable Census census,
      List<Agenda.Entry> chores,
      List<Healed> healed,
      long healedFiles,
      long sealedFiles,
      Map<String, Long> badSectors,
      @Nullable Scrub scrub,
      long passes,
      Savings savings) {}

  private record Fault(String text, long until) {}

  private final Instant started = Instant.now();
  private final Map<String, Fault> faults = new TreeMap<>();
  private final Deque<Healed> healed = new ArrayDeque<>();
  private final Map<String, Long> badSectors = new HashMap<>();
  private final Map<String, Savings> savings = new HashMap<>();
  private long heardAt = System.nanoTime();
  private @Nullable Agenda agenda;
  private @Nullable Census census;
  private @Nullable Scrub scrub;
  private long healedFiles;
  private long sealedFiles;
  private long passes;
  private long changes;

  /** Null while the guard stands by, and so knows nothing. */
  synchronized void show(@Nullable Agenda open) {
    agenda = open;
    census = null;
    scrub = null;
  }

  /** It counts until the work succeeds, or has gone on for a while since its next try. */
  synchronized void failed(String what, String cause, Duration pause) {
    faults.put(
        what,
        new Fault(
            what + " failed: " + cause,
            System.nanoTime() + pause.multipliedBy(2).plusSeconds(2).toNanos()));
  }

  synchronized void recovered(String what) {
    faults.remove(what);
  }

  synchronized void heardFromNameNode() {
    heardAt = System.nanoTime();
  }

  synchronized void counted(Census latest) {
    census = latest;
  }

  synchronized Optional<Census> census() {
    return Optional.ofNullable(census);
  }

  synchronized void noteChange() {
    changes++;
  }

  /** Rises whenever the census may have gone out of date. */
  synchronized long changes() {
    return changes;
  }

  synchronized void sealed() {
    sealedFiles++;
    changes++;
  }

  synchronized void healed(String path, String cause) {
    healedFiles++;
    changes++;
    healed.addFirst(new Healed(Instant.now(), path, cause));
    if (healed.size() > MAX_HEALED) {
      healed.removeLast();
    }
  }

  synchronized void badSectors(String node, long sectors) {
    if (sectors > 0) {
      badSectors.merge(node, sectors, Long::sum);
    }
  }

  synchronized void saved(String nodeId, long byRebuilds, long byChecks) {
    savings.put(nodeId, new Savings(byRebuilds, byChecks));
  }

  synchronized void scrubbing(Scrub progress) {
    scrub = progress;
  }

  synchronized void scrubbed() {
    passes++;
  }

  synchronized View view() {
    long now = System.nanoTime();
    List<String> why = new ArrayList<>();
    if (now - heardAt > LONGEST_SILENCE.toNanos()) {
      why.add(
          "The NameNode has not answered for "
              + TimeUnit.NANOSECONDS.toSeconds(now - heardAt)
              + " seconds");
    }
    faults.values().stream()
        .filter(fault -> now - fault.until < 0)
        .forEach(fault -> why.add(fault.text));
    Savings total =
        new Savings(
            savings.values().stream().mapToLong(Savings::byRebuilds).sum(),
            savings.values().stream().mapToLong(Savings::byChecks).sum());
    return new View(
        started,
        agenda != null,
        why,
        census,
        agenda == null ? List.of() : agenda.entries(),
        List.copyOf(healed),
        healedFiles,
        sealedFiles,
        Map.copyOf(badSectors),
        scrub,
        passes,
        total);
  }
}
