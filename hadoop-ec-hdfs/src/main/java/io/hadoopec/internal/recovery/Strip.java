package io.hadoopec.internal.recovery;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.replica.BadChunk;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/** One block's part of a {@link Window}: its bytes, and the state of each unit. */
public final class Strip {
  /** What is known of one unit. */
  public enum State {
    UNREAD,
    /** There is no use in asking a node for it again. */
    LOST,
    READ,
    /** Two replicas gave different bytes, each with good checksums. */
    DISPUTED,
    DECODED,
    /** The block ends before it, so it is zeros. */
    PAST_END,
    /** Its whole column is left out, and stands as zeros. */
    SKIPPED;

    public boolean isUnknown() {
      return this == UNREAD || this == LOST;
    }
  }

  /**
   * What one replica failed to give.
   *
   * @param units where it is damaged, or none if it could not be read at all
   */
  public record Fault(Replica replica, BitSet units, String cause) {}

  private final long from;

  /** The bytes up to the block's end. */
  private final int stored;

  private final State[] states;
  private final List<Fault> faults = new ArrayList<>();
  private final List<BadChunk> badChunks = new ArrayList<>();
  private byte @Nullable [] bytes;
  private @Nullable DataChecksum checksum;

  Strip(long from, int units, long blockLength) {
    this.from = from;
    stored = (int) Math.max(0, Math.min((long) units * UNIT, blockLength - from));
    states = new State[units];
    Arrays.fill(states, State.UNREAD);
    Arrays.fill(states, CellLayout.units(stored), units, State.PAST_END);
  }

  public byte[] bytes() {
    if (bytes == null) {
      bytes = new byte[states.length * UNIT];
    }
    return bytes;
  }

  public ByteBuffer units(int first, int end) {
    return units(bytes(), first, end);
  }

  public static ByteBuffer units(byte[] bytes, int first, int end) {
    return ByteBuffer.wrap(bytes, first * UNIT, (end - first) * UNIT);
  }

  public int stored() {
    return stored;
  }

  public State state(int unit) {
    return states[unit];
  }

  /** A new set of the units whose state passes a test. */
  public BitSet where(Predicate<State> test) {
    BitSet units = new BitSet();
    IntStream.range(0, states.length).filter(unit -> test.test(states[unit])).forEach(units::set);
    return units;
  }

  /** Gives a state to the units of this range that are not known. */
  public void settle(int first, int end, State state) {
    for (int unit = first; unit < end; unit++) {
      states[unit] = states[unit].isUnknown() ? state : states[unit];
    }
  }

  /** For a unit whose bytes are not to be believed after all. */
  public void forget(int unit) {
    states[unit] = State.LOST;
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

  public void setChecksum(@Nullable DataChecksum kind) {
    checksum = kind;
  }

  public boolean hasChecksums() {
    return checksum != null && checksum.getChecksumSize() > 0;
  }

  long from() {
    return from;
  }

  /** Forgets all that was read, and reads no more. */
  void discard(Replica replica, String cause) {
    BitSet all = where(state -> state != State.PAST_END && state != State.SKIPPED);
    all.stream().forEach(this::forget);
    faults.add(new Fault(replica, all, cause));
    checksum = null;
  }

  /** Takes what one replica sends. Only bytes that passed their checksum get in. */
  final class Receiver implements ReplicaIo.Sink {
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
      int end = (int) Math.min(stored, offset - from + count);
      for (int start = (int) Math.max(0, offset - from), next; start < end; start = next) {
        next = Math.min(end, (start / UNIT + 1) * UNIT);
        if (state(start / UNIT) != State.SKIPPED) {
          take(data, (int) (at + from + start - offset), start, next);
        }
      }
    }

    /** For bytes within one unit. */
    private void take(byte[] data, int source, int start, int end) {
      int unit = start / UNIT;
      boolean differs =
          !state(unit).isUnknown()
              && !Arrays.equals(data, source, source + end - start, bytes(), start, end);
      System.arraycopy(data, source, bytes(), start, end - start);
      if (start > runEnd) {
        runStart = start;
      }
      runEnd = Math.max(runEnd, end);
      if (runStart <= unit * UNIT && (end == stored || end % UNIT == 0)) {
        missed.clear(unit);
        settle(unit, unit + 1, State.READ);
      }
      if (differs) {
        states[unit] = State.DISPUTED;
      }
    }

    @Override
    public void bad(BadChunk chunk) {
      badChunks.add(chunk);
    }
  }
}
