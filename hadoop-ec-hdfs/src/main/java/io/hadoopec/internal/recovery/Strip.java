package io.hadoopec.internal.recovery;

import static io.hadoopec.internal.seal.SealSpec.UNIT;

import io.hadoopec.internal.hadoop.BadChunk;
import io.hadoopec.internal.hadoop.BlockRead;
import io.hadoopec.internal.hadoop.Replica;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/** One block's part of a {@link Window}: its bytes, and which units of them are not known yet. */
public final class Strip {
  /**
   * What one replica failed to give.
   *
   * @param units where it is damaged, or none if it could not be read at all
   */
  public record Fault(Replica replica, BitSet units, String cause) {}

  private final long from;
  private final int length;

  /** The bytes up to the block's end. The rest are zeros, and known to be. */
  private final int stored;

  private final BitSet unknown = new BitSet();
  private final List<Fault> faults = new ArrayList<>();
  private final List<BadChunk> badChunks = new ArrayList<>();
  private byte @Nullable [] bytes;
  private @Nullable DataChecksum checksum;
  private boolean isFetched;

  Strip(long from, int length, long blockLength) {
    this.from = from;
    this.length = length;
    stored = (int) Math.max(0, Math.min(length, blockLength - from));
    unknown.set(0, (stored + UNIT - 1) / UNIT);
    isFetched = stored == 0;
  }

  public byte[] bytes() {
    if (bytes == null) {
      bytes = new byte[length];
    }
    return bytes;
  }

  public ByteBuffer units(int first, int end) {
    return ByteBuffer.wrap(bytes(), first * UNIT, (end - first) * UNIT);
  }

  public int stored() {
    return stored;
  }

  /** The set itself: whoever fills units in clears them here. */
  public BitSet unknown() {
    return unknown;
  }

  public List<Fault> faults() {
    return faults;
  }

  public List<BadChunk> badChunks() {
    return badChunks;
  }

  /** The kind of checksum that the block has, once a replica has answered. */
  public @Nullable DataChecksum checksum() {
    return checksum;
  }

  public boolean hasChecksums() {
    return checksum != null && checksum.getChecksumSize() > 0;
  }

  long from() {
    return from;
  }

  /** Returns whether this is the first time. */
  boolean claimFetch() {
    boolean isFirst = !isFetched;
    isFetched = true;
    return isFirst;
  }

  boolean isFetched() {
    return isFetched;
  }

  /** Takes what one replica sends. Only bytes that passed their checksum get in. */
  final class Receiver implements BlockRead.Sink {
    private final BitSet missed = new BitSet();
    private int runStart;
    private int runEnd;

    Receiver() {
      missed.set(0, (stored + UNIT - 1) / UNIT);
    }

    /** The units that this replica has not given whole. */
    BitSet missed() {
      return missed;
    }

    @Override
    public void start(DataChecksum kind) {
      checksum = kind;
    }

    @Override
    public void good(long offset, byte[] data, int at, int count) {
      int start = (int) Math.max(0, offset - from);
      int end = (int) Math.min(stored, offset - from + count);
      if (start >= end) {
        return;
      }
      System.arraycopy(data, (int) (at + from + start - offset), bytes(), start, end - start);
      if (start > runEnd) {
        runStart = start;
      }
      runEnd = Math.max(runEnd, end);
      int first = Math.max((runStart + UNIT - 1) / UNIT, start / UNIT);
      int last = end == stored ? (end + UNIT - 1) / UNIT : end / UNIT;
      if (first < last) {
        missed.clear(first, last);
        unknown.clear(first, last);
      }
    }

    @Override
    public void bad(BadChunk chunk) {
      badChunks.add(chunk);
    }
  }
}
