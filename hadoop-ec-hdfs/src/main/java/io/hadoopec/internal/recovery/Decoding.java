package io.hadoopec.internal.recovery;

import io.hadoopec.SectorCode;
import io.hadoopec.internal.code.UndecodableException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Fills in the units that a window wants. Each column is a stripe of its own, so a bad sector costs
 * that sector alone. What the equations leave open stays unknown.
 */
public final class Decoding {
  private Decoding() {}

  /** Decodes with the parity blocks. */
  public static void byParity(Window window) {
    for (Columns run : window.openRuns()) {
      BitSet open = run.open();
      if (!decodes(run, open) && run.coder().rows() > 1) {
        // Some rows may be within reach although others are not.
        open.stream().forEach(symbol -> decodes(run, only(symbol)));
      }
    }
  }

  private static boolean decodes(Columns run, BitSet wanted) {
    BitSet known = run.known();
    BitSet used = (BitSet) known.clone();
    used.or(wanted);
    try {
      run.coder().decode(run.buffers(used), known, wanted);
    } catch (UndecodableException e) {
      return false;
    }
    run.mark(wanted, Strip::unknown, false);
    return true;
  }

  /**
   * Whether the decoded symbols give back as many of those that they came from, parity first. As
   * with Hadoop's validation, nothing more is read, so this checks the coder and not the sources.
   */
  public static boolean decodesBack(Window window) {
    return window.runs().allMatch(Decoding::decodesBack);
  }

  private static boolean decodesBack(Columns run) {
    BitSet known = run.known();
    BitSet decoded = run.symbols(Strip::wanted);
    BitSet sources = run.symbols(Strip::tried);
    sources.and(known);
    sources.andNot(decoded);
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
      run.coder().decode(buffers, others, only(symbol));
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

  /** Decodes what is left of a band, column by column, with the seal's global parity. */
  public static void bySeal(Window band, SectorCode code, byte[] parity) {
    int columns = band.units() / code.r();
    for (int first = 0, end; first < columns; first = end) {
      BitSet lost = lostIn(band, code, first);
      end = first + 1;
      while (end < columns && lostIn(band, code, end).equals(lost)) {
        end++;
      }
      if (!lost.isEmpty() && decodes(code, band.stripe(code, parity, first, end), lost)) {
        for (int block = 0; block < code.n(); block++) {
          for (int row = 0; row < code.r(); row++) {
            band.strip(block).unknown().clear(row * columns + first, row * columns + end);
          }
        }
      }
    }
  }

  private static boolean decodes(SectorCode code, ByteBuffer[] stripe, BitSet lost) {
    try {
      code.decode(stripe, lost);
      return true;
    } catch (IOException pastTheCoverage) {
      return false;
    }
  }

  private static BitSet lostIn(Window band, SectorCode code, int column) {
    int columns = band.units() / code.r();
    BitSet lost = new BitSet();
    for (int block = 0; block < code.n(); block++) {
      for (int row = 0; row < code.r(); row++) {
        lost.set(code.symbol(block, row), band.strip(block).unknown().get(row * columns + column));
      }
    }
    return lost;
  }
}
