package io.hadoopec.internal.convert;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Walk;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Duration;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.protocol.SnapshotDiffReport.DiffReportEntry;
import org.apache.hadoop.hdfs.protocol.SnapshotDiffReport.DiffType;
import org.apache.hadoop.hdfs.protocol.SnapshottableDirectoryStatus;
import org.apache.hadoop.security.AccessControlException;

/**
 * The files that a snapshot holds under a name that they have since lost. No call says that of one
 * file, so this compares each snapshot that the user can see with the next, and keeps a bit for
 * each id.
 */
final class MovedFiles {
  private static final Duration SHELF_LIFE = Duration.ofSeconds(1);

  /** Comparing takes at most one part in this many of the time. */
  private static final int REST = 20;

  private static final int IDS_IN_A_PAGE = 4096;

  private final HdfsCluster cluster;
  private final Map<Long, BitSet> pages = new HashMap<>();

  /** The directories whose snapshots this user may see, but not compare. */
  private final Set<String> unknown = new HashSet<>();

  private long staleAt = System.nanoTime();

  MovedFiles(HdfsCluster cluster) {
    this.cluster = cluster;
  }

  boolean has(long id) throws IOException {
    long start = System.nanoTime();
    if (start - staleAt >= 0) {
      load();
      long end = System.nanoTime();
      staleAt = end + Math.max(SHELF_LIFE.toNanos(), REST * (end - start));
    }
    BitSet page = pages.get(id / IDS_IN_A_PAGE);
    return page != null && page.get((int) (id % IDS_IN_A_PAGE));
  }

  /** Whether the last answer of {@link #has} left this directory's snapshots out. */
  boolean leftOut(Directory directory) {
    return unknown.contains(directory.path());
  }

  private void load() throws IOException {
    pages.clear();
    unknown.clear();
    SnapshottableDirectoryStatus[] all = cluster.client().getSnapshottableDirListing();
    for (int d = 0; all != null && d < all.length; d++) {
      Directory directory =
          new Directory(all[d].getFullPath().toUri().getPath(), all[d].getDirStatus());
      try {
        List<Snapshot> snapshots = Snapshot.all(cluster.client(), directory);
        for (int i = 0; i < snapshots.size(); i++) {
          addLost(snapshots.get(i), i + 1 < snapshots.size() ? snapshots.get(i + 1).name() : "");
        }
      } catch (AccessControlException e) {
        unknown.add(directory.path());
      } catch (IOException e) {
        Interrupts.check(e);
        throw new IOException(
            "Cannot tell whether a snapshot of %s holds it. %s"
                .formatted(directory.path(), Errors.message(e)),
            e);
      }
    }
  }

  /** An empty name means the directory as it is now. */
  private void addLost(Snapshot from, String to) throws IOException {
    for (DiffReportEntry change :
        cluster
            .fs()
            .getSnapshotDiffReport(new Path(null, null, from.of().path()), from.name(), to)
            .getDiffList()) {
      if (change.getType() == DiffType.DELETE || change.getType() == DiffType.RENAME) {
        Walk.allFiles(
            cluster,
            from.pathOf(DFSUtilClient.bytes2String(change.getSourcePath())),
            (path, status) -> add(status.getFileId()),
            (path, cause) -> {
              if (cause instanceof AccessControlException denied) {
                throw denied;
              } else if (!(cause instanceof FileNotFoundException)) {
                throw new IOException(Errors.message(cause), cause);
              }
            });
      }
    }
  }

  private void add(long id) {
    pages.computeIfAbsent(id / IDS_IN_A_PAGE, any -> new BitSet()).set((int) (id % IDS_IN_A_PAGE));
  }
}
