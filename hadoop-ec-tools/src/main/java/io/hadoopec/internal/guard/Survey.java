package io.hadoopec.internal.guard;

import io.hadoopec.internal.entangle.archive.Archive;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Protection;
import io.hadoopec.internal.operation.Walk;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.ECBlockGroupStats;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.jspecify.annotations.Nullable;

/**
 * Counts all files from what the NameNode knows, and finds the archives and the files that lack
 * blocks. It runs again when something has changed, and rests for a multiple of the time it took.
 */
final class Survey {
  private static final int REST_IN_TROUBLE = 3;
  private static final int REST_AFTER_CHANGES = 30;

  /** The NameNode's own counts, which are cheap to ask for. */
  private record Signs(long shortGroups, long corruptGroups, int liveNodes) {}

  private final Guard guard;
  private final HdfsCluster cluster;
  private final Agenda agenda;
  private final Healing healing;
  private final Archives archives;
  private @Nullable Signs lastSigns;
  private long lastChanges;
  private long endedAt;
  private long tookNanos;
  private String lastWords = "";

  Survey(Guard guard, Agenda agenda, Healing healing, Archives archives) {
    this.guard = guard;
    cluster = guard.cluster();
    this.agenda = agenda;
    this.healing = healing;
    this.archives = archives;
  }

  void runWhenDue() throws IOException {
    // In safe mode the NameNode may not have heard of every block yet.
    if (!cluster.fs().isInSafeMode()) {
      ECBlockGroupStats stats = cluster.client().getNamenode().getECBlockGroupStats();
      Signs signs =
          new Signs(
              stats.getLowRedundancyBlockGroups(),
              stats.getCorruptBlockGroups() + stats.getMissingBlockGroups(),
              cluster.fs().getDataNodeStats(DatanodeReportType.LIVE).length);
      if (isDue(signs)) {
        if (lastSigns != null && signs.liveNodes > lastSigns.liveNodes) {
          agenda.wake(chore -> true);
        }
        long changes = guard.board().changes();
        run();
        lastSigns = signs;
        lastChanges = changes;
      }
    }
    guard.pause();
  }

  private boolean isDue(Signs signs) {
    long rested = System.nanoTime() - endedAt;
    boolean isInTrouble =
        !signs.equals(lastSigns)
            || signs.shortGroups > 0
            || guard.board().census().filter(Census::hasShortFiles).isPresent();
    return lastSigns == null
        || rested > guard.timing().sweep().toNanos()
        || (isInTrouble && rested > REST_IN_TROUBLE * tookNanos)
        || (guard.board().changes() != lastChanges && rested > REST_AFTER_CHANGES * tookNanos);
  }

  private void run() throws IOException {
    long start = System.nanoTime();
    Census census = new Census();
    for (String root : guard.roots()) {
      Walk.usersFiles(
          cluster,
          root,
          "",
          (path, status) -> visit(path, status, census),
          Walk.goingOn(cluster, census::addFailure));
    }
    endedAt = System.nanoTime();
    tookNanos = endedAt - start;
    guard.board().counted(census);
    if (!census.toString().equals(lastWords)) {
      lastWords = census.toString();
      guard.listener().said("survey", "survey done. " + lastWords);
    }
  }

  private void visit(String path, HdfsFileStatus status, Census census) throws IOException {
    Optional<String> archive = Archive.lockedBy(path);
    if (archive.isPresent()) {
      census.addArchive(
          cluster.fs().getContentSummary(new Path(null, null, archive.get())).getLength());
      archives.found(archive.get());
    }
    if (status.getErasureCodingPolicy() == null) {
      return;
    }
    StripedFile file = StripedFile.load(cluster.client(), path, status.getFileId());
    if (!file.isOpen()) {
      Protection protection = Protection.of(cluster, file);
      census.addFile(
          file, protection, guard.sealer().takes(status) || protection.lostSealBytes() > 0);
      if (protection.lostSealBytes() > 0) {
        agenda.add(
            Chore.of(Chore.Kind.SEAL, path, file.id(), Integer.MAX_VALUE, "its seal is lost"),
            Duration.ZERO);
      }
      if (protection.spareBlocks() < file.policy().getNumParityUnits()) {
        healing.noteShort(file, protection.spareBlocks());
      } else {
        agenda.noteWhole(path);
      }
    }
  }
}
