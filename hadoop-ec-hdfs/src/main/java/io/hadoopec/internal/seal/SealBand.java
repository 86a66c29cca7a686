package io.hadoopec.internal.seal;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.SectorCode;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.stream.IntStream;

/** The stretch of a block group that one record of its seal covers, as stripes of its code. */
public record SealBand(Window window, SectorCode code) {
  /** The band that starts at this block offset, with nothing read yet. */
  public static SealBand at(BlockGroup group, SealSpec spec, long start) {
    long end = start + (long) spec.code().r() * spec.rowBytes(start, group.span());
    return new SealBand(new Window(group, start, end), spec.code());
  }

  /** The units in a row. Each column is a stripe of its own. */
  public int columns() {
    return window.units() / code.r();
  }

  /** The units of one column, a row each. */
  public int[] units(int column) {
    return IntStream.range(0, code.r()).map(row -> row * columns() + column).toArray();
  }

  /** The global parity of the data. The row parity in the window is computed again, too. */
  public byte[] encode() {
    byte[] parity = new byte[code.s() * columns() * UNIT];
    code.encode(stripe(parity, 0, columns()));
    return parity;
  }

  /** Decodes the columns that this global parity determines. */
  public void decode(byte[] parity) {
    for (int first = 0, end; first < columns(); first = end) {
      BitSet lost = lostIn(first);
      end = first + 1;
      while (end < columns() && lostIn(end).equals(lost)) {
        end++;
      }
      if (!lost.isEmpty() && decodes(stripe(parity, first, end), lost)) {
        for (Strip strip : window.strips()) {
          for (int row = 0; row < code.r(); row++) {
            strip.settle(row * columns() + first, row * columns() + end, Strip.State.DECODED);
          }
        }
      }
    }
  }

  private boolean decodes(ByteBuffer[] stripe, BitSet lost) {
    try {
      code.decode(stripe, lost);
      return true;
    } catch (IOException pastTheCoverage) {
      return false;
    }
  }

  private BitSet lostIn(int column) {
    BitSet lost = new BitSet();
    for (int block = 0; block < code.n(); block++) {
      for (int row = 0; row < code.r(); row++) {
        lost.set(
            code.symbol(block, row),
            window.strip(block).state(row * columns() + column).isUnknown());
      }
    }
    return lost;
  }

  private ByteBuffer[] stripe(byte[] parity, int first, int end) {
    ByteBuffer[] stripe = new ByteBuffer[code.symbols()];
    for (int block = 0; block < code.n(); block++) {
      for (int row = 0; row < code.r(); row++) {
        stripe[code.symbol(block, row)] =
            window.strip(block).units(row * columns() + first, row * columns() + end);
      }
    }
    for (int x = 0; x < code.s(); x++) {
      stripe[code.globalSymbol(x)] =
          Strip.units(parity, x * columns() + first, x * columns() + end);
    }
    return stripe;
  }
}
