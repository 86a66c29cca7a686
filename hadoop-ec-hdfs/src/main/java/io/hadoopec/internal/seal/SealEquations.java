package io.hadoopec.internal.seal;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.recovery.Decoding;
import io.hadoopec.internal.recovery.MemoryBudget;
import io.hadoopec.internal.recovery.Recovery;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Optional;
import java.util.function.IntToLongFunction;

/** Lends a recovery the equations of a seal, which it looks for only once they are needed. */
public record SealEquations(Finder finder) implements Recovery.MoreEquations {
  /** Finds the group's seal. */
  @FunctionalInterface
  public interface Finder {
    Optional<Seal> find() throws IOException;
  }

  @Override
  public String solve(Window window, Recovery recovery) throws InterruptedIOException {
    try {
      Seal seal = finder.find().orElse(null);
      if (seal == null) {
        return NONE.solve(window, recovery);
      }
      int bandBytes = seal.spec().bandBytes();
      IntToLongFunction bandOf =
          unit -> (window.from() + (long) unit * UNIT) / bandBytes * bandBytes;
      for (long start : window.open().stream().mapToLong(bandOf).distinct().toArray()) {
        SealBand band = SealBand.at(window.group(), seal.spec(), start);
        Runnable giveBack = MemoryBudget.BANDS.take(band.window().bytes());
        try {
          band.window().wantAll();
          recovery.fetch(band.window());
          Decoding.byParity(band.window());
          band.decode(seal.parity(start));
          copyKnown(band.window(), window);
        } finally {
          giveBack.run();
        }
      }
      return "The damage is past what its seal covers (" + seal.spec() + ").";
    } catch (IOException e) {
      Interrupts.check(e);
      return "Its seal cannot be used: " + Errors.message(e).replaceFirst("\\.?$", ".");
    }
  }

  private static void copyKnown(Window band, Window window) {
    int shift = (int) ((window.from() - band.from()) / UNIT);
    for (int block = 0; block < window.group().n(); block++) {
      Strip source = band.strip(block);
      Strip target = window.strip(block);
      for (int unit = Math.max(0, -shift);
          unit < Math.min(window.units(), band.units() - shift);
          unit++) {
        if (window.isWanted(block, unit)
            && target.state(unit).isUnknown()
            && !source.state(unit + shift).isUnknown()) {
          target.units(unit, unit + 1).put(source.units(unit + shift, unit + shift + 1));
          target.settle(unit, unit + 1, Strip.State.DECODED);
        }
      }
    }
  }
}
