package io.hadoopec.internal.guard;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.entangle.archive.Archive;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.metrics.Metrics;
import io.hadoopec.internal.operation.Bash;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Result.State;
import io.hadoopec.internal.operation.Scrubber;
import io.hadoopec.internal.operation.Triage;
import io.hadoopec.internal.operation.Walk;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;

/** Takes word of damaged files from wherever it comes, and heals them. */
record Healing(Guard guard, Agenda agenda) {
  private static final int LONGEST_CAUSE = 600;

  void listCorrupt() throws IOException {
    String seals = guard.cluster().seals().root().toUri().getPath();
    for (String root : guard.roots()) {
      RemoteIterator<Path> corrupt = guard.cluster().fs().listCorruptFileBlocks(new Path(root));
      while (corrupt.hasNext()) {
        String path = corrupt.next().toUri().getPath();
        // The loss of a seal, or of one file of an archive, is no loss of data, and is healed with
        // its owner.
        if (Walk.isUnder(path, root)
            && !Walk.isUnder(path, seals)
            && Archive.holding(path).isEmpty()) {
          agenda.add(
              Chore.of(Chore.Kind.HEAL, path, 0, -1, "the NameNode lists it as corrupt"),
              Duration.ZERO);
        }
      }
    }
  }

  void noteShort(StripedFile file, int margin) {
    agenda.add(
        Chore.of(
            Chore.Kind.HEAL,
            file.path(),
            file.id(),
            margin,
            "it lacks blocks, which HDFS should rebuild"),
        guard.timing().patience());
  }

  /** Damage that {@code mayPass} by itself is left alone for a while. */
  void noteDamage(StripedFile file, BlockGroup group, int margin, String cause, boolean mayPass) {
    BitSet groups = new BitSet();
    groups.set(group.number());
    noteDamage(file, groups, margin, cause, mayPass);
  }

  private void noteDamage(
      StripedFile file, BitSet groups, int margin, String cause, boolean mayPass) {
    agenda.add(
        new Chore(Chore.Kind.HEAL, file.path(), file.id(), groups, margin, cause),
        mayPass ? guard.timing().patience() : Duration.ZERO);
  }

  /**
   * For what a scrub or a sealing has found. Blocks that are only missing may be on a node that is
   * restarting.
   */
  void noteDamage(StripedFile file, Result result) {
    List<Finding> found =
        result.findings().list().stream()
            .filter(one -> one.kind() != Finding.Kind.MAINTENANCE)
            .toList();
    BitSet groups = new BitSet();
    found.forEach(one -> groups.set(one.group()));
    if (result.findings().has(Finding.Kind.BAD_SEAL)) {
      // A damaged seal goes only once no group needs its key.
      file.groups().forEach(group -> groups.set(group.number()));
    }
    int margin = result.findings().margin().orElse(file.policy().getNumParityUnits() - 1);
    noteDamage(
        file,
        groups,
        margin,
        cause(result),
        found.stream().allMatch(one -> one.kind() == Finding.Kind.MISSING_BLOCK));
  }

  /** The finding that says most about why it is not well. */
  static String cause(Result result) {
    List<Finding.Kind> worstFirst =
        List.of(
            Finding.Kind.LOST,
            Finding.Kind.INCONSISTENT,
            Finding.Kind.NOT_HEALED,
            Finding.Kind.BAD_SECTORS,
            Finding.Kind.WRONG_PARITY,
            Finding.Kind.BAD_SEAL,
            Finding.Kind.MISSING_BLOCK,
            Finding.Kind.REPORTED_BAD);
    String cause =
        worstFirst.stream()
            .flatMap(kind -> result.findings().list().stream().filter(one -> one.kind() == kind))
            .findFirst()
            .map(
                one ->
                    (one.kind() == Finding.Kind.BAD_SEAL ? "the seal of " : "")
                        + "group "
                        + one.group()
                        + (one.block() == null ? "" : ", block " + one.block())
                        + (one.node() == null ? "" : " on " + one.node())
                        + ": "
                        + one.cause())
            .orElse(result.note());
    return StringUtils.abbreviate(cause, LONGEST_CAUSE);
  }

  void heal(Chore chore) throws InterruptedIOException {
    Result result = Attempt.on(chore.path(), () -> repair(chore));
    if (result.state().isTrouble()) {
      agenda.failed(chore, new Agenda.Failure(cause(result), triage(result)));
    } else {
      agenda.succeeded(chore);
      agenda.wake(other -> other.kind() == Chore.Kind.SEAL && other.path().equals(chore.path()));
    }
    if (result.state() == State.HEALED) {
      guard.board().healed(result.path(), cause(result));
      result.findings().list().stream()
          .filter(one -> one.kind() == Finding.Kind.BAD_SECTORS && one.node() != null)
          .forEach(
              one ->
                  guard
                      .board()
                      .badSectors(
                          requireNonNull(one.node()), CellLayout.units(one.to() - one.from())));
    }
    if (result.state() == State.HEALED || result.state().isTrouble()) {
      Metrics.OF_JVM.guarded(false, result.state().isTrouble());
      guard.listener().done(result);
    }
  }

  private static Triage triage(Result result) {
    return result.state() == State.DAMAGED && !result.findings().hasDamage()
        ? new Triage(
            Triage.Severity.LOST,
            -1,
            "See which blocks it lacks. Run: hdfs fsck "
                + Bash.quote(result.path())
                + " -includeSnapshots")
        : Triage.of(result);
  }

  private Result repair(Chore chore) throws IOException {
    HdfsCluster cluster = guard.cluster();
    if (cluster.fs().isInSafeMode()) {
      throw new IOException("the NameNode is in safe mode");
    }
    try {
      return new Scrubber(true)
          .apply(
              cluster,
              chore.load(cluster),
              group ->
                  chore.groups().get(group.number())
                      || group.isCorrupt()
                      || !group.unlisted().isEmpty());
    } catch (FileNotFoundException e) {
      if (chore.fileId() != 0 || !isListedAsCorrupt(chore.path())) {
        throw e;
      }
      return Result.of(
          chore.path(),
          State.DAMAGED,
          "it has corrupt blocks, but is replicated or lives only in a snapshot. In a snapshot, run scrub --repair on its path there.");
    }
  }

  private boolean isListedAsCorrupt(String path) throws IOException {
    return List.of(guard.cluster().client().listCorruptFileBlocks(path, null).getFiles())
        .contains(path);
  }
}
