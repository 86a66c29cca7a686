package io.hadoopec.internal.hadoop;

import io.hadoopec.internal.replica.BadChunk;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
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
  private byte[] buffer;
  private int head;
  private int tail;

  /** The checksums and the number of the bytes that the packet at hand has left. */
  private ByteBuffer sums = ByteBuffer.allocate(0);

  private int left;

  private byte[] run;
  private int runAt;
  private long runStart;
  private long runEnd;
  private @Nullable BadChunk bad;

  Packets(Peer peer, Waiting waiting, long length) {
    this.peer = peer;
    this.waiting = waiting;
    int data = (int) Math.min(length + 2 * SLACK, Transfer.PIECE);
    buffer = new byte[data + data / 128 + SLACK];
    run = buffer;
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
      sink.good(from, run, runAt + (int) (from - runStart), (int) (end - from));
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
    int ready = tail - head >= left ? left : (tail - head) / step * step;
    int length = 0;
    bad = null;
    while (length < ready && bad == null) {
      int size = Math.min(step, ready - length);
      BadChunk chunk = BadChunk.find(runEnd + length, buffer, head + length, size, sums, checksum);
      if (chunk != null && length > 0) {
        sums.position(sums.position() - checksum.getChecksumSize());
        break;
      }
      bad = chunk;
      length += size;
    }
    run = buffer;
    runAt = head;
    runStart = runEnd;
    runEnd += length;
    head += length;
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
    ByteBuffer lengths = ByteBuffer.wrap(buffer, head, PacketHeader.PKT_LENGTHS_LEN);
    int payload = lengths.getInt();
    int length = lengths.getShort();
    head += PacketHeader.PKT_LENGTHS_LEN;
    if (payload < Integer.BYTES || payload > PacketReceiver.MAX_PACKET_SIZE || length < 0) {
      throw new IOException("A packet claims " + payload + " bytes, and a header of " + length);
    }
    need(length);
    PacketHeader header = new PacketHeader();
    header.setFieldsFromData(payload, Arrays.copyOfRange(buffer, head, head + length));
    head += length;
    return header;
  }

  /** Whether all of the packet at hand has come. */
  boolean isBetweenPackets() {
    return left == 0;
  }

  /** Receives the empty packet that ends a read. The latest run stays as it is. */
  void finish() throws IOException {
    buffer = Arrays.copyOfRange(buffer, head, tail + PacketHeader.PKT_MAX_HEADER_LEN);
    tail -= head;
    head = 0;
    PacketHeader last = header();
    if (!last.isLastPacketInBlock() || last.getDataLen() != 0 || head != tail) {
      throw new IOException("The node sent more than it was asked for: " + last);
    }
  }

  private void need(int count) throws IOException {
    if (tail - head >= count) {
      return;
    }
    byte[] old = buffer;
    buffer = count > old.length ? new byte[count] : old;
    System.arraycopy(old, head, buffer, 0, tail - head);
    tail -= head;
    head = 0;
    while (tail < count) {
      int received = waiting.forBytes(peer, buffer, tail, buffer.length - tail);
      if (received < 0) {
        throw new EOFException("The node has closed the connection");
      }
      tail += received;
    }
  }

  @Override
  public int read() throws IOException {
    need(1);
    return buffer[head++] & 0xff;
  }

  @Override
  public int read(byte[] bytes, int at, int length) throws IOException {
    need(Math.min(1, length));
    int count = Math.min(length, tail - head);
    System.arraycopy(buffer, head, bytes, at, count);
    head += count;
    return count;
  }
}
