package io.hadoopec.internal.guard;

import io.hadoopec.internal.entangle.archive.Archive;
import io.hadoopec.internal.entangle.archive.Fault;
import io.hadoopec.internal.entangle.archive.Guarantee;
import io.hadoopec.internal.entangle.archive.Inspector;
import io.hadoopec.internal.entangle.archive.Inspector.Depth;
import io.hadoopec.internal.entangle.archive.Member;
import io.hadoopec.internal.entangle.archive.Part;
import io.hadoopec.internal.entangle.archive.Store;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Result.State;
import io.hadoopec.internal.operation.Triage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.BitSet;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.hadoop.fs.Path;

/**
 * Watches where the files of the known archives lie, verifies archives for the scrub, and repairs
 * them.
 */
final class Archives {
  /** Any more are checked by the scheduled scrub alone. */
  private static final int MAX_WATCHED = 10_000;

  /** The checks take at most one part in this many of the time. */
  private static final int REST = 10;

  /** Runs the check of a part when it is its turn. */
  @FunctionalInterface
  interface Turns {
    void run(long work, Interrupts.Action check) throws IOException;
  }

  private final Guard guard;
  private final Agenda agenda;
  private final Set<String> watched = ConcurrentHashMap.newKeySet();

  Archives(Guard guard, Agenda agenda) {
    this.guard = guard;
    this.agenda = agenda;
  }

  void found(String directory) {
    if (watched.size() < MAX_WATCHED) {
      watched.add(directory);
    }
  }

  /** The NameNode has no event for a dead node, or for a block that the Balancer has moved. */
  void checkPlacement() throws IOException {
    long start = System.nanoTime();
    if (!watched.isEmpty() && !guard.cluster().fs().isInSafeMode()) {
      try (Store store = store()) {
        for (String directory : watched) {
          if (!isWellPlaced(store, directory)) {
            note(directory, Depth.QUICK, "one of its files is gone, or belongs on another node");
          }
        }
      }
    }
    Interrupts.sleep(
        ObjectUtils.max(
            guard.timing().check(), Duration.ofNanos(REST * (System.nanoTime() - start))));
  }

  private boolean isWellPlaced(Store store, String directory) throws IOException {
    try {
      return Guarantee.isWellPlaced(store, path(directory));
    } catch (IOException e) {
      Interrupts.check(e);
      // This throws if the fault is the NameNode's. Otherwise it is gone, or is no archive of ours.
      guard.cluster().client().getFileInfo("/");
      watched.remove(directory);
      return true;
    }
  }

  /** As for a file, a chore names a group only for damage that the NameNode does not see. */
  private void note(String directory, Depth depth, String cause) {
    BitSet unseen = new BitSet();
    unseen.set(0, depth == Depth.FULL);
    agenda.add(new Chore(Chore.Kind.ARCHIVE, directory, 0, unseen, 1, cause), Duration.ZERO);
  }

  /** Reads all of it, a part at a time, and takes no lock. */
  void verify(String directory, HdfsCluster paced, Turns turns) throws IOException {
    Faults faults = new Faults(paced);
    try (Store store = store()) {
      Archive archive = Archive.open(store, path(directory));
      archive.gaps().forEach(faults::failed);
      Part.forEach(
          archive,
          part -> {
            long stored = part.bytes() * archive.lattice().lanes();
            if (faults.first.isEmpty()) {
              turns.run(stored, () -> Inspector.verify(archive, part, faults));
            }
          });
    }
    if (!faults.first.isEmpty()) {
      note(directory, Depth.FULL, faults.first);
    }
  }

  void repair(Chore chore) throws InterruptedIOException {
    Faults faults = new Faults(guard.cluster());
    Depth depth = chore.groups().isEmpty() ? Depth.QUICK : Depth.FULL;
    Result result = Attempt.on(chore.path(), () -> repair(chore.path(), depth, faults));
    if (result.state().isTrouble()) {
      String command = Triage.command("archive repair", chore.path());
      Triage triage =
          faults.lost > 0
              ? new Triage(
                  Triage.Severity.LOST, -1, "Bring back any stopped nodes, and run: " + command)
              : new Triage(Triage.Severity.DEGRADED, null, "Remove the cause, and run: " + command);
      agenda.failed(chore, new Agenda.Failure(Healing.cause(result), triage));
    } else {
      agenda.succeeded(chore);
    }
    if (result.state() == State.HEALED) {
      guard.board().healed(result.path(), result.note());
    }
    if (result.state() == State.HEALED || result.state().isTrouble()) {
      guard.listener().archiveDone(result);
    }
  }

  private Result repair(String directory, Depth depth, Faults faults) throws IOException {
    try (Store store = store()) {
      if (!Archive.isAt(store, path(directory))) {
        throw new FileNotFoundException(directory);
      }
      Inspector.repair(store, path(directory), depth, Duration.ZERO, faults);
      if (faults.first.isEmpty() && !Guarantee.isWellPlaced(store, path(directory))) {
        faults.failed(
            "it reads well, but the NameNode does not list its files on nodes of their own");
      }
    }
    if (faults.lost > 0) {
      return Result.of(
          directory,
          State.DAMAGED,
          "members that cannot be read: " + faults.lost + ". " + faults.first);
    } else if (!faults.remaining.isEmpty()) {
      return Result.of(directory, State.DAMAGED, faults.remaining);
    }
    return Result.of(
        directory, faults.first.isEmpty() ? State.HEALTHY : State.HEALED, faults.first);
  }

  private Store store() throws IOException {
    return new Store(path("/"), guard.cluster().fs().getConf());
  }

  private Path path(String directory) {
    return guard.cluster().fs().makeQualified(new Path(null, null, directory));
  }

  /** Keeps the first of what it hears. */
  private static final class Faults implements Inspector.Listener {
    private final HdfsCluster cluster;
    private String first = "";
    private String remaining = "";
    private long lost;

    Faults(HdfsCluster cluster) {
      this.cluster = cluster;
    }

    @Override
    public void reading(long bytes) {
      cluster.beforeReading(bytes);
    }

    @Override
    public void found(Fault fault, boolean isHealed) {
      String text = fault.file().getName() + " was " + fault.kind().name().toLowerCase(Locale.ROOT);
      first = first.isEmpty() ? text : first;
      remaining = isHealed || !remaining.isEmpty() ? remaining : text;
    }

    @Override
    public void lost(Member member) {
      lost++;
    }

    @Override
    public void failed(String cause) {
      first = first.isEmpty() ? cause : first;
      remaining = remaining.isEmpty() ? cause : remaining;
    }
  }
}
