package io.hadoopec.internal.guard;

import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Walk;
import io.hadoopec.internal.seal.Keyring;
import io.hadoopec.internal.seal.SealStore;
import io.hadoopec.internal.seal.SealStore.Owner;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.SnapshottableDirectoryStatus;
import org.apache.hadoop.security.AccessControlException;

/**
 * Drops the seals whose key is on no file, live or in a snapshot.
 *
 * <p>A live file is looked up by its inode, so a rename cannot hide it. A seal goes only once every
 * sweep for a whole grace period has found it dead, which also spares a sealing that has not
 * published its key yet. That clock is kept in memory: a restart only makes the wait longer.
 */
public final class SealSweep {
  /** About 50 MB. Any more dead seals wait for a later sweep. */
  private static final int MAX_SUSPECTS = 200_000;

  private final HdfsCluster cluster;
  private final Duration grace;

  /** When each seal was first found dead, by {@link System#nanoTime}. */
  private Map<String, Long> deadSince = Map.of();

  public SealSweep(HdfsCluster cluster, Duration grace) {
    this.cluster = cluster;
    this.grace = grace;
  }

  /**
   * Returns how many seals it dropped. A sweep that could not see everything throws, and drops
   * none.
   */
  public int run() throws IOException {
    cluster.requireNameNode("which cannot tell whether a seal's file is still there");
    long now = System.nanoTime();
    Map<Long, Map<String, String>> suspects = withoutLiveOwner();
    clearSnapshotOwners(suspects);
    Map<String, Long> stillDead = new HashMap<>();
    int dropped = 0;
    for (Map.Entry<Long, Map<String, String>> file : suspects.entrySet()) {
      for (Map.Entry<String, String> seal : file.getValue().entrySet()) {
        String path = seal.getKey();
        Long since = deadSince.get(path);
        if (since != null
            && now - since >= grace.toNanos()
            && !isLive(new Owner(file.getKey(), seal.getValue()))) {
          cluster.client().delete(path, false);
          dropped++;
        } else {
          stillDead.put(path, since == null ? System.nanoTime() : since);
        }
      }
    }
    deadSince = stillDead;
    return dropped;
  }

  /** By file id, each seal's path and key id. */
  private Map<Long, Map<String, String>> withoutLiveOwner() throws IOException {
    Map<Long, Map<String, String>> suspects = new HashMap<>();
    if (cluster.fs().exists(cluster.seals().root())) {
      Walk.allFiles(
          cluster,
          cluster.seals().root().toUri().getPath(),
          (path, status) -> {
            Owner owner = SealStore.ownerOf(status.getLocalName()).orElse(null);
            if (owner != null && suspects.size() < MAX_SUSPECTS && !isLive(owner)) {
              suspects
                  .computeIfAbsent(owner.fileId(), unused -> new HashMap<>())
                  .put(path, owner.keyId());
            }
          },
          SealSweep::giveUp);
    }
    return suspects;
  }

  private boolean isLive(Owner owner) throws IOException {
    String path = StripedFile.inodePath(owner.fileId());
    try {
      return Keyring.keyIds(cluster.fs(), path).contains(owner.keyId());
    } catch (FileNotFoundException deleted) {
      return false;
    } catch (AccessControlException e) {
      // A file that only a snapshot has keeps its old path, which may now lead through a file.
      if (cluster.client().getFileInfo(path) == null) {
        return false;
      }
      throw e;
    }
  }

  /**
   * Comes second, so that any snapshot that holds a file which was found deleted is in the list.
   */
  private void clearSnapshotOwners(Map<Long, Map<String, String>> suspects) throws IOException {
    SnapshottableDirectoryStatus[] directories =
        suspects.isEmpty() ? null : cluster.client().getSnapshottableDirListing();
    if (directories == null) {
      return;
    }
    for (SnapshottableDirectoryStatus directory : directories) {
      Walk.allFiles(
          cluster,
          new Path(directory.getFullPath(), ".snapshot").toUri().getPath(),
          (path, status) -> {
            Map<String, String> seals = suspects.get(status.getFileId());
            if (seals != null) {
              seals.values().removeAll(Keyring.keyIds(cluster.fs(), path));
            }
          },
          SealSweep::giveUp);
    }
  }

  private static void giveUp(String path, Exception cause) throws IOException {
    throw new IOException(
        "No seal was dropped, because " + path + " could not be checked: " + cause, cause);
  }
}
