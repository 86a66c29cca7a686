package io.hadoopec.internal.client;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.error.Interrupts;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.EnumSet;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.hadoop.fs.FSExceptionMessages;
import org.apache.hadoop.fs.FileRange;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.ReadOption;
import org.apache.hadoop.fs.StreamCapabilities;
import org.apache.hadoop.hdfs.DFSInputStream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.ExtensibleInputStream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.io.ByteBufferPool;
import org.jspecify.annotations.Nullable;

/**
 * Our stream of a striped file. It has the type of Hadoop's, but each read is a {@link Scan}. A
 * read that fails leaves it open and in its place. If the file has been converted, it reads on in
 * the new one.
 */
final class RecoveringInputStream extends LocatedInputStream implements Successor.Followed {
  private final ReadContext context;
  private final Successor successor;
  private final LentBuffers lent = new LentBuffers();
  private @Nullable Scan scan;

  private RecoveringInputStream(
      DistributedFileSystem fs,
      String path,
      boolean verifies,
      LocatedBlocks blocks,
      FileSystem.Statistics statistics,
      ReadSettings settings)
      throws IOException {
    super(fs.getClient(), path, verifies, blocks);
    successor = new Successor(fs, src, locatedBlocks);
    LocatedBlock last = blocks.getLastLocatedBlock();
    Hedging hedging = Hedging.of(last == null ? "" : last.getBlock().getBlockPoolId());
    context =
        new ReadContext(
            fs,
            this,
            new Sources(this, settings, hedging),
            new Connector(this, dfsClient, verifies, hedging),
            new ReadCounts(dfsClient.getClientContext(), readStatistics, statistics),
            new SealLookup(fs, this));
  }

  /**
   * Gives Hadoop's own stream for a policy that we have no coding of, and where the settings ask
   * for it. The return type keeps callers from loading this class before its base class is defined.
   */
  static DFSInputStream of(
      DistributedFileSystem fs,
      String path,
      boolean verifies,
      LocatedBlocks blocks,
      FileSystem.Statistics statistics)
      throws IOException {
    ErasureCodingPolicy policy = blocks.getErasureCodingPolicy();
    ReadSettings settings = ReadSettings.of(fs.getConf());
    return !Codecs.accepts(policy) || (settings.isStock() && !Codecs.layout(policy).hasRows())
        ? ExtensibleInputStream.striped(fs.getClient(), path, verifies, blocks)
        : new RecoveringInputStream(fs, path, verifies, blocks, statistics, settings);
  }

  @Override
  public Successor successor() {
    return successor;
  }

  @Override
  public synchronized int read() throws IOException {
    int atHand = scan != null && dfsClient.isClientRunning() ? scan.peek(pos) : -1;
    if (atHand < 0) {
      return super.read();
    }
    pos++;
    return atHand;
  }

  @Override
  public synchronized int read(byte[] bytes, int offset, int length) throws IOException {
    validatePositionedReadArgs(0, bytes, offset, length);
    return read(ByteBuffer.wrap(bytes, offset, length));
  }

  @Override
  public synchronized int read(ByteBuffer target) throws IOException {
    int wanted = readable(pos, target);
    if (wanted <= 0) {
      return wanted;
    } else if (successor.isFound()) {
      return successor.readOn(this, target);
    }
    if (scan == null || !scan.isNear(pos)) {
      Scan last = scan;
      closeCurrentBlockReaders();
      scan = Scan.ofStream(context, pos, wanted, last);
    }
    try {
      fill(scan, pos, target, wanted);
      pos += wanted;
      return wanted;
    } catch (IOException e) {
      closeCurrentBlockReaders();
      requireSuccessor(e);
      return successor.readOn(this, target);
    } catch (RuntimeException | Error e) {
      closeCurrentBlockReaders();
      throw e;
    } finally {
      context.counts().charge();
    }
  }

  @Override
  public int read(long at, byte[] bytes, int offset, int length) throws IOException {
    validatePositionedReadArgs(at, bytes, offset, length);
    return read(at, ByteBuffer.wrap(bytes, offset, length));
  }

  @Override
  public int read(long at, ByteBuffer target) throws IOException {
    int wanted = readable(at, target);
    if (wanted > 0) {
      try (Scan range = Scan.ofRange(context, at, wanted)) {
        fillOrFollow(range, at, target, wanted);
      } finally {
        context.counts().charge();
      }
    }
    return wanted;
  }

  @Override
  public void readVectored(List<? extends FileRange> ranges, IntFunction<ByteBuffer> allocate)
      throws IOException {
    try {
      VectoredRead.read(
          ranges, allocate, getFileLength(), this::fill, context.connector().threads());
    } finally {
      context.counts().charge();
    }
  }

  private void fill(List<VectoredRead.Part> parts) throws IOException {
    requireActive();
    long start = parts.get(0).offset();
    try (Scan range = Scan.ofRange(context, start, parts.get(parts.size() - 1).end() - start)) {
      for (VectoredRead.Part part : parts) {
        fillOrFollow(range, part.offset(), part.buffer(), part.buffer().remaining());
      }
    }
  }

  private void fillOrFollow(Scan range, long at, ByteBuffer target, int count) throws IOException {
    if (!successor.isFound()) {
      try {
        fill(range, at, target, count);
        return;
      } catch (IOException e) {
        requireSuccessor(e);
      }
    }
    successor.readFully(at, target.slice(target.position(), count));
    target.position(target.position() + count);
  }

  /** If it fails, the buffer's position has not moved. */
  private static void fill(Scan from, long at, ByteBuffer target, int count) throws IOException {
    int mark = target.position();
    int done = 0;
    try {
      while (done < count) {
        done += from.read(at + done, target);
      }
    } finally {
      if (done < count) {
        target.position(mark);
      }
    }
  }

  private void requireSuccessor(IOException failure) throws IOException {
    if (!successor.find(failure)) {
      throw failure;
    }
  }

  /** The bytes that a read can give: 0 into a full buffer, and -1 outside the file. */
  private int readable(long at, ByteBuffer target) throws IOException {
    if (!target.hasRemaining()) {
      return 0;
    }
    requireActive();
    if (target.isReadOnly()) {
      throw new IllegalArgumentException("Read-only buffer");
    }
    long left = getFileLength() - at;
    return at < 0 || left <= 0 ? -1 : (int) Math.min(left, target.remaining());
  }

  private void requireActive() throws IOException {
    Interrupts.check();
    if (closed.get()) {
      throw new IOException(FSExceptionMessages.STREAM_IS_CLOSED);
    } else if (!dfsClient.isClientRunning()) {
      throw new IOException("Filesystem closed");
    }
  }

  /** The group of the latest sequential read. */
  @Override
  public synchronized @Nullable ExtendedBlock getCurrentBlock() {
    return scan == null ? null : scan.groupId();
  }

  @Override
  public boolean hasCapability(String capability) {
    return StreamCapabilities.VECTOREDIO.equalsIgnoreCase(capability)
        || super.hasCapability(capability);
  }

  /**
   * Hadoop's striped stream refuses this. As for any stream that cannot map its file, it copies.
   */
  @Override
  public synchronized @Nullable ByteBuffer read(
      ByteBufferPool pool, int maxLength, EnumSet<ReadOption> options) throws IOException {
    return lent.read(this, pool, maxLength);
  }

  @Override
  public synchronized void releaseBuffer(ByteBuffer buffer) {
    if (!lent.release(buffer)) {
      throw new IllegalArgumentException("The buffer is not from this stream");
    }
  }

  /** Hadoop calls this on close and unbuffer, and when the caching strategy changes. */
  @Override
  protected synchronized void closeCurrentBlockReaders() {
    if (scan != null) {
      scan.close();
      scan = null;
    }
  }

  @Override
  public synchronized void unbuffer() {
    super.unbuffer();
    successor.unbuffer();
  }

  @Override
  public synchronized void close() throws IOException {
    // Hadoop's close throws before it frees anything, if the file system was closed first.
    closeCurrentBlockReaders();
    successor.close();
    super.close();
  }
}
