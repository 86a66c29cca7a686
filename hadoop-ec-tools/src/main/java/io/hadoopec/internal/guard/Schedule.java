package io.hadoopec.internal.guard;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.entangle.archive.Archive;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Result.State;
import io.hadoopec.internal.operation.Scrubber;
import io.hadoopec.internal.operation.Throttle;
import io.hadoopec.internal.operation.Walk;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.commons.lang3.time.DurationFormatUtils;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.jspecify.annotations.Nullable;

/** Scrubs everything once in each period, a block group at a time, and evenly over the period. */
final class Schedule {
  /** A pass aims to end after this share of its period, which leaves room for delays. */
  private static final double AIM = 0.9;

  /** What a group costs besides its bytes. */
  private static final long FIXED_WORK = 256 << 10;

  /** A place must fit an xattr. */
  private static final int LONGEST_PATH = 1000;

  private static final Duration LOCATIONS_LAST = Duration.ofMinutes(1);

  /**
   * How far a pass has got. Its times are in milliseconds since 1970.
   *
   * @param path empty at the start
   * @param work what has been done before that group
   * @param lastEnd when the last whole pass ended, or 0. Not before {@code start} once this one
   *     has.
   */
  record Place(long start, String path, int group, long work, long lastEnd) {
    boolean isOver() {
      return lastEnd >= start;
    }
  }

  private final Guard guard;
  private final Agenda agenda;
  private final Healing healing;
  private final Archives archives;
  private final HdfsCluster paced;
  private final long period;

  /** Where the groups that are being scrubbed start, the oldest first. */
  private final Set<Place> inHand = new LinkedHashSet<>();

  private final AtomicLong damaged = new AtomicLong();
  private final AtomicLong failed = new AtomicLong();
  private @Nullable Place reached;
  private long nextTurn;
  private boolean isBehind;

  Schedule(Guard guard, Agenda agenda, Healing healing, Archives archives, @Nullable Place kept) {
    this.guard = guard;
    this.agenda = agenda;
    this.healing = healing;
    this.archives = archives;
    paced = guard.cluster().limitedBy(new Throttle(guard.effort().scrubKibPerSecond()));
    period = Objects.requireNonNullElse(guard.effort().scrubPeriod(), Duration.ZERO).toMillis();
    reached = kept;
  }

  static long work(BlockGroup group) {
    return FIXED_WORK + group.end() - group.start() + group.m() * group.span();
  }

  /** Where to go on after a restart. */
  synchronized @Nullable Place place() {
    Place place = inHand.isEmpty() ? reached : inHand.iterator().next();
    if (place == null || place.path.length() <= LONGEST_PATH) {
      return place;
    }
    return new Place(
        place.start, place.path.substring(0, LONGEST_PATH), 0, place.work, place.lastEnd);
  }

  void runPass() throws IOException {
    Place from = begin();
    for (String root : remainingRoots(from.path)) {
      Walk.usersFiles(
          guard.cluster(),
          root,
          from.path,
          (path, status) -> visit(path, status, from),
          Walk.goingOn(guard.cluster(), this::report));
    }
    while (isBusy()) {
      Interrupts.sleep(Duration.ofMillis(100));
    }
    long now = Math.max(from.start, System.currentTimeMillis());
    reach(new Place(from.start, "", 0, 0, now));
    guard.board().scrubbed();
    guard
        .listener()
        .said(
            "scrub-done",
            "scrub done in %s. Groups that were damaged: %s, files that could not be checked: %s"
                .formatted(words(now - from.start), damaged.getAndSet(0), failed.getAndSet(0)));
  }

  /** Waits for the pass's time, and for a survey to pace it by. */
  private Place begin() throws IOException {
    Place last = place();
    if (last != null && last.isOver()) {
      Interrupts.sleep(
          Duration.ofMillis(
              Math.min(period, Math.max(0, last.start + period - System.currentTimeMillis()))));
    }
    while (guard.board().census().isEmpty()) {
      Interrupts.sleep(Duration.ofMillis(100));
    }
    boolean goesOn = last != null && !last.isOver();
    long lastEnd = last == null ? 0 : last.lastEnd;
    Place from =
        last != null && goesOn
            ? last
            : new Place(Math.max(lastEnd + 1, System.currentTimeMillis()), "", 0, 0, lastEnd);
    reach(from);
    guard
        .listener()
        .said(
            "scrub-start",
            goesOn && !from.path.isEmpty() ? "scrub goes on from " + from.path : "scrub starts");
    return from;
  }

  private List<String> remainingRoots(String path) {
    List<String> roots = guard.roots().stream().sorted().toList();
    return path.isEmpty() || !guard.guards(path)
        ? roots
        : roots.stream().dropWhile(root -> !Walk.isUnder(path, root)).toList();
  }

  private void visit(String path, HdfsFileStatus status, Place from) throws IOException {
    Optional<String> archive = Archive.lockedBy(path);
    if (archive.isPresent()) {
      archives.verify(
          archive.get(),
          paced,
          (work, check) -> {
            awaitTurn(work);
            check.run();
            advance(path, 0, work);
          });
    }
    if (status.getErasureCodingPolicy() == null) {
      return;
    }
    StripedFile file = StripedFile.load(paced.client(), path, status.getFileId());
    long loadedAt = System.nanoTime();
    for (BlockGroup group : file.groups()) {
      if (!path.equals(from.path) || group.number() >= from.group) {
        awaitTurn(work(group));
        if (System.nanoTime() - loadedAt > LOCATIONS_LAST.toNanos()) {
          file = file.reload(paced.client());
          loadedAt = System.nanoTime();
        }
        start(file, group);
      }
    }
  }

  /**
   * The work that is left is spread over the time that is left, but at no less than half the usual
   * pace.
   */
  private void awaitTurn(long work) throws InterruptedIOException {
    Interrupts.sleep(Duration.ofMillis(Math.max(0, nextTurn - System.currentTimeMillis())));
    Place place = requireNonNull(reached());
    long now = System.currentTimeMillis();
    double total = Math.max(1, totalWork());
    double share = work / Math.max(total - place.work, Math.max(1.0, (double) work));
    double timeLeft = Math.max(0, place.start + AIM * period - now);
    nextTurn = now + (long) Math.min(timeLeft * share, 2 * AIM * period * work / total);
  }

  private long totalWork() {
    return guard.board().census().map(Census::work).orElse(0L);
  }

  private void start(StripedFile file, BlockGroup group) throws InterruptedIOException {
    Place before = requireNonNull(reached());
    Place own = new Place(before.start, file.path(), group.number(), before.work, before.lastEnd);
    synchronized (this) {
      inHand.add(own);
      advance(file.path(), group.number() + 1, work(group));
    }
    agenda.routine(
        () -> {
          Result result = Attempt.on(file.path(), () -> scrub(file, group));
          if (result.state() == State.FAILED) {
            healing.noteDamage(
                file, group, group.m(), "it could not be scrubbed: " + Healing.cause(result), true);
          }
          report(result);
          synchronized (this) {
            inHand.remove(own);
          }
        });
  }

  private Result scrub(StripedFile file, BlockGroup group) throws IOException {
    Result result = new Scrubber(false).apply(paced, file, any -> any.id().equals(group.id()));
    if (result.state() == State.DAMAGED) {
      // This throws if the cause is that the file has been deleted.
      healing.noteDamage(file.reload(paced.client()), result);
    }
    return result;
  }

  private void report(Result result) {
    if (result.state().isTrouble()) {
      (result.state() == State.DAMAGED ? damaged : failed).incrementAndGet();
      guard.listener().done(result);
    }
  }

  private synchronized void advance(String path, int group, long work) {
    Place before = requireNonNull(reached);
    reached = new Place(before.start, path, group, before.work + work, before.lastEnd);
  }

  private synchronized void reach(Place place) {
    reached = place;
  }

  private synchronized @Nullable Place reached() {
    return reached;
  }

  private synchronized boolean isBusy() {
    return !inHand.isEmpty();
  }

  /** Puts its progress on the board, and says once that it will not end in time at this pace. */
  void sayIfBehind() {
    Place place = place();
    if (period == 0 || place == null || guard.board().census().isEmpty()) {
      return;
    }
    double done =
        place.isOver() ? 1 : Math.min(1, place.work / Math.max(1.0, (double) totalWork()));
    long late =
        place.isOver() ? 0 : System.currentTimeMillis() - place.start - (long) (done * period);
    boolean wasBehind = isBehind;
    isBehind = late > (wasBehind ? 0 : Math.max(period / 20, 5000));
    guard
        .board()
        .scrubbing(
            new Board.Scrub(
                period / 1000, place.start, done, isBehind ? late / 1000 : 0, place.lastEnd));
    if (isBehind && !wasBehind) {
      guard
          .listener()
          .said(
              "scrub-behind",
              "the scrub is falling behind: "
                  + words(late)
                  + " late, with "
                  + (int) (100 * done)
                  + "% done. Raise --scrub-bandwidth, --bandwidth or --threads, or scrub less often.");
    }
  }

  private static String words(long millis) {
    return DurationFormatUtils.formatDurationWords(millis, true, true);
  }
}
