package io.hadoopec.internal.entangle.archive;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.stream.Stream;
import org.apache.hadoop.fs.ByteBufferPositionedReadable;
import org.apache.hadoop.fs.ByteBufferReadable;
import org.apache.hadoop.fs.CanUnbuffer;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.StreamCapabilities;

/** One member as a seekable stream. It reads ahead only as far as it has read without a seek. */
public final class MemberStream extends FSInputStream
    implements ByteBufferReadable, ByteBufferPositionedReadable, CanUnbuffer, StreamCapabilities {
  private final Member member;
  private final MemberReader reader;
  private final FileSystem.Statistics statistics;
  private long position;
  private long runStart;
  private boolean isClosed;

  public MemberStream(Archive archive, Member member, FileSystem.Statistics statistics) {
    this.member = member;
    this.statistics = statistics;
    reader = new MemberReader(archive);
  }

  @Override
  public synchronized int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public synchronized int read(byte[] buffer, int offset, int length) throws IOException {
    validatePositionedReadArgs(position, buffer, offset, length);
    return read(ByteBuffer.wrap(buffer, offset, length));
  }

  @Override
  public synchronized int read(ByteBuffer into) throws IOException {
    int count = readAt(position, into, position - runStart);
    position += Math.max(0, count);
    return count;
  }

  @Override
  public int read(long at, byte[] buffer, int offset, int length) throws IOException {
    validatePositionedReadArgs(at, buffer, offset, length);
    return read(at, ByteBuffer.wrap(buffer, offset, length));
  }

  @Override
  public synchronized int read(long at, ByteBuffer into) throws IOException {
    if (at < 0) {
      throw new EOFException("Cannot read " + member.name() + " at " + at + ".");
    }
    return readAt(at, into, 0);
  }

  @Override
  public void readFully(long at, ByteBuffer into) throws IOException {
    read(at, into);
    if (into.hasRemaining()) {
      throw new EOFException(member.name() + " ends after " + member.length() + " bytes.");
    }
  }

  private int readAt(long at, ByteBuffer into, long ahead) throws IOException {
    requireOpen();
    if (!into.hasRemaining()) {
      return 0;
    }
    long left = member.length() - at;
    if (left <= 0) {
      return -1;
    }
    int count = (int) Math.min(into.remaining(), left);
    try {
      reader.read(member, at, into.slice(into.position(), count), Math.min(ahead, left - count));
    } catch (LostException maybeStale) {
      // A stream can outlive the restart of several DataNodes, or a repair.
      reader.close();
      reader.read(member, at, into.slice(into.position(), count), 0);
    }
    into.position(into.position() + count);
    statistics.incrementBytesRead(count);
    return count;
  }

  @Override
  public synchronized void unbuffer() {
    reader.close();
    runStart = position;
  }

  @Override
  public boolean hasCapability(String capability) {
    return Stream.of(UNBUFFER, READBYTEBUFFER, PREADBYTEBUFFER)
        .anyMatch(capability::equalsIgnoreCase);
  }

  @Override
  public synchronized void seek(long target) throws IOException {
    requireOpen();
    if (target < 0 || target > member.length()) {
      throw new EOFException(
          "Cannot seek to "
              + target
              + ": "
              + member.name()
              + " has "
              + member.length()
              + " bytes.");
    }
    if (target != position) {
      position = target;
      runStart = target;
    }
  }

  @Override
  public synchronized long skip(long count) throws IOException {
    long skipped = Math.max(0, Math.min(count, member.length() - position));
    seek(position + skipped);
    return skipped;
  }

  @Override
  public synchronized int available() throws IOException {
    requireOpen();
    return (int) Math.min(Integer.MAX_VALUE, member.length() - position);
  }

  @Override
  public synchronized long getPos() {
    return position;
  }

  @Override
  public boolean seekToNewSource(long target) {
    return false;
  }

  private void requireOpen() throws IOException {
    if (isClosed) {
      throw new IOException("Stream is closed: " + member.name());
    }
  }

  @Override
  public synchronized void close() {
    isClosed = true;
    reader.close();
  }
}
