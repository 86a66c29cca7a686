package io.hadoopec.internal.seal;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.recovery.Decoding;
import io.hadoopec.internal.recovery.MemoryPool;
import io.hadoopec.internal.recovery.Recovery;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.BitSet;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Lends a recovery the equations of a seal, which it looks for only once they are needed. Each
 * column of a band is a stripe of its own, so it fetches only the columns in which a unit is open.
 */
public record SealEquations(Finder finder) implements Recovery.MoreEquations {
  /** Columns that are no further apart than this are fetched together. */
  private static final int GAP = 32;

  /** Finds the group's seal. */
  @FunctionalInterface
  public interface Finder {
    Optional<Seal> find() throws IOException;
  }

  /** Some of the {@code columns} of the band that starts at this block offset. */
  private record Slice(SealSpec spec, long start, int columns, int first, int width) {
    long offsetOf(int row) {
      return start + ((long) row * columns + first) * UNIT;
    }
  }

  @Override
  public String solve(Window window, Recovery recovery) throws InterruptedIOException {
    try {
      Seal seal = finder.find().orElse(null);
      if (seal == null) {
        return NONE.solve(window, recovery);
      }
      for (Map.Entry<Long, BitSet> band : openColumns(window, seal.spec()).entrySet()) {
        solve(window, recovery, seal, band.getKey(), band.getValue());
      }
      return "The damage is past what its seal covers (" + seal.spec() + ").";
    } catch (IOException e) {
      Interrupts.check(e);
      return "Its seal cannot be used: " + Errors.message(e).replaceFirst("\\.?$", ".");
    }
  }

  /** By the block offset of their band. */
  private static Map<Long, BitSet> openColumns(Window window, SealSpec spec) {
    Map<Long, BitSet> bands = new TreeMap<>();
    for (int unit : window.open().stream().toArray()) {
      long offset = window.from() + (long) unit * UNIT;
      long start = offset / spec.bandBytes() * spec.bandBytes();
      int inRow = (int) (offset - start) % spec.rowBytes(start, window.group().span());
      bands.computeIfAbsent(start, unused -> new BitSet()).set(inRow / UNIT);
    }
    return bands;
  }

  private static void solve(Window window, Recovery recovery, Seal seal, long start, BitSet open)
      throws IOException {
    int columns = seal.spec().rowBytes(start, window.group().span()) / UNIT;
    byte[] parity = seal.parity(start);
    for (int first = open.nextSetBit(0), end; first >= 0; first = open.nextSetBit(end)) {
      end = first + 1;
      while (open.previousSetBit(end + GAP) >= end) {
        end = open.previousSetBit(end + GAP) + 1;
      }
      Slice slice = new Slice(seal.spec(), start, columns, first, end - first);
      // The slice's rows, end to end, make a band of their own.
      Window narrow =
          new Window(window.group(), 0, (long) seal.spec().code().r() * slice.width * UNIT);
      MemoryPool.Loan loan = MemoryPool.OF_JVM.borrow(MemoryPool.Use.BAND, narrow.bytes());
      try {
        fetch(slice, narrow, recovery);
        new SealBand(narrow, seal.spec().code()).decode(parityOf(slice, parity));
        for (int row = 0; row < seal.spec().code().r(); row++) {
          long at = (slice.offsetOf(row) - window.from()) / UNIT;
          copyKnown(narrow, row * slice.width, window, (int) at, slice.width);
        }
      } finally {
        loan.giveBack();
      }
    }
  }

  private static void fetch(Slice slice, Window narrow, Recovery recovery) throws IOException {
    for (int row = 0; row < slice.spec.code().r(); row++) {
      long from = slice.offsetOf(row);
      Window part = new Window(narrow.group(), from, from + (long) slice.width * UNIT);
      part.wantAll();
      recovery.fetch(part);
      Decoding.byParity(part);
      copyKnown(part, 0, narrow, row * slice.width, slice.width);
    }
  }

  private static byte[] parityOf(Slice slice, byte[] ofBand) {
    int length = slice.width * UNIT;
    byte[] parity = new byte[slice.spec.code().s() * length];
    for (int symbol = 0; symbol < slice.spec.code().s(); symbol++) {
      int from = (symbol * slice.columns + slice.first) * UNIT;
      System.arraycopy(ofBand, from, parity, symbol * length, length);
    }
    return parity;
  }

  /** Fills what the target lacks of these units. They may lie partly outside it. */
  private static void copyKnown(Window source, int from, Window target, int to, int count) {
    for (int block = 0; block < target.group().n(); block++) {
      Strip known = source.strip(block);
      Strip lacking = target.strip(block);
      for (int i = Math.max(0, -to); i < Math.min(count, target.units() - to); i++) {
        if (lacking.state(to + i).isUnknown() && !known.state(from + i).isUnknown()) {
          lacking.units(to + i, to + i + 1).put(known.units(from + i, from + i + 1));
          lacking.settle(to + i, to + i + 1, Strip.State.DECODED);
        }
      }
    }
  }
}
