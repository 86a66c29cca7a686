package io.hadoopec.internal.recovery;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.group.BlockGroup;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The same range of every block of a group, in memory, and which parts of it are wanted. */
public final class Window {
  private static final int STEP = 2 << 20;

  private final BlockGroup group;
  private final long from;
  private final int units;
  private final List<Strip> strips;

  /** The units of each block in turn. */
  private final BitSet wanted = new BitSet();

  /**
   * Covers the block offsets from {@code from} up to {@code to}. They are widened to whole units,
   * and in a row layout to whole cells.
   */
  public Window(BlockGroup group, long from, long to) {
    this(group, from, to, byte[]::new);
  }

  /** Takes the strips' arrays from {@code memory}, which may give longer ones, and used ones. */
  public Window(BlockGroup group, long from, long to, IntFunction<byte[]> memory) {
    this.group = group;
    int grain = grain(group);
    this.from = from / grain * grain;
    long end = Math.max(to, Math.min((to + grain - 1) / grain * grain, group.span()));
    units = CellLayout.units(end - this.from);
    strips =
        IntStream.range(0, group.n())
            .mapToObj(i -> new Strip(this.from, units, group.blockLength(i), memory))
            .toList();
  }

  /** A good length for the windows of a pass over the whole group. */
  public static int step(BlockGroup group) {
    return Math.max(1, STEP / grain(group)) * grain(group);
  }

  private static int grain(BlockGroup group) {
    return Codecs.layout(group.policy()).hasRows() ? group.policy().getCellSize() : UNIT;
  }

  public BlockGroup group() {
    return group;
  }

  public long from() {
    return from;
  }

  public int units() {
    return units;
  }

  /** The memory that it takes once every strip is in use. */
  public long bytes() {
    return (long) group.n() * units * UNIT;
  }

  public Strip strip(int block) {
    return strips.get(block);
  }

  public List<Strip> strips() {
    return strips;
  }

  /** Asks for these offsets of a block, which the window must cover. */
  public void want(int block, long start, long end) {
    wanted.set(
        block * units + (int) (start - from) / UNIT, block * units + CellLayout.units(end - from));
  }

  public void want(int block) {
    wanted.set(block * units, (block + 1) * units);
  }

  public void wantAll() {
    wanted.set(0, group.n() * units);
  }

  /** Leaves all other units out, before anything is read. These must be whole columns. */
  public void skipAllBut(BitSet kept) {
    for (int first = kept.nextClearBit(0), end; first < units; first = kept.nextClearBit(end)) {
      end = kept.nextSetBit(first) < 0 ? units : kept.nextSetBit(first);
      for (Strip strip : strips) {
        strip.settle(first, end, Strip.State.SKIPPED);
      }
    }
  }

  public BitSet allUnits() {
    BitSet all = new BitSet();
    all.set(0, units);
    return all;
  }

  /** What all replicas have failed to give. */
  public List<Strip.Fault> faults() {
    return strips.stream().flatMap(strip -> strip.faults().stream()).toList();
  }

  public boolean isWanted(int block, int unit) {
    return wanted.get(block * units + unit);
  }

  /** The blocks whose bytes in this unit are not known, as the bits of an int. */
  public int unknownAt(int unit) {
    int blocks = 0;
    for (int block = 0; block < strips.size(); block++) {
      blocks |= strip(block).state(unit).isUnknown() ? 1 << block : 0;
    }
    return blocks;
  }

  /** The units in which some block is wanted and not known. */
  public BitSet open() {
    BitSet open = new BitSet();
    for (int block = 0; block < strips.size(); block++) {
      BitSet wantedHere = wanted.get(block * units, (block + 1) * units);
      if (!wantedHere.isEmpty()) {
        wantedHere.and(strip(block).where(Strip.State::isUnknown));
        open.or(wantedHere);
      }
    }
    return open;
  }

  /** The units at which some block's state changes, or whether it is wanted. */
  BitSet changes() {
    BitSet changes = new BitSet();
    for (Strip strip : strips) {
      for (int unit = 0; unit < units; unit = strip.sameUntil(unit, units)) {
        changes.set(unit);
      }
    }
    for (int first = wanted.nextSetBit(0), end; first >= 0; first = wanted.nextSetBit(end)) {
      end = wanted.nextClearBit(first);
      changes.set(first % units);
      changes.set(end % units);
    }
    return changes;
  }
}
