package io.hadoopec.internal.recovery;

import io.hadoopec.internal.coding.StripeCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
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
public record Columns(Window window, StripeCode coder, int first, int stride, int count) {
  private static final List<Function<Strip, BitSet>> STATES =
      List.of(Strip::unknown, Strip::tried, Strip::wanted);

  /** Splits into runs, within each of which all columns are known, tried and wanted alike. */
  List<Columns> runs() {
    BitSet starts = new BitSet();
    starts.set(count);
    for (int block = 0; block < window.group().n(); block++) {
      for (Function<Strip, BitSet> state : STATES) {
        for (int row = 0; row < coder.rows(); row++) {
          markEdges(state.apply(window.strip(block)).get(start(row), start(row) + count), starts);
        }
      }
    }
    List<Columns> runs = new ArrayList<>();
    for (int from = 0, to; from < count; from = to) {
      to = starts.nextSetBit(from + 1);
      runs.add(new Columns(window, coder, first + from, stride, to - from));
    }
    return runs;
  }

  private static void markEdges(BitSet units, BitSet edges) {
    for (int at = units.nextSetBit(0); at >= 0; at = units.nextSetBit(at)) {
      edges.set(at);
      at = units.nextClearBit(at);
      edges.set(at);
    }
  }

  /** The units of one column, a row each. They are the same in every block. */
  public int[] units(int column) {
    return IntStream.range(0, coder.rows()).map(row -> start(row) + column).toArray();
  }

  /** Computes the parity of these columns into arrays that are laid out like the strips. */
  public void encode(byte[][] parity) throws IOException {
    int data = window.group().k() * coder.rows();
    BitSet known = new BitSet();
    known.set(0, data);
    BitSet wanted = complement(known);
    @Nullable ByteBuffer[] buffers = buffers(known);
    for (int symbol = data; symbol < symbols(); symbol++) {
      int from = start(symbol % coder.rows());
      buffers[symbol] = Strip.units(parity[(symbol - data) / coder.rows()], from, from + count);
    }
    coder.decode(buffers, known, wanted);
  }

  /** The symbols of a run that are in this state. */
  BitSet symbols(Function<Strip, BitSet> state) {
    BitSet symbols = new BitSet();
    for (int symbol = 0; symbol < symbols(); symbol++) {
      symbols.set(symbol, state.apply(strip(symbol)).get(start(symbol % coder.rows())));
    }
    return symbols;
  }

  BitSet known() {
    return complement(symbols(Strip::unknown));
  }

  /** The symbols of a run that are wanted, and not known. */
  BitSet open() {
    return unknownAnd(Strip::wanted);
  }

  /** The symbols of a run that no node could give. */
  BitSet lost() {
    return unknownAnd(Strip::tried);
  }

  private BitSet unknownAnd(Function<Strip, BitSet> state) {
    BitSet symbols = symbols(state);
    symbols.and(symbols(Strip::unknown));
    return symbols;
  }

  /** Puts these symbols into a state, or takes them out of it. */
  void mark(BitSet symbols, Function<Strip, BitSet> state, boolean value) {
    symbols.stream()
        .forEach(
            symbol -> {
              int from = start(symbol % coder.rows());
              state.apply(strip(symbol)).set(from, from + count, value);
            });
  }

  /** The bytes of these symbols, and null for the others. */
  @Nullable ByteBuffer[] buffers(BitSet symbols) {
    @Nullable ByteBuffer[] buffers = new ByteBuffer[symbols()];
    symbols.stream().forEach(symbol -> buffers[symbol] = buffer(symbol));
    return buffers;
  }

  ByteBuffer buffer(int symbol) {
    int from = start(symbol % coder.rows());
    return strip(symbol).units(from, from + count);
  }

  /** The blocks that hold any of these symbols. */
  int[] blocksOf(BitSet symbols) {
    return symbols.stream().map(symbol -> symbol / coder.rows()).distinct().toArray();
  }

  private BitSet complement(BitSet symbols) {
    BitSet others = (BitSet) symbols.clone();
    others.flip(0, symbols());
    return others;
  }

  private int symbols() {
    return window.group().n() * coder.rows();
  }

  private Strip strip(int symbol) {
    return window.strip(symbol / coder.rows());
  }

  private int start(int row) {
    return first + row * stride;
  }
}
