package io.hadoopec.internal.client;

import io.hadoopec.internal.checksum.StripedChecksum;
import io.hadoopec.internal.entry.JavaVersion;
import io.hadoopec.internal.hadoop.StreamBaseClass;
import io.hadoopec.internal.hadoop.StripedCreate;
import io.hadoopec.internal.metrics.Metrics;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.EnumSet;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.FileChecksum;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.MD5MD5CRC32FileChecksum;
import org.apache.hadoop.fs.Options.ChecksumCombineMode;
import org.apache.hadoop.fs.Options.ChecksumOpt;
import org.apache.hadoop.fs.permission.FsCreateModes;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSHedgedReadMetrics;
import org.apache.hadoop.hdfs.DFSInputStream;
import org.apache.hadoop.hdfs.DFSOutputStream;
import org.apache.hadoop.hdfs.DFSStripedOutputStream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.HdfsDataOutputStream;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.HdfsPathHandle;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.util.Progressable;
import org.jspecify.annotations.Nullable;

/**
 * Hadoop's client, changed in how streams and checksums are made, and in which files it refuses to
 * make. It is compiled for Java 8, where it does only the last.
 */
@SuppressWarnings("PatternMatchingInstanceof")
public final class RecoveringClient extends DFSClient {
  private interface Opening {
    DFSInputStream open() throws IOException;
  }

  private interface Summing {
    @Nullable FileChecksum sum() throws IOException;
  }

  /** Locations for Hadoop's own checksum, which would ask the NameNode for them a second time. */
  private static final ThreadLocal<@Nullable LocatedBlocks> LOCATED = new ThreadLocal<>();

  private final DistributedFileSystem fs;
  private final FileSystem.Statistics statistics;

  public RecoveringClient(
      DistributedFileSystem fs, URI uri, Configuration conf, FileSystem.Statistics statistics)
      throws IOException {
    super(uri, conf, statistics);
    this.fs = fs;
    this.statistics = statistics;
    if (JavaVersion.isSupported()) {
      StreamBaseClass.define();
      Metrics.OF_JVM.publish();
    }
  }

  @Override
  public synchronized void close() throws IOException {
    try {
      Hints.awaitSent(this);
    } catch (LinkageError neverLoaded) {
      // This JVM is too old for that class, or its class loader is closed. So no hint was given.
    }
    super.close();
  }

  /** HBase looks for this among the methods that the client's own class declares. */
  public DFSHedgedReadMetrics getHedgedReadMetrics() {
    return fs.getHedgedReadMetrics();
  }

  @Override
  public DFSInputStream open(String path, int bufferSize, boolean verifies) throws IOException {
    return open(
        path,
        JavaVersion.isSupported()
            ? () -> stream(path, verifies, getLocatedBlocks(path, 0))
            : () -> super.open(path, bufferSize, verifies));
  }

  @Override
  public DFSInputStream open(HdfsPathHandle handle, int bufferSize, boolean verifies)
      throws IOException {
    return open(
        handle.getPath(),
        () -> {
          if (!JavaVersion.isSupported()) {
            return super.open(handle, bufferSize, verifies);
          }
          HdfsLocatedFileStatus file = getLocatedFileInfo(handle.getPath(), true);
          handle.verify(file);
          return stream(handle.getPath(), verifies, file.getLocatedBlocks());
        });
  }

  private DFSInputStream open(String path, Opening opening) throws IOException {
    if (!isClientRunning()) {
      throw new IOException("Filesystem closed");
    }
    try {
      return opening.open();
    } catch (RuntimeException noCoder) {
      PolicyCheck.explain(this, path);
      throw noCoder;
    }
  }

  /** Hadoop decrypts above this stream, so recovery works on the stored bytes. */
  private DFSInputStream stream(String path, boolean verifies, @Nullable LocatedBlocks blocks)
      throws IOException {
    if (blocks == null) {
      throw new IOException("Cannot open filename " + path);
    }
    return blocks.getErasureCodingPolicy() == null
        ? ReplicatedInputStream.of(fs, path, verifies, blocks)
        : RecoveringInputStream.of(fs, path, verifies, blocks, statistics);
  }

  /** A FileSystem's and a FileContext's checksums end here. */
  @Override
  public @Nullable FileChecksum getFileChecksumWithCombineMode(String path, long length)
      throws IOException {
    return checksum(
        path,
        length,
        getConf().getChecksumCombineMode(),
        () -> super.getFileChecksumWithCombineMode(path, length));
  }

  /** WebHDFS asks for this one, whatever the mode. */
  @Override
  public @Nullable MD5MD5CRC32FileChecksum getFileChecksum(String path, long length)
      throws IOException {
    return (MD5MD5CRC32FileChecksum)
        checksum(
            path, length, ChecksumCombineMode.MD5MD5CRC, () -> super.getFileChecksum(path, length));
  }

  private @Nullable FileChecksum checksum(
      String path, long length, ChecksumCombineMode mode, Summing byHadoop) throws IOException {
    if (length <= 0 || !isClientRunning() || !JavaVersion.isSupported()) {
      return byHadoop.sum();
    }
    LocatedBlocks blocks = super.getBlockLocations(path, length);
    if (StripedChecksum.serves(blocks)) {
      return new StripedChecksum(
              this, path, blocks, mode, this::connectToDN, () -> stream(path, true, blocks))
          .compute(length);
    }
    LOCATED.set(blocks);
    try {
      return byHadoop.sum();
    } finally {
      LOCATED.remove();
    }
  }

  @Override
  protected LocatedBlocks getBlockLocations(String path, long length) throws IOException {
    LocatedBlocks known = LOCATED.get();
    LOCATED.remove();
    return known == null ? super.getBlockLocations(path, length) : known;
  }

  /** Every create of a FileSystem's ends here. */
  @Override
  public DFSOutputStream create(
      String path,
      FsPermission permission,
      EnumSet<CreateFlag> flags,
      boolean createsParent,
      short replication,
      long blockSize,
      Progressable progress,
      int bufferSize,
      ChecksumOpt checksum,
      InetSocketAddress[] favoredNodes,
      @Nullable String policy,
      String storagePolicy)
      throws IOException {
    if (PolicyCheck.beforeCreate(this, path, flags, false, policy, blockSize)
        && JavaVersion.isSupported()) {
      FsPermission masked =
          FsCreateModes.applyUMask(
              permission == null ? FsPermission.getFileDefault() : permission,
              getConf().getUMask());
      DFSOutputStream ours =
          StripedCreate.create(
              this,
              path,
              masked,
              flags,
              createsParent,
              replication,
              blockSize,
              progress,
              checksum,
              favoredNodes,
              policy,
              storagePolicy);
      if (ours != null) {
        return ours;
      }
    }
    return super.create(
        path,
        permission,
        flags,
        createsParent,
        replication,
        blockSize,
        progress,
        bufferSize,
        checksum,
        favoredNodes,
        policy,
        storagePolicy);
  }

  /** A FileContext's ends here, and may be an append. */
  @Override
  public DFSOutputStream primitiveCreate(
      String path,
      FsPermission permission,
      EnumSet<CreateFlag> flags,
      boolean createsParent,
      short replication,
      long blockSize,
      Progressable progress,
      int bufferSize,
      ChecksumOpt checksum)
      throws IOException {
    boolean mayAppend = flags.contains(CreateFlag.APPEND);
    if (PolicyCheck.beforeCreate(this, path, flags, mayAppend, null, blockSize)
        && !mayAppend
        && JavaVersion.isSupported()) {
      CreateFlag.validate(flags);
      DFSOutputStream ours =
          StripedCreate.create(
              this,
              path,
              permission,
              flags,
              createsParent,
              replication,
              blockSize,
              progress,
              checksum,
              null,
              null,
              null);
      if (ours != null) {
        return ours;
      }
    }
    return super.primitiveCreate(
        path,
        permission,
        flags,
        createsParent,
        replication,
        blockSize,
        progress,
        bufferSize,
        checksum);
  }

  /** Every create and every append ends here. */
  @Override
  public HdfsDataOutputStream createWrappedOutputStream(
      DFSOutputStream stock, FileSystem.Statistics counts, long start) throws IOException {
    if (stock instanceof DFSStripedOutputStream) {
      PolicyCheck.requireUsable((DFSStripedOutputStream) stock);
    }
    return super.createWrappedOutputStream(stock, counts, start);
  }
}
