package io.hadoopec.internal.guard;

import io.hadoopec.internal.convert.Conversion;
import io.hadoopec.internal.convert.Outcome;
import io.hadoopec.internal.convert.Request;
import io.hadoopec.internal.convert.Totals;
import io.hadoopec.internal.convert.Workers;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.operation.Walk;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Applies the guard's rules at its start, and then as often as it sweeps: one file at a time. */
final class Converting {
  private final Guard guard;

  /** When each rule's last whole pass ended, by {@link System#nanoTime}. */
  private final Map<Guard.Rule, Long> doneAt = new HashMap<>();

  Converting(Guard guard) {
    this.guard = guard;
  }

  /** A rule that cannot be applied is tried again at the next check, and holds up no other. */
  void runWhenDue() throws IOException {
    IOException failure = null;
    for (Guard.Rule rule : guard.rules()) {
      Long last = doneAt.get(rule);
      if (last == null || System.nanoTime() - last > guard.timing().sweep().toNanos()) {
        try {
          apply(rule);
          doneAt.put(rule, System.nanoTime());
        } catch (IOException e) {
          Interrupts.check(e);
          failure = e;
        }
      }
    }
    if (failure != null) {
      throw failure;
    }
  }

  private void apply(Guard.Rule rule) throws IOException {
    Totals totals = new Totals();
    Request request = Request.of(rule.policy(), rule.after());
    try (Conversion conversion =
        Conversion.open(
            guard.cluster().fs(), request, guard.cluster()::beforeReading, bytes -> {})) {
      conversion.check().ifPresent(warning -> guard.listener().said("warning", warning));
      Workers.run(
          conversion,
          List.of(rule.path()),
          path -> decides(rule, path),
          1,
          outcome -> report(outcome, totals));
    }
    guard.listener().converted(rule, totals);
  }

  /** The rule with the longest path does, so that two never take turns on one file. */
  private boolean decides(Guard.Rule rule, String path) {
    return guard.rules().stream()
        .noneMatch(
            other ->
                other.path().length() > rule.path().length() && Walk.isUnder(path, other.path()));
  }

  private void report(Outcome outcome, Totals totals) {
    totals.add(outcome);
    if (outcome.reason() == null) {
      guard.listener().converted(outcome);
    }
  }
}
