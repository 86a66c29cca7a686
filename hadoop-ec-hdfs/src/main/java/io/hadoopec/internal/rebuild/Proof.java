package io.hadoopec.internal.rebuild;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.recovery.Decoding;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.verify.Asker;
import io.hadoopec.internal.verify.Patcher;
import io.hadoopec.internal.verify.Screen;
import io.hadoopec.internal.verify.Verifier;
import java.io.IOException;
import java.util.BitSet;

/**
 * Holds a window's rebuilt bytes against the survivors before they are sent. Columns that are in
 * doubt are read from all of them, and the bad sectors that this shows are patched.
 */
record Proof(Asker asker, Fetcher fetcher, Patcher patcher) {
  /**
   * Returns false if the survivors disagree, and nothing tells which are right.
   *
   * @param isStrict whether all columns are checked. If not, only known damage is looked at, and
   *     the bytes stand.
   */
  boolean holds(Window window, BitSet damaged, boolean isStrict) throws IOException {
    window.faults().forEach(fault -> damaged.or(fault.units()));
    if (isStrict && !Decoding.decodesBack(window)) {
      return false;
    }
    Screen screen = new Screen(asker, window, null, bytes -> {});
    BitSet suspects = isStrict ? screen.suspectsBesides(damaged) : screen.columnsOf(damaged);
    if (suspects.isEmpty()) {
      return true;
    }
    Window whole = read(window, suspects);
    Verifier verifier = new Verifier(whole, null);
    if (!verifier.inconsistent().isEmpty() || (screen.hasDisagreed() && !verifier.isAllChecked())) {
      return !isStrict;
    }
    for (int block : window.group().unlisted()) {
      adopt(whole.strip(block), window.strip(block));
    }
    if (whole.open().isEmpty()) {
      patcher.patch(whole, whole.faults());
    }
    return true;
  }

  /**
   * Patches the columns of these units, if the other blocks determine them. Returns whether they
   * do.
   */
  boolean mends(Window window, BitSet damaged) throws IOException {
    Window whole = read(window, new Screen(asker, window, null, bytes -> {}).columnsOf(damaged));
    boolean isSound = new Verifier(whole, null).inconsistent().isEmpty() && whole.open().isEmpty();
    if (isSound) {
      patcher.patch(whole, whole.faults());
    }
    return isSound;
  }

  private Window read(Window window, BitSet columns) throws IOException {
    Window whole =
        new Window(window.group(), window.from(), window.from() + (long) window.units() * UNIT);
    whole.skipAllBut(columns);
    whole.wantAll();
    fetcher.fetchEverything(whole);
    return whole;
  }

  /** The bytes may differ, if they came from a parity block that the others have outvoted. */
  private static void adopt(Strip proved, Strip rebuilt) {
    proved.where(Strip.State.DECODED::equals).stream()
        .forEach(unit -> rebuilt.units(unit, unit + 1).put(proved.units(unit, unit + 1)));
  }
}
