package io.hadoopec.internal.hadoop;

import io.hadoopec.internal.replica.BadChunk;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.apache.hadoop.hdfs.net.NioInetPeer;
import org.apache.hadoop.hdfs.net.Peer;
import org.apache.hadoop.hdfs.protocol.datatransfer.PacketHeader;
import org.apache.hadoop.hdfs.protocol.datatransfer.PacketReceiver;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/**
 * What a DataNode sends for one read: an answer, and then packets. They come as runs of good chunks
 * and as single bad ones, through one small buffer, however large the node makes its packets.
 */
final class Packets extends InputStream {
  /** For the answer, and for a packet's header. */
  private static final int SLACK = 512;

  private final Peer peer;
  private final Waiting waiting;
  private int usualCapacity;

  /** It has what has come, and has not been used yet, between its position and its limit. */
  private ByteBuffer buffer = ByteBuffer.allocate(0);

  /** With a borrowed buffer, the offset up to which it is to receive. */
  private long until = Long.MAX_VALUE;

  /** The checksums and the number of the bytes that the packet at hand has left. */
  private ByteBuffer sums = ByteBuffer.allocate(0);

  private int left;

  private ByteBuffer run = buffer;
  private long runStart;
  private long runEnd;
  private @Nullable BadChunk bad;

  Packets(Peer peer, Waiting waiting, long from, long to) {
    this.peer = peer;
    this.waiting = waiting;
    usualCapacity = onTheWire((int) Math.min(to - from + 2 * SLACK, Transfer.PIECE));
    startAt(from);
  }

  private static int onTheWire(int data) {
    return data + data / 128 + SLACK;
  }

  /**
   * Receives into a large direct buffer until {@link #giveBack}, which saves a copy and most calls
   * to the kernel. An encrypted connection would gain nothing.
   */
  void borrow(ByteBuffer direct, long to) {
    if (peer instanceof NioInetPeer && buffer.remaining() <= direct.capacity()) {
      buffer = direct.clear().put(buffer).flip();
      until = to;
    }
  }

  /** Keeps a copy of only what comes after the offset that the buffer was borrowed for. */
  void giveBack() {
    if (run.isDirect()) {
      int passed = bad == null ? (int) Math.max(0, Math.min(until, runEnd) - runStart) : 0;
      run = onHeap(run.position(passed), 0);
      runStart += passed;
    }
    buffer = buffer.isDirect() ? onHeap(buffer, 0) : buffer;
    until = Long.MAX_VALUE;
  }

  private static ByteBuffer onHeap(ByteBuffer bytes, int room) {
    return ByteBuffer.allocate(bytes.remaining() + room).put(bytes).flip();
  }

  void startAt(long offset) {
    runStart = offset;
    runEnd = offset;
  }

  long runStart() {
    return runStart;
  }

  long runEnd() {
    return runEnd;
  }

  /** Hands over the latest run, from an offset within it. Returns the offset after what it gave. */
  long deliver(long from, long to, Sink sink) {
    long end = Math.min(to, runEnd);
    if (bad == null) {
      sink.good(from, run.slice((int) (from - runStart), (int) (end - from)));
    } else {
      sink.bad(bad);
    }
    return end;
  }

  /** Receives and checks the next run, over the last one. */
  void advance(DataChecksum checksum) throws IOException {
    if (left == 0) {
      startPacket(checksum);
    }
    int step = checksum.getBytesPerChecksum();
    need(Math.min(step, left));
    int ready = buffer.remaining() >= left ? left : buffer.remaining() / step * step;
    ByteBuffer chunks = buffer.slice();
    int length = 0;
    bad = null;
    while (length < ready && bad == null) {
      int size = Math.min(step, ready - length);
      BadChunk chunk = BadChunk.find(runEnd + length, chunks.limit(length + size), sums, checksum);
      if (chunk != null && length > 0) {
        sums.position(sums.position() - checksum.getChecksumSize());
        break;
      }
      bad = chunk;
      length += size;
    }
    run = chunks.limit(length).rewind();
    runStart = runEnd;
    runEnd += length;
    buffer.position(buffer.position() + length);
    left -= length;
  }

  private void startPacket(DataChecksum checksum) throws IOException {
    PacketHeader header = header();
    left = header.getDataLen();
    int sumBytes = header.getPacketLen() - Integer.BYTES - left;
    if (left == 0) {
      throw new EOFException("The replica ends early");
    } else if (header.getOffsetInBlock() != runEnd) {
      throw new IOException("A packet is out of order: " + header);
    } else if (left < 0 || sumBytes != checksum.getChecksumSize(left)) {
      throw new IOException("A packet has " + sumBytes + " bytes of checksums for " + left);
    }
    sums = sums.capacity() < sumBytes ? ByteBuffer.allocate(sumBytes) : sums.clear();
    readNBytes(sums.array(), 0, sumBytes);
  }

  private PacketHeader header() throws IOException {
    need(PacketHeader.PKT_LENGTHS_LEN);
    int payload = buffer.getInt();
    int length = buffer.getShort();
    if (payload < Integer.BYTES || payload > PacketReceiver.MAX_PACKET_SIZE || length < 0) {
      throw new IOException("A packet claims " + payload + " bytes, and a header of " + length);
    }
    need(length);
    byte[] fields = new byte[length];
    buffer.get(fields);
    PacketHeader header = new PacketHeader();
    header.setFieldsFromData(payload, fields);
    return header;
  }

  /** Whether all of the packet at hand has come. */
  boolean isBetweenPackets() {
    return left == 0;
  }

  /** Receives the empty packet that ends a read. The latest run stays as it is. */
  void finish() throws IOException {
    usualCapacity = 0;
    buffer = onHeap(buffer, PacketHeader.PKT_MAX_HEADER_LEN);
    PacketHeader last = header();
    if (!last.isLastPacketInBlock() || last.getDataLen() != 0 || buffer.hasRemaining()) {
      throw new IOException("The node sent more than it was asked for: " + last);
    }
  }

  private void need(int count) throws IOException {
    if (buffer.remaining() >= count) {
      return;
    }
    int capacity = Math.max(count, usualCapacity);
    buffer =
        buffer.capacity() < capacity ? ByteBuffer.allocate(capacity).put(buffer) : buffer.compact();
    int wanted = onTheWire((int) Math.max(0, Math.min(until - runEnd, buffer.capacity())));
    buffer.limit(Math.min(buffer.capacity(), Math.max(count, wanted)));
    try {
      while (buffer.position() < count) {
        if (waiting.forBytes(peer, buffer) < 0) {
          throw new EOFException("The node has closed the connection");
        }
      }
    } finally {
      buffer.flip();
    }
  }

  @Override
  public int read() throws IOException {
    need(1);
    return buffer.get() & 0xff;
  }

  @Override
  public int read(byte[] bytes, int at, int length) throws IOException {
    need(Math.min(1, length));
    int count = Math.min(length, buffer.remaining());
    buffer.get(bytes, at, count);
    return count;
  }
}
