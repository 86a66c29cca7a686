package io.hadoopec.internal.client;

import io.hadoopec.internal.coder.Codecs;
import io.hadoopec.internal.hadoop.Internals;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.FileEncryptionInfo;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Options.ChecksumOpt;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSInputStream;
import org.apache.hadoop.hdfs.DFSOutputStream;
import org.apache.hadoop.hdfs.DFSStripedInputStream;
import org.apache.hadoop.hdfs.DFSStripedOutputStream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsKMSUtil;
import org.apache.hadoop.hdfs.client.HdfsDataInputStream;
import org.apache.hadoop.hdfs.client.HdfsDataOutputStream;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.util.Progressable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hadoop's client, changed in how striped streams are made, and in what is reported. */
public final class RecoveringClient extends DFSClient {
  private static final Logger DAMAGE_LOG = LoggerFactory.getLogger(RecoveringClient.class);

  private final DistributedFileSystem fs;
  private final FileSystem.Statistics statistics;

  public RecoveringClient(
      DistributedFileSystem fs, URI uri, Configuration conf, FileSystem.Statistics statistics)
      throws IOException {
    super(uri, conf, statistics);
    this.fs = fs;
    this.statistics = statistics;
  }

  @Override
  public DFSInputStream open(String path, int bufferSize, boolean verifies) throws IOException {
    return PolicyCheck.open(this, path, () -> super.open(path, bufferSize, verifies));
  }

  /** Every way of opening a file ends here. Recovery goes below decryption, on the stored bytes. */
  @Override
  public HdfsDataInputStream createWrappedInputStream(DFSInputStream stock) throws IOException {
    if (!(stock instanceof DFSStripedInputStream striped)
        || Codecs.find(Internals.policy(striped).getCodecName()).isEmpty()) {
      return super.createWrappedInputStream(stock);
    }
    InputStream stream =
        new RecoveringInputStream(striped, new WindowReader(fs, striped, statistics));
    FileEncryptionInfo encryption = stock.getFileEncryptionInfo();
    if (encryption != null) {
      stream =
          HdfsKMSUtil.createWrappedInputStream(stream, getKeyProvider(), encryption, fs.getConf());
    }
    return new StripedDataInputStream(stock, stream);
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
    return PolicyCheck.create(
        this,
        path,
        () ->
            super.create(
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
                storagePolicy));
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
    PolicyCheck.Opening<DFSOutputStream> creation =
        () ->
            super.primitiveCreate(
                path,
                permission,
                flags,
                createsParent,
                replication,
                blockSize,
                progress,
                bufferSize,
                checksum);
    return flags.contains(CreateFlag.APPEND)
        ? creation.run()
        : PolicyCheck.create(this, path, creation);
  }

  /** Appends get their check here. */
  @Override
  public HdfsDataOutputStream createWrappedOutputStream(
      DFSOutputStream stock, FileSystem.Statistics counts, long start) throws IOException {
    if (stock instanceof DFSStripedOutputStream striped) {
      PolicyCheck.requireUsable("the file", striped);
    }
    return super.createWrappedOutputStream(stock, counts, start);
  }

  /** Whether a group can do without a block shows only when all of it is read, as scrub does. */
  @Override
  public void reportBadBlocks(LocatedBlock[] blocks) throws IOException {
    List<LocatedBlock> replicated = new ArrayList<>();
    for (LocatedBlock block : blocks) {
      // Striped blocks have negative ids.
      if (block.getBlock().getBlockId() < 0) {
        DAMAGE_LOG.warn(
            "{} on {} has a bad sector. Run hadoop-ec scrub --repair on its file.",
            block.getBlock(),
            List.of(block.getLocations()));
      } else {
        replicated.add(block);
      }
    }
    if (!replicated.isEmpty()) {
      super.reportBadBlocks(replicated.toArray(new LocatedBlock[0]));
    }
  }
}
