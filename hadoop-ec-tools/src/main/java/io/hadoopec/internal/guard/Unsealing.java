package io.hadoopec.internal.guard;

import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Walk;
import io.hadoopec.internal.seal.SealKey;
import io.hadoopec.internal.seal.SealStore;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/** Takes our xattrs off files, and then deletes the seals that no file or snapshot has a key to. */
public record Unsealing(HdfsCluster cluster) {
  /** Tells of each file that had one. A copy that kept its xattrs has some too, striped or not. */
  public void stripKeys(String root, Consumer<String> onFile, Consumer<Result> onFailure)
      throws IOException {
    Walk.Visitor strip =
        (path, status) -> {
          String address = StripedFile.address(path, status.getFileId());
          List<String> ours =
              cluster.client().listXAttrs(address).stream()
                  .filter(name -> name.startsWith(SealKey.OUR_XATTRS))
                  .toList();
          for (String name : ours) {
            cluster.client().removeXAttr(address, name);
          }
          if (!ours.isEmpty()) {
            onFile.accept(path);
          }
        };
    Walk.usersFiles(cluster, root, "", strip, Walk.goingOn(cluster, onFailure));
  }

  /** Returns how many it deleted. A sweep drops only what the one before it has found dead. */
  public long dropSeals() throws IOException {
    SealSweep sweep = new SealSweep(cluster, Duration.ZERO);
    long total = 0;
    for (int idle = 0; idle < 2; ) {
      int dropped = sweep.run();
      total += dropped;
      idle = dropped == 0 ? idle + 1 : 0;
    }
    return total;
  }

  /** Returns how many files the seals' directory still has. If it has none, it is deleted. */
  public long removeDirectory() throws IOException {
    SealStore store = cluster.seals();
    if (!cluster.fs().exists(store.root())) {
      return 0;
    }
    AtomicLong left = new AtomicLong();
    String guards = store.guards().toUri().getPath();
    Walk.allFiles(
        cluster,
        store.root().toUri().getPath(),
        (path, status) -> left.addAndGet(Walk.isUnder(path, guards) ? 0 : 1),
        (path, cause) -> {
          throw new IOException("Cannot list " + path + ": " + cause, cause);
        });
    if (left.get() == 0 && !store.root().isRoot()) {
      cluster.fs().delete(store.root(), true);
      removeIfEmpty(store.root().getParent());
    }
    return left.get();
  }

  private void removeIfEmpty(Path directory) throws IOException {
    String path = directory.toUri().getPath();
    HdfsFileStatus status = cluster.client().getFileInfo(path);
    if (!directory.isRoot()
        && status != null
        && status.getChildrenNum() == 0
        && SealStore.isMadeForSeals(path, status)) {
      cluster.fs().delete(directory, false);
      removeIfEmpty(directory.getParent());
    }
  }
}
