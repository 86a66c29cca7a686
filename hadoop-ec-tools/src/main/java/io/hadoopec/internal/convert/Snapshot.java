package io.hadoopec.internal.convert;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/** One snapshot of a directory. Its time is when it was taken, or last renamed. */
record Snapshot(Directory of, String name, long time) {
  /** The oldest first. */
  static List<Snapshot> all(DFSClient client, Directory directory) throws IOException {
    return Directory.list(client, directory.child(".snapshot"), "", name -> true).stream()
        .map(root -> new Snapshot(directory, root.getLocalName(), root.getModificationTime()))
        .sorted(Comparator.comparingLong(Snapshot::time))
        .toList();
  }

  /** At most one directory on a path has snapshots. The root always says that it may. */
  private static List<Snapshot> allOf(DFSClient client, List<Directory> above) throws IOException {
    for (Directory directory : above) {
      if (directory.status().isSnapshotEnabled()) {
        List<Snapshot> all = all(client, directory);
        if (!all.isEmpty()) {
          return all;
        }
      }
    }
    return List.of();
  }

  static Optional<Snapshot> newestOf(DFSClient client, List<Directory> above) throws IOException {
    return allOf(client, above).stream().reduce((earlier, later) -> later);
  }

  /**
   * A renamed snapshot passes for the newest, so this also asks all since the file's last change.
   */
  static boolean anyHolds(DFSClient client, User user, String path, HdfsFileStatus file)
      throws IOException {
    List<Snapshot> all = allOf(client, Directory.above(client, path));
    for (int i = all.size() - 1; i >= 0; i--) {
      if (all.get(i).holds(client, user, path, file)) {
        return true;
      } else if (!all.get(i).isAfter(file)) {
        break;
      }
    }
    return false;
  }

  boolean isAfter(HdfsFileStatus file) {
    return file.getModificationTime() <= time;
  }

  /** Takes a path that is relative to the directory. */
  String pathOf(String relative) {
    return of.child(".snapshot/" + name + "/" + relative);
  }

  /**
   * Whether it has this file under the same name. {@link MovedFiles} knows the other names, but
   * only to those who may compare the snapshots. For anyone else, an older file counts as held.
   */
  boolean holds(DFSClient client, User user, String path, HdfsFileStatus file) throws IOException {
    if (!user.controls(of.status()) && isAfter(file)) {
      return true;
    }
    HdfsFileStatus kept = client.getFileInfo(pathOf(path.substring(of.child("").length())));
    return kept != null && kept.getFileId() == file.getFileId();
  }
}
