package io.hadoopec.internal.client;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.hadoop.Internals;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.EnumSet;
import org.apache.hadoop.fs.FSExceptionMessages;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.ReadOption;
import org.apache.hadoop.hdfs.DFSInputStream;
import org.apache.hadoop.hdfs.DFSStripedInputStream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.util.IOUtilsClient;
import org.apache.hadoop.io.ByteBufferPool;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads with Hadoop's reader until that fails, and with {@link WindowReader} from then on. Once a
 * block of a row layout has been missed, long positional reads take the second too, as it needs
 * fewer rows. If both fail because the file has been converted, it reads on in the new one.
 */
final class RecoveringInputStream extends StockInputStream implements Successor.Followed {
  private static final Logger LOG = LoggerFactory.getLogger(RecoveringInputStream.class);

  /** Hadoop's distance to a node in another rack. A recovery reads from all over. */
  private static final int FAR = 4;

  private final WindowReader windows;
  private final FileSystem.Statistics statistics;
  private final Successor successor;
  private final LentBuffers lent = new LentBuffers();

  /** The length of a row, or 0 if the file has none. */
  private final int rowBytes;

  private volatile boolean hasStockFailed;
  private volatile boolean isDegraded;

  private RecoveringInputStream(
      DFSStripedInputStream opened, DistributedFileSystem fs, FileSystem.Statistics statistics)
      throws IOException {
    super(opened, fs);
    this.statistics = statistics;
    windows = new WindowReader(fs, this);
    successor = new Successor(fs, src, locatedBlocks);
    int cell = (int) Math.min(policy().getCellSize(), getFileLength());
    rowBytes = Codecs.layout(policy()).rowBytes(cell);
  }

  /**
   * Replaces and closes Hadoop's stream, if its codec is one of ours. The return type keeps callers
   * from loading this class before its base class is defined.
   */
  static DFSInputStream inPlaceOf(
      DFSStripedInputStream opened, DistributedFileSystem fs, FileSystem.Statistics statistics)
      throws IOException {
    if (Codecs.find(Internals.policy(opened).getCodecName()).isEmpty()) {
      return opened;
    }
    try (opened) {
      return new RecoveringInputStream(opened, fs, statistics);
    }
  }

  @Override
  public Successor successor() {
    return successor;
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
    if (!hasStockFailed) {
      try {
        return readByHadoop(target);
      } catch (IOException | RuntimeException e) {
        leaveStock(e);
      }
    }
    try {
      int count = windows.readAhead(pos, target);
      seek(pos + count);
      return count;
    } catch (IOException e) {
      requireSuccessor(e);
      super.unbuffer();
      return successor.readOn(this, target);
    } finally {
      countFetchedBytes();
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
    for (int done = 0; done < wanted; ) {
      done += readSome(at + done, target);
    }
    return wanted;
  }

  private int readSome(long at, ByteBuffer target) throws IOException {
    if (successor.isFound()) {
      return successor.read(at, target);
    }
    // A plan saves only where it is asked for several rows.
    boolean maySave = rowBytes > 0 && target.remaining() > rowBytes;
    if (!hasStockFailed && !(maySave && isDegraded)) {
      // To start a longer read again would cost more than the plan saves.
      boolean isWorthRestart = maySave && target.remaining() <= 2L * policy().getCellSize();
      try {
        return readByHadoop(at, target, () -> noteMissingBlock(isWorthRestart));
      } catch (Abandoned e) {
        Interrupts.check();
      } catch (IOException | RuntimeException e) {
        leaveStock(e);
      }
    }
    try {
      return windows.read(at, target);
    } catch (IOException e) {
      requireSuccessor(e);
      return successor.read(at, target);
    } finally {
      countFetchedBytes();
    }
  }

  private void requireSuccessor(IOException failure) throws IOException {
    if (!successor.find(failure)) {
      throw failure;
    }
    windows.unbuffer();
  }

  private void noteMissingBlock(boolean restarts) {
    isDegraded = true;
    // Hadoop would read k blocks before its decoder refused them.
    if (restarts
        || (rowBytes > 0 && !Codecs.coding(policy()).isBytewise(policy().getNumDataUnits()))) {
      throw new Abandoned();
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

  /** It is no sign of damage yet: Hadoop also gives up on a moved file, or for lack of memory. */
  private void leaveStock(Exception failure) throws IOException {
    Interrupts.check(failure);
    requireActive();
    hasStockFailed = true;
    LOG.debug("Hadoop's reader gave up on {}", path(), failure);
  }

  private void requireActive() throws IOException {
    Interrupts.check();
    if (closed.get()) {
      throw new IOException(FSExceptionMessages.STREAM_IS_CLOSED);
    } else if (!dfsClient.isClientRunning()) {
      throw new IOException("Filesystem closed");
    }
  }

  /** On the reading thread, because Spark charges each task with its own thread's count. */
  private void countFetchedBytes() {
    int bytes = (int) Math.min(Integer.MAX_VALUE, windows.takeFetchedBytes());
    if (bytes > 0) {
      IOUtilsClient.updateReadStatistics(readStatistics, bytes, false, FAR);
      statistics.incrementBytesRead(bytes);
      statistics.incrementBytesReadErasureCoded(bytes);
      statistics.incrementBytesReadByDistance(FAR, bytes);
    }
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

  @Override
  public synchronized void unbuffer() {
    super.unbuffer();
    windows.unbuffer();
    successor.unbuffer();
  }

  @Override
  @SuppressWarnings("UnsynchronizedOverridesSynchronized") // Another read may hold the lock.
  public void close() throws IOException {
    windows.unbuffer();
    super.close();
    // Hadoop's reader calls this when it gives up, which closes nothing.
    if (closed.get()) {
      successor.close();
    }
  }
}
