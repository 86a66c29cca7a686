package io.hadoopec.internal.guard;

import io.hadoopec.internal.metrics.Metrics;
import io.hadoopec.internal.operation.Triage;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The facts of {@code /status.json}, which are also those of the page and of {@code /metrics}. */
record Status(
    String verdict,
    String role,
    List<String> faults,
    String time,
    String started,
    String fileSystem,
    List<String> paths,
    @Nullable Survey survey,
    Listed<Trouble> damaged,
    Listed<Trouble> needsPerson,
    Listed<Healed> healed,
    Listed<Node> badSectors,
    @Nullable Scrub scrub,
    Sealing sealing,
    Board.Savings savedBytes) {
  private static final int MAX_LISTED = 50;

  /** The first few, and how many there are. */
  record Listed<T>(long count, List<T> first) {
    Listed(List<T> all) {
      this(all.size(), all.stream().limit(MAX_LISTED).toList());
    }
  }

  record Tolerance(int spareBlocks, long files) {}

  record Survey(
      String time,
      long files,
      long bytes,
      long archives,
      long unchecked,
      List<Tolerance> byTolerance) {}

  record Trouble(
      String path,
      String severity,
      @Nullable Integer margin,
      String cause,
      String nextStep,
      String since,
      int tries) {}

  record Healed(String time, String path, String cause) {}

  record Node(String node, long sectors) {}

  record Scrub(
      long periodSeconds,
      String started,
      double done,
      long secondsBehind,
      @Nullable String lastFinished,
      long passes) {}

  record Sealing(
      long waitingFiles, long waitingBytes, long lostSeals, long editsBehind, long sealedFiles) {}

  static Status of(Guard guard) {
    Board.View view = guard.board().view();
    Census census = view.census();
    Set<String> damagedPaths =
        view.chores().stream()
            .map(Agenda.Entry::chore)
            .filter(chore -> chore.kind() != Chore.Kind.SEAL)
            .map(Chore::path)
            .collect(Collectors.toSet());
    // A sealing that fails for damage is not a second trouble.
    List<Agenda.Entry> open =
        view.chores().stream()
            .filter(
                entry ->
                    entry.chore().kind() != Chore.Kind.SEAL
                        || (entry.tries() > 1 && !damagedPaths.contains(entry.chore().path())))
            .sorted(Comparator.comparing(Status::triage))
            .toList();
    List<Agenda.Entry> stuck = open.stream().filter(entry -> entry.tries() > 0).toList();
    return new Status(
        verdict(view, open, stuck),
        view.isAtWork() ? "active" : "standby",
        view.faults(),
        text(Instant.now()),
        text(view.started()),
        guard.cluster().fs().getUri().toString(),
        guard.roots(),
        census == null ? null : survey(census),
        new Listed<>(
            open.stream().filter(entry -> entry.tries() == 0).map(Status::trouble).toList()),
        new Listed<>(stuck.stream().map(Status::trouble).toList()),
        new Listed<>(
            view.healedFiles(),
            view.healed().stream()
                .map(one -> new Healed(text(one.time()), one.path(), one.cause()))
                .toList()),
        new Listed<>(
            view.badSectors().entrySet().stream()
                .map(one -> new Node(one.getKey(), one.getValue()))
                .sorted(
                    Comparator.comparingLong(Node::sectors).reversed().thenComparing(Node::node))
                .toList()),
        scrub(view),
        sealing(census == null ? new Census() : census, view),
        view.savings());
  }

  private static String verdict(
      Board.View view, List<Agenda.Entry> open, List<Agenda.Entry> stuck) {
    Census census = view.census();
    if (stuck.stream()
        .anyMatch(entry -> triage(entry).severity().compareTo(Triage.Severity.UNREACHABLE) <= 0)) {
      return "unreadable";
    } else if (!view.faults().isEmpty() || census == null) {
      return "unknown";
    } else if (!stuck.isEmpty() || census.unchecked() > 0) {
      return "needs-person";
    }
    return open.isEmpty() && !census.hasShortFiles() ? "safe" : "healing";
  }

  private static Triage triage(Agenda.Entry entry) {
    Agenda.Failure failure = entry.failure();
    int margin = entry.chore().margin();
    return failure != null
        ? failure.triage()
        : new Triage(
            margin > 0 ? Triage.Severity.DEGRADED : Triage.Severity.CRITICAL,
            entry.chore().kind() == Chore.Kind.HEAL ? margin : null,
            "");
  }

  private static Trouble trouble(Agenda.Entry entry) {
    Agenda.Failure failure = entry.failure();
    Triage triage = triage(entry);
    return new Trouble(
        entry.chore().path(),
        triage.severity().name().toLowerCase(Locale.ROOT),
        triage.margin(),
        failure == null ? entry.chore().cause() : failure.cause(),
        triage.nextStep(),
        text(entry.since()),
        entry.tries());
  }

  private static Survey survey(Census census) {
    return new Survey(
        text(census.time()),
        census.files(),
        census.bytes(),
        census.archives(),
        census.unchecked(),
        census.bySpareBlocks().entrySet().stream()
            .map(one -> new Tolerance(one.getKey(), one.getValue()))
            .toList());
  }

  private static Sealing sealing(Census census, Board.View view) {
    return new Sealing(
        census.unsealedFiles(),
        census.unsealedBytes(),
        census.lostSeals(),
        Metrics.OF_JVM.sealingBacklog(),
        view.sealedFiles());
  }

  private static @Nullable Scrub scrub(Board.View view) {
    Board.Scrub scrub = view.scrub();
    return scrub == null
        ? null
        : new Scrub(
            scrub.periodSeconds(),
            text(Instant.ofEpochMilli(scrub.start())),
            scrub.done(),
            scrub.secondsBehind(),
            scrub.lastEnd() == 0 ? null : text(Instant.ofEpochMilli(scrub.lastEnd())),
            view.passes());
  }

  private static String text(Instant time) {
    return time.truncatedTo(ChronoUnit.SECONDS).toString();
  }
}
