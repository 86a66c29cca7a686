package io.hadoopec.internal.convert;

import io.hadoopec.internal.entangle.archive.Archive;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.HdfsCluster;
import java.io.IOException;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.jspecify.annotations.Nullable;

/** Judges each file of a walk, from metadata alone. A survey and a conversion share it. */
final class Selection {
  private final HdfsCluster cluster;
  private final Criteria criteria;
  private final User user;
  private final MovedFiles moved;
  private final String seals;

  /** The directory of the last file, and what holds for all its files. */
  private @Nullable Path lastParent;

  private boolean isInArchive;
  private Optional<Snapshot> lastSnapshot = Optional.empty();

  Selection(HdfsCluster cluster, Criteria criteria, User user) {
    this.cluster = cluster;
    this.criteria = criteria;
    this.user = user;
    moved = new MovedFiles(cluster);
    seals = cluster.seals().root().toUri().getPath() + "/";
  }

  /** Throws for a path that hides what a file is: its zone's key, or the directories above it. */
  static void requirePlain(String root) throws IOException {
    if ((root + "/").startsWith("/.reserved/")) {
      throw new IOException(root + " is a reserved path. Give the files' own path.");
    }
  }

  /** Empty if it is to be converted. */
  Optional<Skip> skip(String path, HdfsFileStatus file) throws IOException {
    if (path.contains(StripedFile.SNAPSHOTS)) {
      return Optional.of(Skip.SNAPSHOT);
    }
    lookAbove(path);
    if (isInArchive || path.startsWith(seals)) {
      return Optional.of(Skip.OURS);
    }
    long now = System.currentTimeMillis();
    Optional<Skip> skip = criteria.unwanted(file, now);
    if (skip.isPresent()) {
      return skip;
    } else if (!cluster.client().isFileClosed(path)) {
      return Optional.of(Skip.OPEN);
    }
    skip = criteria.unwise(file, now);
    return skip.isEmpty() && isHeld(path, file) ? Optional.of(Skip.SNAPSHOT) : skip;
  }

  private void lookAbove(String path) throws IOException {
    Path parent = new Path(null, null, path).getParent();
    if (!parent.equals(lastParent)) {
      lastParent = null;
      isInArchive = isArchive(parent) || (!parent.isRoot() && isArchive(parent.getParent()));
      lastSnapshot = Snapshot.newestOf(cluster.client(), Directory.above(cluster.client(), path));
      lastParent = parent;
    }
  }

  private boolean isArchive(Path directory) throws IOException {
    return cluster.client().exists(Archive.lockOf(directory));
  }

  private boolean isHeld(String path, HdfsFileStatus file) throws IOException {
    return (lastSnapshot.isPresent()
            && lastSnapshot.get().holds(cluster.client(), user, path, file))
        || moved.has(file.getFileId())
        || lastSnapshot.filter(last -> moved.leftOut(last.of()) && last.isAfter(file)).isPresent();
  }
}
