package io.hadoopec.internal.recovery;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.coding.StripeCode;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.recovery.Strip.State;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Neighbouring columns of a window that one code covers. A column is one unit of each row of each
 * block, and is decoded apart from all others. Under a bytewise code it has a single row.
 *
 * @param first the unit at which row 0 starts
 * @param stride the units from one row to the next
 * @param count the columns
 */
public record Columns(Window window, StripeCode code, int first, int stride, int count) {
  /** All of a window's columns: in a row layout, each cell's rows and then its tail. */
  public static List<Columns> of(Window window) {
    BlockGroup group = window.group();
    Coding coding = Codecs.coding(group.policy());
    int cell = coding.layout().hasRows() ? group.policy().getCellSize() : window.units() * UNIT;
    long end = coding.layout().hasRows() ? group.span() - window.from() : cell;
    List<Columns> columns = new ArrayList<>();
    for (int start = 0; start < window.units() * UNIT; start += cell) {
      for (Coding.Part part : coding.parts((int) Math.min(cell, end - start))) {
        int row = CellLayout.units(part.rowBytes());
        columns.add(new Columns(window, part.code(), (start + part.start()) / UNIT, row, row));
      }
    }
    return columns;
  }

  /** The units of each column of a window. */
  public static List<int[]> each(Window window) {
    return of(window).stream()
        .flatMap(part -> IntStream.range(0, part.count).mapToObj(part::units))
        .toList();
  }

  /** Cuts a window into runs, within each of which all columns are in the same state. */
  static List<Columns> runs(Window window) {
    List<Columns> runs = new ArrayList<>();
    BitSet changes = window.changes();
    for (Columns part : of(window)) {
      BitSet cuts = new BitSet();
      for (int row = 0; row < part.code.rows(); row++) {
        cuts.or(changes.get(part.start(row), part.start(row) + part.count));
      }
      cuts.set(part.count);
      for (int from = 0, to; from < part.count; from = to) {
        to = cuts.nextSetBit(from + 1);
        runs.add(new Columns(window, part.code, part.first + from, part.stride, to - from));
      }
    }
    return runs;
  }

  /** The runs in which something is wanted and not known. */
  static List<Columns> openRuns(Window window) {
    return window.open().isEmpty()
        ? List.of()
        : runs(window).stream().filter(run -> !run.open().isEmpty()).toList();
  }

  /** The units of one column, a row each. They are the same in every block. */
  private int[] units(int column) {
    return IntStream.range(0, code.rows()).map(row -> start(row) + column).toArray();
  }

  /** Computes the parity of these columns into arrays that are laid out like the strips. */
  public void encode(byte[][] parity) {
    int k = window.group().k();
    ByteBuffer[] buffers = new ByteBuffer[code.symbols()];
    Arrays.setAll(
        buffers,
        i ->
            block(i) < k
                ? buffer(i)
                : Strip.units(parity[block(i) - k], start(i), start(i) + count));
    code.encoding().run(buffers);
  }

  State state(int symbol) {
    return window.strip(block(symbol)).state(start(symbol));
  }

  /** The symbols of a run that are in such a state. */
  BitSet symbols(Predicate<State> test) {
    return code.where(symbol -> test.test(state(symbol)));
  }

  /** The symbols of a run that are wanted, and not known. */
  BitSet open() {
    return code.where(i -> state(i).isUnknown() && window.isWanted(block(i), start(i)));
  }

  void settle(BitSet symbols, State state) {
    symbols.stream().forEach(i -> window.strip(block(i)).settle(start(i), start(i) + count, state));
  }

  /** The bytes of these symbols, and null for the others. */
  @Nullable ByteBuffer[] buffers(BitSet symbols) {
    @Nullable ByteBuffer[] buffers = new ByteBuffer[code.symbols()];
    symbols.stream().forEach(symbol -> buffers[symbol] = buffer(symbol));
    return buffers;
  }

  ByteBuffer buffer(int symbol) {
    return window.strip(block(symbol)).units(start(symbol), start(symbol) + count);
  }

  int block(int symbol) {
    return symbol / code.rows();
  }

  /** A symbol's first unit in its strip. */
  int start(int symbol) {
    return first + symbol % code.rows() * stride;
  }
}
