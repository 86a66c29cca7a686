package io.hadoopec.internal.client;

import io.hadoopec.internal.hadoop.StripeBuffers;
import java.io.EOFException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import org.apache.hadoop.fs.ByteBufferPositionedReadable;
import org.apache.hadoop.fs.ByteBufferReadable;
import org.apache.hadoop.fs.CanSetDropBehind;
import org.apache.hadoop.fs.CanSetReadahead;
import org.apache.hadoop.fs.CanUnbuffer;
import org.apache.hadoop.fs.FSExceptionMessages;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.StreamCapabilities;
import org.apache.hadoop.hdfs.DFSStripedInputStream;

/**
 * Reads through Hadoop's striped stream until that fails, and through {@link WindowReader} from
 * then on. There is no way back, because Hadoop's stream closes itself when it fails. Long
 * positional reads of a row layout never go through Hadoop's stream.
 */
final class RecoveringInputStream extends FSInputStream
    implements ByteBufferReadable,
        ByteBufferPositionedReadable,
        CanSetDropBehind,
        CanSetReadahead,
        CanUnbuffer,
        StreamCapabilities {
  private static final int MAX_POSITIONAL_STEP = 16 << 20;

  private final DFSStripedInputStream stock;
  private final WindowReader windows;
  private final byte[] oneByte = new byte[1];
  private volatile boolean hasStockFailed;
  private volatile boolean isClosed;
  private long position;

  RecoveringInputStream(DFSStripedInputStream stock, WindowReader windows) {
    this.stock = stock;
    this.windows = windows;
  }

  @Override
  public synchronized int read() throws IOException {
    return read(oneByte, 0, 1) < 0 ? -1 : oneByte[0] & 0xFF;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    validatePositionedReadArgs(0, bytes, offset, length);
    return read(ByteBuffer.wrap(bytes, offset, length));
  }

  @Override
  public synchronized int read(ByteBuffer target) throws IOException {
    int wanted = readable(position, target);
    if (wanted <= 0) {
      return wanted;
    }
    int start = target.position();
    if (!hasStockFailed) {
      try {
        int count = stock.read(target);
        position += Math.max(0, count);
        return count;
      } catch (IOException | RuntimeException e) {
        leaveStock(e);
        target.position(start);
      }
    }
    int count = windows.readAhead(position, target);
    position += count;
    return count;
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
      done += readSome(at + done, target, Math.min(wanted - done, MAX_POSITIONAL_STEP));
    }
    return wanted;
  }

  private int readSome(long at, ByteBuffer target, int length) throws IOException {
    if (!hasStockFailed && !windows.maySaveOn(length)) {
      try {
        // When Hadoop's read fails, its other transfers go on writing: to this, and to the pool's.
        ByteBuffer own = ByteBuffer.allocate(length);
        StripeBuffers.holdDuring(() -> stock.readFully(at, own));
        target.put(own.flip());
        return length;
      } catch (IOException | RuntimeException e) {
        leaveStock(e);
      }
    }
    return windows.read(at, target);
  }

  @Override
  public void readFully(long at, ByteBuffer target) throws IOException {
    read(at, target);
    if (target.hasRemaining()) {
      throw new EOFException(FSExceptionMessages.EOF_IN_READ_FULLY);
    }
  }

  /** The bytes that a read can give: 0 into a full buffer, and -1 outside the file. */
  private int readable(long at, ByteBuffer target) throws IOException {
    if (!target.hasRemaining()) {
      return 0;
    }
    checkOpen();
    if (target.isReadOnly()) {
      throw new IllegalArgumentException("Read-only buffer");
    }
    long left = windows.length() - at;
    return at < 0 || left <= 0 ? -1 : (int) Math.min(left, target.remaining());
  }

  private void leaveStock(Exception failure) throws IOException {
    checkOpen();
    if (!hasStockFailed) {
      hasStockFailed = true;
      windows.announce(failure);
    }
    if (failure instanceof InterruptedIOException interrupt
        && !(failure instanceof SocketTimeoutException)) {
      throw interrupt;
    }
  }

  private void checkOpen() throws IOException {
    if (isClosed) {
      throw new IOException(FSExceptionMessages.STREAM_IS_CLOSED);
    }
  }

  @Override
  public synchronized void seek(long target) throws IOException {
    checkOpen();
    if (target < 0 || target > windows.length()) {
      throw new EOFException(
          target < 0
              ? FSExceptionMessages.NEGATIVE_SEEK
              : FSExceptionMessages.CANNOT_SEEK_PAST_EOF);
    }
    if (!hasStockFailed) {
      try {
        stock.seek(target);
      } catch (IOException e) {
        leaveStock(e);
      }
    }
    position = target;
  }

  @Override
  public synchronized long skip(long count) throws IOException {
    if (count <= 0) {
      return count < 0 ? -1 : 0;
    }
    long skipped = Math.min(count, windows.length() - position);
    seek(position + skipped);
    return skipped;
  }

  @Override
  public synchronized long getPos() {
    return position;
  }

  @Override
  public synchronized int available() throws IOException {
    checkOpen();
    return (int) Math.min(Integer.MAX_VALUE, windows.length() - position);
  }

  @Override
  public boolean seekToNewSource(long target) {
    return false;
  }

  @Override
  public void setDropBehind(Boolean dropBehind) throws IOException {
    stock.setDropBehind(dropBehind);
  }

  @Override
  public void setReadahead(Long readahead) throws IOException {
    stock.setReadahead(readahead);
  }

  @Override
  public synchronized void unbuffer() {
    stock.unbuffer();
    windows.unbuffer();
  }

  @Override
  public boolean hasCapability(String capability) {
    return stock.hasCapability(capability);
  }

  @Override
  public synchronized void close() throws IOException {
    isClosed = true;
    windows.unbuffer();
    stock.close();
  }
}
