package io.hadoopec.internal.recovery;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.hadoop.BadChunk;
import io.hadoopec.internal.hadoop.BlockRead;
import io.hadoopec.internal.hadoop.Replica;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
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
  private final BitSet wanted = new BitSet();

  /** The units that there is no use in asking a node for again. */
  private final BitSet tried = new BitSet();

  /** The units for the next fetch. */
  private final BitSet planned = new BitSet();

  private final BitSet disputed = new BitSet();
  private final List<Fault> faults = new ArrayList<>();
  private final List<BadChunk> badChunks = new ArrayList<>();
  private byte @Nullable [] bytes;
  private @Nullable DataChecksum checksum;

  Strip(long from, int length, long blockLength) {
    this.from = from;
    this.length = length;
    stored = (int) Math.max(0, Math.min(length, blockLength - from));
    unknown.set(0, (stored + UNIT - 1) / UNIT);
  }

  public byte[] bytes() {
    if (bytes == null) {
      bytes = new byte[length];
    }
    return bytes;
  }

  public ByteBuffer units(int first, int end) {
    return units(bytes(), first, end);
  }

  static ByteBuffer units(byte[] bytes, int first, int end) {
    return ByteBuffer.wrap(bytes, first * UNIT, (end - first) * UNIT);
  }

  public int stored() {
    return stored;
  }

  /** The set itself: whoever fills units in clears them here. */
  public BitSet unknown() {
    return unknown;
  }

  /** The units for which two replicas gave different bytes, each with good checksums. */
  public BitSet disputed() {
    return disputed;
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

  BitSet wanted() {
    return wanted;
  }

  BitSet tried() {
    return tried;
  }

  BitSet planned() {
    return planned;
  }

  /** The units that are wanted, and not known. */
  BitSet open() {
    BitSet open = (BitSet) wanted.clone();
    open.and(unknown);
    return open;
  }

  /** Forgets all that was read, and reads no more. */
  void discard(Replica replica, String cause) {
    BitSet all = new BitSet();
    all.set(0, (stored + UNIT - 1) / UNIT);
    unknown.or(all);
    faults.add(new Fault(replica, all, cause));
    checksum = null;
    giveUp();
  }

  /** For a block that no node can give. */
  void giveUp() {
    tried.set(0, length / UNIT);
  }

  /** Takes what one replica sends. Only bytes that passed their checksum get in. */
  final class Receiver implements BlockRead.Sink {
    private final BitSet missed;
    private int runStart;
    private int runEnd;

    Receiver(BitSet asked) {
      missed = (BitSet) asked.clone();
    }

    /** The units that this replica was asked for, and has not given whole. */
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
      int source = (int) (at + from + start - offset);
      if (!unknown.get(start / UNIT)
          && !Arrays.equals(data, source, source + end - start, bytes(), start, end)) {
        disputed.set(start / UNIT, (end + UNIT - 1) / UNIT);
      }
      System.arraycopy(data, source, bytes(), start, end - start);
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
