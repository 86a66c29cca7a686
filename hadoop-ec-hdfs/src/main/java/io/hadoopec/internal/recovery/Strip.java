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
import java.util.function.IntFunction;
import java.util.function.Predicate;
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

  private static final State[] STATES = State.values();

  private final long from;

  /** The bytes up to the block's end. */
  private final int stored;

  /** The ordinal of each unit's state. In bytes, the JDK finds the end of a run at once. */
  private final byte[] states;

  private final IntFunction<byte[]> memory;
  private final List<Fault> faults = new ArrayList<>();
  private final List<BadChunk> badChunks = new ArrayList<>();
  private byte @Nullable [] bytes;
  private @Nullable DataChecksum checksum;
  private boolean wasLate;

  Strip(long from, int units, long blockLength, IntFunction<byte[]> memory) {
    this.from = from;
    this.memory = memory;
    stored = (int) Math.max(0, Math.min((long) units * UNIT, blockLength - from));
    states = new byte[units];
    set(0, units, State.UNREAD);
    set(CellLayout.units(stored), units, State.PAST_END);
  }

  public byte[] bytes() {
    if (bytes == null) {
      bytes = memory.apply(states.length * UNIT);
      Arrays.fill(bytes, stored, states.length * UNIT, (byte) 0);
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
    return STATES[states[unit]];
  }

  /** The first unit after this one that is in another state, or else the limit. */
  int sameUntil(int unit, int limit) {
    int same = Arrays.mismatch(states, unit, limit - 1, states, unit + 1, limit);
    return same < 0 ? limit : unit + same + 1;
  }

  @SuppressWarnings("EnumOrdinal") // It never leaves this class.
  private void set(int first, int end, State state) {
    Arrays.fill(states, first, end, (byte) state.ordinal());
  }

  /** A new set of the units whose state passes a test. */
  public BitSet where(Predicate<State> test) {
    BitSet units = new BitSet();
    for (int unit = 0, next; unit < states.length; unit = next) {
      next = sameUntil(unit, states.length);
      units.set(unit, next, test.test(state(unit)));
    }
    return units;
  }

  /** Gives a state to the units of this range that are not known. */
  public void settle(int first, int end, State state) {
    for (int unit = first, next; unit < end; unit = next) {
      next = sameUntil(unit, end);
      if (state(unit).isUnknown()) {
        set(unit, next, state);
      }
    }
  }

  void settle(BitSet units, State state) {
    for (int first = units.nextSetBit(0), end; first >= 0; first = units.nextSetBit(end)) {
      end = units.nextClearBit(first);
      settle(first, end, state);
    }
  }

  /** Its node was not waited for, so these units can still be asked for. */
  void postpone(BitSet units) {
    wasLate = true;
    settle(units, State.UNREAD);
  }

  public boolean wasLate() {
    return wasLate;
  }

  /** For a unit whose bytes are not to be believed after all. */
  public void forget(int unit) {
    set(unit, unit + 1, State.LOST);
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

  /** Where in the block a unit starts, or else the block's end. */
  long offsetOf(int unit) {
    return from + Math.min((long) unit * UNIT, stored);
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
    public void good(long offset, ByteBuffer data) {
      int end = (int) Math.min(stored, offset - from + data.limit());
      for (int start = (int) Math.max(0, offset - from), next; start < end; start = next) {
        int unit = start / UNIT;
        int endUnit = state(unit).isUnknown() ? sameUntil(unit, CellLayout.units(end)) : unit + 1;
        next = Math.min(end, endUnit * UNIT);
        if (state(unit) != State.SKIPPED) {
          take(data.slice((int) (from + start - offset), next - start), start, next);
        }
      }
    }

    /** For bytes within one unit that is known, or within several that are not. */
    private void take(ByteBuffer data, int start, int end) {
      int unit = start / UNIT;
      boolean differs =
          !state(unit).isUnknown() && !data.equals(ByteBuffer.wrap(bytes(), start, end - start));
      data.get(bytes(), start, end - start);
      if (start > runEnd) {
        runStart = start;
      }
      runEnd = Math.max(runEnd, end);
      int firstWhole = Math.max(unit, CellLayout.units(runStart));
      int endWhole = end == stored ? CellLayout.units(end) : end / UNIT;
      if (firstWhole < endWhole) {
        missed.clear(firstWhole, endWhole);
        settle(firstWhole, endWhole, State.READ);
      }
      if (differs) {
        set(unit, unit + 1, State.DISPUTED);
      }
    }

    @Override
    public void bad(BadChunk chunk) {
      badChunks.add(chunk);
    }
  }
}
