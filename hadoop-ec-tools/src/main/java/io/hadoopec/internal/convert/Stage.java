package io.hadoopec.internal.convert;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Walk;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import org.apache.hadoop.fs.permission.FsAction;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.security.AccessControlException;

/**
 * The private directory in which one file's copy is made. Others may be able to move it, so it is
 * used by its id. Only its owner can put anything into it, and the copy has the directory's own
 * random name, which proves it to be ours.
 */
final class Stage {
  static final FsPermission PRIVATE_FILE = new FsPermission("600");

  private static final FsPermission PRIVATE = new FsPermission("700");
  private static final SecureRandom RANDOM = new SecureRandom();

  private final HdfsCluster cluster;
  private final DFSClient client;
  private final User user;
  private final Directory directory;
  private final String name;
  private final WriteLock lock;

  Stage(HdfsCluster cluster, User user, Directory directory) {
    this.cluster = cluster;
    this.user = user;
    this.directory = directory;
    client = cluster.client();
    name = directory.path().substring(directory.path().lastIndexOf('/') + 1);
    lock = new WriteLock(client, directory.address(), name);
  }

  static Stage create(HdfsCluster cluster, User user, List<Directory> above, FileState file)
      throws IOException {
    DFSClient client = cluster.client();
    Directory place = place(client, user, above, file);
    String name = Walk.STAGE_PREFIX + HexFormat.of().toHexDigits(RANDOM.nextLong());
    client.primitiveMkdir(place.address() + "/" + name, PRIVATE, false);
    HdfsFileStatus made = client.getFileInfo(place.address() + "/" + name);
    if (made == null || !isPrivate(made, user)) {
      throw new IOException(
          "%s is not a directory that only %s can enter."
              .formatted(place.child(name), user.name()));
    }
    return new Stage(cluster, user, new Directory(place.child(name), made));
  }

  static boolean isPrivate(HdfsFileStatus status, User user) {
    return status.isDirectory() && user.owns(status) && hasItsMode(status);
  }

  static boolean hasItsMode(HdfsFileStatus status) {
    return status.getPermission().toShort() == PRIVATE.toShort();
  }

  /**
   * As far above the file as can be, where its jobs, quotas and snapshots do not reach. No rename
   * leaves an encryption zone, and an ordinary user may get the file's group only by inheriting it.
   */
  private static Directory place(DFSClient client, User user, List<Directory> above, FileState file)
      throws IOException {
    int top = file.status().isEncrypted() ? client.getEZForPath(file.path()).getPath().length() : 0;
    Directory writable = null;
    for (Directory directory : above) {
      if (directory.path().length() >= top && (user.isSuperuser() || mayUse(client, directory))) {
        if (user.isSuperuser() || directory.status().getGroup().equals(file.attributes().group())) {
          return directory;
        }
        writable = writable == null ? directory : writable;
      }
    }
    if (writable == null) {
      throw new AccessControlException(user.name() + " may write to no directory above it");
    }
    return writable;
  }

  private static boolean mayUse(DFSClient client, Directory directory) throws IOException {
    try {
      client.checkAccess(directory.address(), FsAction.ALL);
      return true;
    } catch (AccessControlException e) {
      return false;
    }
  }

  Directory directory() {
    return directory;
  }

  String copyAddress() {
    return directory.address() + "/" + name;
  }

  /** For the calls that take no id. */
  String copyPath() {
    return directory.child(name);
  }

  WriteLock lock() {
    return lock;
  }

  /** Shows other runs that this one is alive. */
  void touch() throws IOException {
    client.setTimes(directory.address(), System.currentTimeMillis(), -1);
  }

  /** Undoes all but a swap. */
  void clear() throws IOException {
    clear(lock::release);
  }

  /** Likewise for another run. If that is only slow, it finds its copy gone, and swaps nothing. */
  void clearAbandoned() throws IOException {
    clear(() -> lock.releaseAbandoned(directory.status().getModificationTime()));
  }

  private void clear(Interrupts.Action release) throws IOException {
    try {
      HdfsFileStatus copy = client.getFileInfo(copyAddress());
      if (copy != null && client.delete(copyAddress(), false) && user.isSuperuser()) {
        cluster.seals().dropAllOf(copy.getFileId());
      }
    } catch (FileNotFoundException clearedByAnother) {
      // The lock may have been taken since.
    }
    release.run();
    try {
      client.delete(directory.address(), false);
    } catch (FileNotFoundException clearedByAnother) {
      // That is the aim.
    }
  }
}
