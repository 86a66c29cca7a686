package io.hadoopec.internal.recovery;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.SectorCode;
import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.metrics.Metrics;
import io.hadoopec.internal.seal.SealSpec;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.util.DataChecksum;

/** The same range of every block of a group, in memory, and which parts of it are wanted. */
public final class Window {
  private static final int STEP = 2 << 20;

  private final BlockGroup group;
  private final long from;
  private final int units;
  private final List<Strip> strips;

  /**
   * Covers the block offsets from {@code from} up to {@code to}. They are widened to whole units,
   * and in a row layout to whole cells.
   */
  public Window(BlockGroup group, long from, long to) {
    this.group = group;
    int grain = grain(group);
    this.from = from / grain * grain;
    long end = Math.max(to, Math.min((to + grain - 1) / grain * grain, group.span()));
    units = Math.toIntExact((end - this.from + UNIT - 1) / UNIT);
    strips =
        IntStream.range(0, group.n())
            .mapToObj(i -> new Strip(this.from, units * UNIT, group.blockLength(i)))
            .toList();
  }

  /** A good length for the windows of a pass over the whole group. */
  public static int step(BlockGroup group) {
    return Math.max(1, STEP / grain(group)) * grain(group);
  }

  private static int grain(BlockGroup group) {
    return Codecs.layout(group.policy()).hasRows() ? group.policy().getCellSize() : UNIT;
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

  /** The memory that it takes once every strip is in use. */
  public long bytes() {
    return (long) group.n() * units * UNIT;
  }

  public Strip strip(int block) {
    return strips.get(block);
  }

  /** Asks for these offsets of a block, which the window must cover. */
  public void want(int block, long start, long end) {
    strip(block).wanted().set((int) (start - from) / UNIT, (int) (end - from + UNIT - 1) / UNIT);
  }

  public void want(int block) {
    strip(block).wanted().set(0, units);
  }

  public void wantAll() {
    IntStream.range(0, group.n()).forEach(this::want);
  }

  /** Counts the units that a node had but could not give, and that are wanted and known now. */
  public void countRecoveredSectors() {
    for (Strip strip : strips) {
      BitSet recovered = new BitSet();
      strip.faults().forEach(fault -> recovered.or(fault.units()));
      recovered.and(strip.wanted());
      recovered.andNot(strip.unknown());
      Metrics.OF_JVM.recovered(recovered.cardinality());
    }
  }

  /** The blocks' kind of checksum, taken from an undamaged block if one has answered. */
  public Optional<DataChecksum> checksum() {
    return strips.stream()
        .filter(strip -> strip.checksum() != null)
        .max(
            Comparator.comparing(Strip::hasChecksums)
                .thenComparing(strip -> strip.faults().isEmpty()))
        .map(Strip::checksum);
  }

  /** A DataNode that has lost a block's checksums serves the block as if it needed none. */
  public int[] unchecksummed() {
    return strips.stream().noneMatch(Strip::hasChecksums)
        ? new int[0]
        : IntStream.range(0, group.n())
            .filter(block -> strip(block).checksum() != null && !strip(block).hasChecksums())
            .toArray();
  }

  /** All the window's columns: in a row layout, each cell's rows and then its tail. */
  public List<Columns> columns() {
    Coding coding = Codecs.coding(group.policy());
    if (!coding.layout().hasRows()) {
      return List.of(new Columns(this, coding.tail(), 0, units, units));
    }
    List<Columns> columns = new ArrayList<>();
    int cell = group.policy().getCellSize();
    for (int first = 0; first < units; first += cell / UNIT) {
      for (Coding.Part part :
          coding.parts((int) Math.min(cell, group.span() - from - (long) first * UNIT))) {
        int row = CellLayout.units(part.rowBytes());
        columns.add(new Columns(this, part.code(), first + part.start() / UNIT, row, row));
      }
    }
    return columns;
  }

  /** The runs of like columns in which something is wanted and not known. */
  List<Columns> openRuns() {
    if (open().isEmpty()) {
      return List.of();
    }
    return runs().filter(run -> !run.open().isEmpty()).toList();
  }

  Stream<Columns> runs() {
    return columns().stream().flatMap(part -> part.runs().stream());
  }

  /** The blocks whose bytes in this unit are not known, as the bits of an int. */
  public int unknownAt(int unit) {
    int blocks = 0;
    for (int block = 0; block < strips.size(); block++) {
      blocks |= strips.get(block).unknown().get(unit) ? 1 << block : 0;
    }
    return blocks;
  }

  /** The units in which some block is wanted and not known. */
  public BitSet open() {
    BitSet open = new BitSet();
    strips.forEach(strip -> open.or(strip.open()));
    return open;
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
