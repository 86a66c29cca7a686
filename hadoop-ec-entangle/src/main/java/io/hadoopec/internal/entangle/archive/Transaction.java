package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Layout;
import io.hadoopec.internal.error.Interrupts;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.fs.permission.FsAction;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.AlreadyBeingCreatedException;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.security.UserGroupInformation;
import org.slf4j.LoggerFactory;

/**
 * The right to change an archive, and a directory in which to prepare the change.
 *
 * <p>The right is an HDFS lease on the lock file, which lapses a minute after its holder dies. Each
 * new holder deletes the directories of earlier ones, so one that only stalled has nothing left to
 * rename into the archive.
 */
final class Transaction implements Closeable {
  private static final Duration POLL = Duration.ofMillis(500);

  /** Whatever else is in the directory is not ours to delete. */
  private static final Pattern STAGING =
      Pattern.compile(Format.STAGING + "[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}");

  private final Store store;
  private final DistributedFileSystem fs;
  private final Path directory;
  private final Path staging;
  private final FSDataOutputStream lease;

  /** By the NameNode's clock. */
  private long begunAt;

  Transaction(Store store, Path directory, Duration patience) throws IOException {
    this.store = store;
    fs = store.hdfs();
    this.directory = fs.makeQualified(directory);
    staging = new Path(this.directory, Format.STAGING + UUID.randomUUID());
    if (!Archive.isAt(store, directory)) {
      throw new IOException(this.directory + " is not an archive: it has no " + Format.LOCK + ".");
    }
    lease = acquire(patience);
  }

  private Path lock() {
    return new Path(directory, Format.LOCK);
  }

  private FSDataOutputStream acquire(Duration patience) throws IOException {
    long start = System.nanoTime();
    while (true) {
      try {
        return fs.append(lock());
      } catch (RemoteException e) {
        IOException cause = e.unwrapRemoteException();
        if (!(cause instanceof AlreadyBeingCreatedException)) {
          throw cause;
        }
        if (Duration.ofNanos(System.nanoTime() - start).compareTo(patience) >= 0) {
          throw new IOException(
              "Another writer has "
                  + directory
                  + ". Try again when it ends, or a minute after it was killed.",
              e);
        }
      }
      Interrupts.sleep(POLL);
    }
  }

  /** Shuts earlier writers out and clears what they left, and only then reads the archive. */
  Archive begin() throws IOException {
    // What a killed writer staged may have used up the quota.
    deleteOtherStagings();
    fs.mkdirs(staging);
    begunAt = fs.getFileStatus(staging).getModificationTime();
    deleteOtherStagings();
    return withoutLeftovers();
  }

  private void deleteOtherStagings() throws IOException {
    for (FileStatus status : fs.listStatus(directory)) {
      String name = status.getPath().getName();
      if (STAGING.matcher(name).matches() && !name.equals(staging.getName())) {
        fs.delete(status.getPath(), true);
      }
    }
  }

  /** Reads the archive, and deletes what an unfinished upgrade or compaction has left. */
  Archive withoutLeftovers() throws IOException {
    Archive archive = Archive.open(store, directory);
    deleteUncountedLanes(archive);
    Set<Integer> ofOthers = new HashSet<>();
    for (Put old : archive.listing().replaced()) {
      if (!mayReplace(old)) {
        ofOthers.add(old.number());
      } else if (archive.put(old.number()).isPresent()) {
        // While the index of the later one is out of reach, this may be all that there is.
        fs.delete(old.directory(), true);
      }
    }
    for (Removal removal : archive.listing().removals()) {
      if (ofOthers.contains(removal.put())) {
        continue;
      }
      // One whose put was deleted by hand must not strike the next put of that number.
      if (removal.put() >= archive.nextPut()
          || archive
              .put(removal.put())
              .filter(put -> put.generation() > removal.generation())
              .isPresent()) {
        fs.delete(new Path(directory, removal.fileName()), false);
      }
    }
    return archive;
  }

  private void deleteUncountedLanes(Archive archive) throws IOException {
    for (int lane = archive.lattice().lanes(); lane <= Lattice.LEFT; lane++) {
      int uncounted = lane;
      for (Put put : archive.puts()) {
        for (FileStatus file :
            fs.listStatus(put.directory(), path -> Format.isOfLane(path.getName(), uncounted))) {
          // This rename fails once a later writer has taken over, whose upgrade may count on it.
          Path aside = new Path(staging, "unfinished");
          fs.rename(file.getPath(), aside, Options.Rename.NONE);
          fs.delete(aside, false);
        }
      }
    }
  }

  Path staging() {
    return staging;
  }

  /** It makes no parents, so it fails once a later writer has taken over. */
  Path stageDirectory(String name) throws IOException {
    Path staged = new Path(staging, name);
    fs.mkdir(staged, FsPermission.getDirDefault());
    return staged;
  }

  /**
   * Writes whole new packs of a segment, renames each over the old one, and returns how many blocks
   * it read for them.
   */
  long writePacks(Segment from, Layout layout, Map<Integer, Path> packs, Placement placement)
      throws IOException {
    Map<Integer, Path> staged = new TreeMap<>();
    packs.forEach((pack, path) -> staged.put(pack, new Path(staging, path.getName())));
    long read = PackRebuild.write(store, from, layout, staged, placement);
    for (Path pack : packs.values()) {
      install(pack);
    }
    return read;
  }

  /** Writes new copies of an index, and renames each over the old one. */
  void writeCopies(byte[] index, Map<Integer, Path> copies, Placement placement)
      throws IOException {
    for (Map.Entry<Integer, Path> copy : copies.entrySet()) {
      placement.write(copy.getKey(), new Path(staging, copy.getValue().getName()), index);
      install(copy.getValue());
    }
  }

  /** False for a put that this user could not delete afterwards, such as another user's. */
  boolean mayReplace(Put put) throws IOException {
    try {
      fs.access(put.directory(), FsAction.ALL);
      return true;
    } catch (AccessControlException denied) {
      return false;
    }
  }

  /** Commits a staged directory as the next generation of a put, and deletes the old one. */
  void replace(Put old, Path staged, String name) throws IOException {
    RemoteIterator<FileStatus> oldFiles = fs.listStatusIterator(old.directory());
    FileStatus like = oldFiles.hasNext() ? oldFiles.next() : fs.getFileStatus(lock());
    for (RemoteIterator<FileStatus> files = fs.listStatusIterator(staged); files.hasNext(); ) {
      resemble(files.next().getPath(), like);
    }
    resemble(staged, fs.getFileStatus(old.directory()));
    commit(staged, name);
    fs.delete(old.directory(), true);
    for (FileStatus status : fs.listStatus(directory)) {
      if (Removal.named(status.getPath().getName())
          .filter(one -> one.put() == old.number() && one.generation() == old.generation())
          .isPresent()) {
        fs.delete(status.getPath(), false);
      }
    }
  }

  /** Adds an empty file to the archive's directory. */
  void commitEmpty(String name) throws IOException {
    Path staged = new Path(staging, name);
    fs.createFile(staged).replicate().build().close();
    commit(staged, name);
  }

  /** Frees the room of what was staged for these files, and could not be installed. */
  void discard(Collection<Path> files) throws IOException {
    for (Path file : files) {
      fs.delete(new Path(staging, file.getName()), true);
    }
  }

  private void install(Path file) throws IOException {
    Path staged = new Path(staging, file.getName());
    resemble(staged, fs.getFileStatus(fs.exists(file) ? file : lock()));
    fs.rename(staged, file, Options.Rename.OVERWRITE);
  }

  /**
   * Gives a staged file an owner, a mode and an ACL, as far as this user may. The directory's owner
   * could put another file under its name, so this goes by an id that is proved to be of our own
   * writing.
   */
  private void resemble(Path staged, FileStatus like) throws IOException {
    HdfsFileStatus own = fs.getClient().getFileInfo(staged.toUri().getPath());
    String user = UserGroupInformation.getCurrentUser().getShortUserName();
    if (own == null || !own.getOwner().equals(user) || own.getModificationTime() < begunAt) {
      return;
    }
    String byId = "/.reserved/.inodes/" + own.getFileId();
    try {
      // Behind a Router, an id may lead to another nameservice's file.
      HdfsFileStatus same = fs.getClient().getFileInfo(byId);
      if (same != null
          && same.getModificationTime() == own.getModificationTime()
          && same.getLen() == own.getLen()
          && same.getOwner().equals(user)) {
        if (like.hasAcl()) {
          fs.getClient().modifyAclEntries(byId, fs.getAclStatus(like.getPath()).getEntries());
        }
        fs.getClient().setPermission(byId, like.getPermission());
        fs.getClient().setOwner(byId, like.getOwner(), like.getGroup());
      }
    } catch (IOException e) {
      Interrupts.check(e);
      LoggerFactory.getLogger(Transaction.class).debug("{} stays this user's", staged, e);
    }
  }

  /** One atomic rename, unless a later writer has taken over. */
  void commit(Path from, String name) throws IOException {
    if (!fs.exists(staging)) {
      throw new IOException(
          "Another writer took " + directory + " over while this one stalled. Run it again.");
    }
    fs.rename(from, new Path(directory, name), Options.Rename.NONE);
  }

  @Override
  public void close() throws IOException {
    Interrupts.cleanUp(
        () -> {
          try (lease) {
            fs.delete(staging, true);
          }
        });
  }
}
