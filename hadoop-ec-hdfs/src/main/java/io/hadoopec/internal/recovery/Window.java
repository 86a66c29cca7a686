package io.hadoopec.internal.recovery;

import static io.hadoopec.internal.seal.SealSpec.UNIT;

import io.hadoopec.SectorCode;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.seal.SealSpec;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** The same range of every block of a group, in memory. A set of blocks is the bits of an int. */
public final class Window {
  private final BlockGroup group;
  private final long from;
  private final int units;
  private final List<Strip> strips;

  /** Covers the block offsets from {@code from} up to {@code to}, widened to whole units. */
  public Window(BlockGroup group, long from, long to) {
    this.group = group;
    this.from = from / UNIT * UNIT;
    units = Math.toIntExact((to - this.from + UNIT - 1) / UNIT);
    strips =
        IntStream.range(0, group.n())
            .mapToObj(i -> new Strip(this.from, units * UNIT, group.blockLength(i)))
            .toList();
  }

  /** Covers the band of a seal that starts here. */
  public static Window band(BlockGroup group, SealSpec spec, long start) {
    return new Window(
        group, start, start + (long) spec.code().r() * spec.rowBytes(start, group.span()));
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

  public Strip strip(int block) {
    return strips.get(block);
  }

  public int allBlocks() {
    return (1 << strips.size()) - 1;
  }

  /** The blocks whose bytes in this unit are not known. */
  public int unknownAt(int unit) {
    int blocks = 0;
    for (int block = 0; block < strips.size(); block++) {
      blocks |= strips.get(block).unknown().get(unit) ? 1 << block : 0;
    }
    return blocks;
  }

  /** The units in which any of these blocks is not known. */
  public BitSet unknownIn(int blocks) {
    BitSet unknown = new BitSet();
    members(blocks).forEach(block -> unknown.or(strips.get(block).unknown()));
    return unknown;
  }

  static IntStream members(int blocks) {
    return BitSet.valueOf(new long[] {blocks}).stream();
  }

  /** Some columns of a band, as a stripe of the code, with {@code parity} as its global parity. */
  ByteBuffer[] stripe(SectorCode code, byte[] parity, int firstColumn, int endColumn) {
    int columns = units / code.r();
    ByteBuffer[] stripe = new ByteBuffer[code.symbols()];
    for (int block = 0; block < code.n(); block++) {
      for (int row = 0; row < code.r(); row++) {
        stripe[code.symbol(block, row)] =
            strip(block).units(row * columns + firstColumn, row * columns + endColumn);
      }
    }
    for (int x = 0; x < code.s(); x++) {
      stripe[code.globalSymbol(x)] =
          ByteBuffer.wrap(
              parity, (x * columns + firstColumn) * UNIT, (endColumn - firstColumn) * UNIT);
    }
    return stripe;
  }

  /** The global parity of a band's data. The row parity in the window is computed again, too. */
  public byte[] encode(SectorCode code) {
    int columns = units / code.r();
    byte[] parity = new byte[code.s() * columns * UNIT];
    code.encode(stripe(code, parity, 0, columns));
    return parity;
  }
}
