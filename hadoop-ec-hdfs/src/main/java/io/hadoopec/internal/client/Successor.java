package io.hadoopec.internal.client;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.client.Lineage.Link;
import io.hadoopec.internal.error.Interrupts;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileEncryptionInfo;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSInputStream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsKMSUtil;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** The file that a conversion has put in the place of a stream's own, once a read has failed. */
final class Successor {
  /** A stream of ours. */
  interface Followed {
    Successor successor();
  }

  private final DFSClient client;
  private final Configuration conf;
  private final String path;
  private final Content opened;
  private final long firstBlockId;
  private final long newestBlockId;
  private final @Nullable FileEncryptionInfo encryption;
  private volatile @Nullable FSDataInputStream in;
  private boolean isClosed;

  Successor(DistributedFileSystem fs, String path, LocatedBlocks opened) {
    client = fs.getClient();
    conf = fs.getConf();
    this.path = path;
    this.opened = Content.of(opened);
    firstBlockId = firstBlockOf(opened);
    // After a concat, the last block need not be the newest.
    newestBlockId =
        opened.getLocatedBlocks().stream()
            .mapToLong(block -> block.getBlock().getBlockId())
            .reduce(this.opened.lastBlockId(), Math::max);
    encryption = opened.getFileEncryptionInfo();
  }

  boolean isFound() {
    return in != null;
  }

  /** Whether there is one. What goes wrong in the search is added to the read's own failure. */
  synchronized boolean find(Throwable failure) {
    if (in == null && !isClosed && !Interrupts.isCauseOf(failure)) {
      try {
        in = open();
      } catch (IOException | RuntimeException e) {
        failure.addSuppressed(e);
      }
    }
    return isFound();
  }

  private @Nullable FSDataInputStream open() throws IOException {
    List<Link> links =
        Lineage.parse(client.getXAttrs(path).getOrDefault(Lineage.XATTR, new byte[0]));
    Link own =
        links.stream().skip(1).filter(link -> link.content().equals(opened)).findAny().orElse(null);
    if (own == null || (own.key() != links.get(0).key() && encryption == null)) {
      return null;
    }
    DFSInputStream next = client.open(path);
    FSDataInputStream found = null;
    try {
      if (next instanceof Followed ours && ours.successor().opened.equals(links.get(0).content())) {
        found = own.key() == links.get(0).key() ? new FSDataInputStream(next) : underOldKey(next);
      }
      return found;
    } finally {
      if (found == null) {
        IOUtils.closeStream(next);
      }
    }
  }

  /** Hadoop decrypts above our stream, with the old key. In counter mode, to decrypt encrypts. */
  private FSDataInputStream underOldKey(DFSInputStream next) throws IOException {
    return new FSDataInputStream(
        HdfsKMSUtil.createWrappedInputStream(
            client.createWrappedInputStream(next), client.getKeyProvider(), encryption, conf));
  }

  /**
   * Whether a block that is newer than the stream lies in another file, which may have another key.
   * A raw path shows no key, so this goes by the first block.
   */
  boolean mayHaveOtherKey(LocatedBlock block) throws IOException {
    return (encryption != null || path.startsWith("/.reserved/raw/"))
        && block.getBlock().getBlockId() > newestBlockId
        && firstBlockId >= 0
        && firstBlockOf(client.getLocatedBlocks(path, 0, 1)) != firstBlockId;
  }

  private static long firstBlockOf(LocatedBlocks blocks) {
    return blocks.locatedBlockCount() == 0 ? -1 : blocks.get(0).getBlock().getBlockId();
  }

  int read(long position, ByteBuffer target) throws IOException {
    return requireNonNull(in).read(position, target);
  }

  void readFully(long position, ByteBuffer target) throws IOException {
    requireNonNull(in).readFully(position, target);
  }

  /** A sequential read for this stream, which it moves on. The caller holds the stream's lock. */
  int readOn(DFSInputStream stream, ByteBuffer target) throws IOException {
    FSDataInputStream next = requireNonNull(in);
    long position = stream.getPos();
    if (next.getPos() != position) {
      next.seek(position);
    }
    int count = next.read(target);
    stream.seek(position + Math.max(0, count));
    return count;
  }

  void unbuffer() {
    FSDataInputStream next = in;
    if (next != null) {
      next.unbuffer();
    }
  }

  synchronized void close() {
    isClosed = true;
    IOUtils.closeStream(in);
  }
}
