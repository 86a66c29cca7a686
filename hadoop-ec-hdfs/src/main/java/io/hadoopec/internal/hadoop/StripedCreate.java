package io.hadoopec.internal.hadoop;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.InetSocketAddress;
import java.util.EnumSet;
import java.util.stream.Stream;
import org.apache.hadoop.crypto.CryptoProtocolVersion;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.Options.ChecksumOpt;
import org.apache.hadoop.fs.ParentNotDirectoryException;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSOutputStream;
import org.apache.hadoop.hdfs.UnknownCryptoProtocolVersionException;
import org.apache.hadoop.hdfs.protocol.DSQuotaExceededException;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.NSQuotaExceededException;
import org.apache.hadoop.hdfs.protocol.QuotaByStorageTypeExceededException;
import org.apache.hadoop.hdfs.protocol.SnapshotAccessControlException;
import org.apache.hadoop.hdfs.protocol.UnresolvedPathException;
import org.apache.hadoop.hdfs.server.namenode.RetryStartFileException;
import org.apache.hadoop.hdfs.server.namenode.SafeModeException;
import org.apache.hadoop.io.EnumSetWritable;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.util.DataChecksum;
import org.apache.hadoop.util.Progressable;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Creates a striped file with a {@link BulkOutputStream}. Hadoop asks the NameNode and makes its
 * own stream in one static method, so there is no smaller step to replace.
 */
public final class StripedCreate {
  /** The refusals that Hadoop's callers get as themselves. Others stay remote exceptions. */
  private static final Class<?>[] REFUSALS = {
    AccessControlException.class,
    DSQuotaExceededException.class,
    FileAlreadyExistsException.class,
    FileNotFoundException.class,
    NSQuotaExceededException.class,
    ParentNotDirectoryException.class,
    QuotaByStorageTypeExceededException.class,
    SafeModeException.class,
    SnapshotAccessControlException.class,
    UnknownCryptoProtocolVersionException.class,
    UnresolvedPathException.class
  };

  /** Null on a Hadoop that the stream does not fit. */
  private static final @Nullable Method BEGIN_LEASE = findBeginLease();

  private StripedCreate() {}

  private static @Nullable Method findBeginLease() {
    try {
      BulkOutputStream.requireFit();
      Method method =
          Stream.of(DFSClient.class.getDeclaredMethods())
              .filter(any -> any.getName().equals("beginFileLease"))
              .findAny()
              .orElseThrow();
      method.setAccessible(true);
      return method;
    } catch (RuntimeException | LinkageError e) {
      LoggerFactory.getLogger(StripedCreate.class)
          .warn("Striped files get Hadoop's own writer, because ours does not fit this Hadoop", e);
      return null;
    }
  }

  /**
   * Returns null if nothing was created, and Hadoop is to do it.
   *
   * @param masked the permission, with the umask applied
   */
  public static @Nullable DFSOutputStream create(
      DFSClient client,
      String path,
      FsPermission masked,
      EnumSet<CreateFlag> flags,
      boolean createsParent,
      short replication,
      long blockSize,
      Progressable progress,
      ChecksumOpt checksumOptions,
      InetSocketAddress @Nullable [] favoredNodes,
      @Nullable String policy,
      @Nullable String storagePolicy)
      throws IOException {
    if (BEGIN_LEASE == null) {
      return null;
    }
    DataChecksum checksum = client.getConf().createChecksum(checksumOptions);
    String[] favored = favoredNodes == null ? null : names(favoredNodes);
    HdfsFileStatus file;
    try {
      file =
          client
              .getNamenode()
              .create(
                  path,
                  masked,
                  client.getClientName(),
                  new EnumSetWritable<>(flags),
                  createsParent,
                  replication,
                  blockSize,
                  CryptoProtocolVersion.supported(),
                  policy,
                  storagePolicy);
    } catch (RemoteException e) {
      // An encryption zone was changed meanwhile. Hadoop knows how often to try again.
      if (e.getClassName().equals(RetryStartFileException.class.getName())) {
        return null;
      }
      throw e.unwrapRemoteException(REFUSALS);
    }
    DFSOutputStream stream =
        BulkOutputStream.open(client, path, file, flags, progress, checksum, favored);
    beginLease(BEGIN_LEASE, client, stream);
    return stream;
  }

  private static String[] names(InetSocketAddress[] nodes) {
    return Stream.of(nodes)
        .map(node -> node.getHostName() + ":" + node.getPort())
        .toArray(String[]::new);
  }

  /** Before 3.4 a client knows its open files by their ids, and since then by a string. */
  private static void beginLease(Method method, DFSClient client, DFSOutputStream stream)
      throws IOException {
    Object key =
        method.getParameterTypes()[0] == long.class
            ? Long.valueOf(stream.getFileId())
            : stream.getUniqKey();
    try {
      method.invoke(client, key, stream);
    } catch (ReflectiveOperationException e) {
      throw new IOException("Cannot keep the lease of the new file", e);
    }
  }
}
