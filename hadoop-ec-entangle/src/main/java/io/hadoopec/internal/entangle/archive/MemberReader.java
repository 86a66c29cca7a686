package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.error.Interrupts;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Reads members, with one segment open at a time. For one thread. */
final class MemberReader implements Closeable {
  private record Open(int put, int segment, SegmentReader reader, ReadAhead ahead) {}

  /** The one whose members callers give. */
  private final Archive first;

  private Archive archive;
  private @Nullable Open open;

  /** Checked bytes of the open segment, and where they start in its put. */
  private @Nullable ByteBuffer held;

  private long heldStart;

  MemberReader(Archive archive) {
    first = archive;
    this.archive = archive;
  }

  /**
   * Fills a range of the buffer from this position in the member, which must have that many bytes.
   * It follows a member whose put has been written anew since the archive was opened.
   *
   * @param ahead how many bytes after them the caller is likely to want
   */
  void read(Member member, long position, ByteBuffer into, long ahead) throws IOException {
    Interrupts.check();
    int start = into.position();
    while (true) {
      try {
        copy(current(member), position, into.position(start), ahead);
        return;
      } catch (LostException e) {
        if (!archive.isReplaced(member.put())) {
          throw e;
        }
        close();
        archive = archive.refreshed();
      }
    }
  }

  private Member current(Member member) throws IOException {
    Member current = archive.equals(first) ? member : archive.member(member.name());
    if (current.put() != member.put()) {
      throw new FileNotFoundException(
          member.name() + " was removed from " + archive.directory() + " while it was being read.");
    }
    return current;
  }

  private void copy(Member member, long position, ByteBuffer into, long ahead) throws IOException {
    long at = member.offset() + position;
    long lastBlock = (at + into.remaining() + ahead - 1) / Format.BLOCK;
    while (into.hasRemaining()) {
      ByteBuffer bytes = bytesAround(member.put(), at, lastBlock, ahead > 0);
      if (bytes == null) {
        throw new LostException(
            "Byte "
                + (at - member.offset())
                + " of "
                + member.name()
                + " in "
                + archive.directory());
      }
      int skipped = (int) (at - heldStart);
      int count = Math.min(into.remaining(), bytes.remaining() - skipped);
      into.put(bytes.slice(bytes.position() + skipped, count));
      at += count;
    }
  }

  private @Nullable ByteBuffer bytesAround(int put, long at, long lastBlock, boolean isOpenEnded)
      throws IOException {
    int segment = (int) (at / Format.SEGMENT_BYTES);
    Open own = open;
    if (own == null || put != own.put() || segment != own.segment()) {
      close();
      Segment opened = archive.segment(put, segment);
      SegmentReader reader = new SegmentReader(archive.store(), opened);
      own = new Open(put, segment, reader, new ReadAhead(archive.store(), opened, reader));
      open = own;
    }
    if (held == null || at < heldStart || at >= heldStart + held.remaining()) {
      long block = at / Format.BLOCK;
      int number = (int) (block % Format.SEGMENT_BLOCKS);
      int following = (int) Math.min(lastBlock - block, Format.SEGMENT_BLOCKS);
      // If a read throws, these bytes may have been overwritten.
      held = null;
      heldStart = block * Format.BLOCK;
      held = own.ahead().from(number, following, isOpenEnded);
      if (held == null) {
        byte[] bytes = own.reader().data(number, following);
        held = bytes == null ? null : ByteBuffer.wrap(bytes);
      }
    }
    return held;
  }

  /** Forgets what was found damaged. A later read opens the files again. */
  @Override
  public void close() {
    if (open != null) {
      open.ahead().close();
      open.reader().close();
    }
    open = null;
    held = null;
  }
}
