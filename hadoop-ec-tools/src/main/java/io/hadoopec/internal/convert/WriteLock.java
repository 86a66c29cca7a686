package io.hadoopec.internal.convert;

import io.hadoopec.internal.client.Content;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.seal.SealKey;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.EnumSet;
import java.util.function.LongPredicate;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.AlreadyBeingCreatedException;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.RecoveryInProgressException;
import org.apache.hadoop.hdfs.server.namenode.LeaseExpiredException;
import org.apache.hadoop.io.EnumSetWritable;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The lease of a file, which keeps appends and truncations out during its swap. The holder has the
 * stage's name, so a later run can give back this very lease, and never breaks a user's.
 */
final class WriteLock {
  /** On the stage, from just before the lease is taken. */
  private static final String XATTR = SealKey.OUR_XATTRS + "original";

  /** Nobody renews the lease, and after a minute any writer may take it over. */
  private static final Duration LIFE = Duration.ofSeconds(20);

  /** The NameNode closes an abandoned file after 20 minutes, or in older settings an hour. */
  private static final Duration RECOVERY = Duration.ofHours(2);

  private static final short ANY_WRITE_BIT = 0222;

  /** Closing a file sets its time, so this keeps the one to put back. */
  record Original(long id, long modified, Content content) {
    static final int BYTES = 2 * Long.BYTES + Content.BYTES;

    static Original parse(ByteBuffer from) {
      return new Original(from.getLong(), from.getLong(), Content.read(from));
    }

    byte[] toBytes() {
      return content.write(ByteBuffer.allocate(BYTES).putLong(id).putLong(modified)).array();
    }

    String address() {
      return StripedFile.inodePath(id);
    }
  }

  private final DFSClient client;
  private final String stage;
  private final String holder;
  private @Nullable Original original;
  private boolean isHeld;
  private long takenAt;

  WriteLock(DFSClient client, String stage, String holder) {
    this.client = client;
    this.stage = stage;
    this.holder = holder;
  }

  /** An owner gets no lease on a file that nobody may write. Its mode then keeps writers out. */
  void take(FileState file) throws IOException {
    original = new Original(file.id(), file.attributes().modified(), file.content());
    Attributes.setXAttr(client, stage, XATTR, original.toBytes());
    takenAt = System.nanoTime();
    try {
      EnumSet<CreateFlag> flags = EnumSet.of(CreateFlag.APPEND, CreateFlag.NEW_BLOCK);
      client.getNamenode().append(file.address(), holder, new EnumSetWritable<>(flags));
      isHeld = true;
    } catch (RemoteException e) {
      IOException cause = e.unwrapRemoteException();
      if (cause instanceof AlreadyBeingCreatedException
          || cause instanceof RecoveryInProgressException) {
        throw Skip.OPEN.exception();
      } else if (Errors.message(e).contains("is not sufficiently replicated")) {
        throw Skip.DAMAGED.because("The NameNode counts too few replicas of its last block.");
      } else if (!(cause instanceof AccessControlException && isReadOnly(file))) {
        throw cause;
      }
    }
  }

  private static boolean isReadOnly(FileState file) {
    return (file.attributes().mode() & ANY_WRITE_BIT) == 0;
  }

  /** Loads the file, and throws unless it is still closed to writers. */
  FileState check(FileState file) throws IOException {
    if (isHeld) {
      try {
        client.getNamenode().fsync(file.address(), file.id(), holder, -1);
      } catch (RemoteException e) {
        IOException cause = e.unwrapRemoteException();
        throw cause instanceof LeaseExpiredException ? Skip.CHANGED.exception() : cause;
      }
    }
    FileState now = file.reload(client);
    if (now.isOpen() != isHeld || !(isHeld || isReadOnly(now))) {
      throw Skip.CHANGED.exception();
    } else if (System.nanoTime() - takenAt > LIFE.toNanos()) {
      throw new IOException(
          "The NameNode took over " + LIFE.toSeconds() + " seconds to answer. Run convert again.");
    }
    return now;
  }

  /** After a swap, the file and its lease are gone. */
  void forget() {
    original = null;
  }

  void release() throws IOException {
    if (original != null) {
      release(original, time -> false);
    }
  }

  /** A modification time that is far from the dead run's last sign of life is a user's. */
  void releaseAbandoned(long lastAlive) throws IOException {
    byte[] noted;
    try {
      noted = client.getXAttrs(stage).get(XATTR);
    } catch (FileNotFoundException clearedByAnother) {
      return;
    }
    if (noted != null && noted.length == Original.BYTES) {
      release(
          Original.parse(ByteBuffer.wrap(noted)),
          time -> Math.abs(time - lastAlive) < RECOVERY.toMillis());
    }
  }

  /** The dead run itself, or the NameNode, may have closed an abandoned file already. */
  private void release(Original file, LongPredicate isTimeOfClosing) throws IOException {
    try {
      HdfsLocatedFileStatus before = FileState.status(client, file.address(), file.id());
      if (before.getLocatedBlocks().isUnderConstruction()) {
        if (close(file)) {
          restoreTime(file, Content.of(before.getLocatedBlocks()), before.getModificationTime());
        }
      } else if (isTimeOfClosing.test(before.getModificationTime())) {
        restoreTime(file, file.content, file.modified);
      }
    } catch (FileNotFoundException swappedOrDeleted) {
      // Its lease went with it.
    }
  }

  /** Returns false if the lease is another's. */
  private boolean close(Original file) throws IOException {
    try {
      return client.getNamenode().complete(file.address(), holder, null, file.id());
    } catch (RemoteException e) {
      IOException cause = e.unwrapRemoteException();
      if (cause instanceof LeaseExpiredException) {
        return false;
      }
      throw cause;
    }
  }

  private void restoreTime(Original file, Content content, long modified) throws IOException {
    HdfsLocatedFileStatus now = FileState.status(client, file.address(), file.id());
    if (Content.of(now.getLocatedBlocks()).equals(content)
        && now.getModificationTime() != modified) {
      try {
        client.setTimes(file.address(), modified, -1);
      } catch (AccessControlException madeReadOnly) {
        LoggerFactory.getLogger(WriteLock.class)
            .warn("{} keeps the time of its unfinished conversion", file.address(), madeReadOnly);
      }
    }
  }
}
