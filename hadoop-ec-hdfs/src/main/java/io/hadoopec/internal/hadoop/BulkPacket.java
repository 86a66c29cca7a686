package io.hadoopec.internal.hadoop;

import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import org.apache.hadoop.hdfs.DFSPacket;
import org.apache.hadoop.hdfs.ExtensibleStripedOutputStream;

/** A packet that takes a chunk of parity in one copy. Hadoop's own takes it byte by byte. */
final class BulkPacket extends DFSPacket {
  private final byte[] chunk;

  /**
   * @param chunk room for one chunk, through which those of a direct buffer pass
   */
  BulkPacket(
      byte[] storage,
      int chunks,
      long offsetInBlock,
      long number,
      int checksumSize,
      boolean isLast,
      byte[] chunk) {
    super(storage, chunks, offsetInBlock, number, checksumSize, isLast);
    this.chunk = chunk;
  }

  @Override
  @SuppressWarnings("UnsynchronizedOverridesSynchronized") // The copy itself takes the lock.
  public void writeData(ByteBuffer from, int wanted) throws ClosedChannelException {
    int length = Math.min(wanted, from.remaining());
    if (from.hasArray()) {
      int start = from.arrayOffset() + from.position();
      ExtensibleStripedOutputStream.append(this, from.array(), start, length);
    } else {
      from.get(from.position(), chunk, 0, length);
      ExtensibleStripedOutputStream.append(this, chunk, 0, length);
    }
    from.position(from.position() + length);
  }
}
