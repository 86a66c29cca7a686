package io.hadoopec.internal.recovery;

import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.metrics.Metrics;
import io.hadoopec.internal.recovery.Strip.State;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Fills in the units that a window wants. Each column is a stripe of its own, so a bad sector costs
 * that sector alone. What the equations leave open stays unknown.
 */
public final class Decoding {
  private Decoding() {}

  /** Decodes with the parity blocks. */
  public static void byParity(Window window) {
    for (Columns run : Columns.openRuns(window)) {
      BitSet open = run.open();
      if (!decodes(run, open) && run.code().rows() > 1) {
        // Some rows may be within reach although others are not.
        open.stream().forEach(symbol -> decodes(run, only(symbol)));
      }
    }
  }

  private static boolean decodes(Columns run, BitSet wanted) {
    BitSet known = run.symbols(state -> !state.isUnknown());
    BitSet used = (BitSet) known.clone();
    used.or(wanted);
    try {
      run.code().decode(run.buffers(used), known, wanted);
    } catch (UndecodableException e) {
      return false;
    }
    run.settle(wanted, State.DECODED);
    return true;
  }

  /**
   * Whether the decoded symbols give back as many of those that they came from, parity first. As
   * with Hadoop's validation, nothing more is read, so this checks the coder and not the sources.
   */
  public static boolean decodesBack(Window window) {
    return Columns.runs(window).stream().allMatch(Decoding::decodesBack);
  }

  private static boolean decodesBack(Columns run) {
    BitSet known = run.symbols(state -> !state.isUnknown());
    BitSet decoded = run.symbols(State.DECODED::equals);
    BitSet sources = run.symbols(State.READ::equals);
    int symbol = sources.length() - 1;
    for (int left = decoded.cardinality(); left > 0 && symbol >= 0; left--) {
      if (!givesBack(run, known, symbol)) {
        return false;
      }
      symbol = sources.previousSetBit(symbol - 1);
    }
    return true;
  }

  private static boolean givesBack(Columns run, BitSet known, int symbol) {
    BitSet others = (BitSet) known.clone();
    others.clear(symbol);
    @Nullable ByteBuffer[] buffers = run.buffers(others);
    ByteBuffer again = ByteBuffer.allocate(run.buffer(symbol).remaining());
    buffers[symbol] = again;
    try {
      run.code().decode(buffers, others, only(symbol));
    } catch (UndecodableException tookNoPart) {
      return true;
    }
    return again.equals(run.buffer(symbol));
  }

  private static BitSet only(int symbol) {
    BitSet symbols = new BitSet();
    symbols.set(symbol);
    return symbols;
  }

  /** Counts the units that a node had but could not give, and that are wanted and known now. */
  public static void countRecoveredSectors(Window window) {
    for (int block = 0; block < window.group().n(); block++) {
      Strip strip = window.strip(block);
      int index = block;
      IntStream bad = strip.faults().stream().flatMapToInt(fault -> fault.units().stream());
      IntPredicate counts = unit -> window.isWanted(index, unit) && !strip.state(unit).isUnknown();
      Metrics.OF_JVM.recovered((int) bad.distinct().filter(counts).count());
    }
  }
}
