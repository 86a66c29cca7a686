package io.hadoopec.internal.verify;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.SectorCode;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.recovery.Checksums;
import io.hadoopec.internal.recovery.Columns;
import io.hadoopec.internal.recovery.Decoding;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.replica.BadChunk;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a window whose columns have been read whole or skipped, and checks the result against all
 * that is left over: spare parity, the seal, and the checksums stored beside bad sectors.
 *
 * <p>Data with good checksums is never overruled. Parity is, but only if something else vouches for
 * the data.
 */
public final class Verifier {
  private final Window window;
  private final BlockGroup group;

  /**
   * For each unit, how many more than k blocks gave its whole column. Negative where the seal had
   * to help.
   */
  private final int[] spare;

  private final BitSet[] wrongParity;

  /** Units in which the seal, or at least half of the spare parity, agrees with the data. */
  private final BitSet vouched = new BitSet();

  /** Those units, and the ones for which a stored checksum speaks. */
  private final BitSet checked = new BitSet();

  private final BitSet inconsistent = new BitSet();

  /** Afterwards the window holds the right bytes, except where they are unknown or inconsistent. */
  public Verifier(Window window, @Nullable Sealed sealed) {
    this.window = window;
    group = window.group();
    spare = new int[window.units()];
    useUnchecksummedLast();
    // The rows of a column stand or fall together, since their equations mix them.
    List<int[]> columns = Columns.each(window);
    for (int[] column : columns) {
      int unknown = IntStream.of(column).map(window::unknownAt).reduce(0, (a, b) -> a | b);
      IntStream.of(column).forEach(unit -> spare[unit] = group.m() - Integer.bitCount(unknown));
    }
    wrongParity = new BitSet[group.m()];
    Decoding.byParity(window);
    if (sealed != null && !window.open().isEmpty()) {
      sealed.band().decode(sealed.parity());
    }
    BitSet lost = window.open();
    checkParity(columns, lost);
    checkStoredChecksums(lost);
    if (sealed != null && lost.isEmpty()) {
      checkSeal(sealed);
    }
    checked.or(vouched);
    Arrays.stream(wrongParity).forEach(inconsistent::or);
    inconsistent.andNot(vouched);
    window.strips().forEach(strip -> inconsistent.or(strip.where(Strip.State.DISPUTED::equals)));
    Arrays.stream(wrongParity).forEach(units -> units.and(vouched));
  }

  /** The units of this parity block that were wrong, and are now right in the window. */
  public BitSet wrongParity(int block) {
    return wrongParity[block - group.k()];
  }

  /** False if somewhere exactly enough was left to decode, and nothing to check it with. */
  public boolean isAllChecked() {
    return checked.cardinality() == window.units();
  }

  public BitSet inconsistent() {
    return inconsistent;
  }

  /** The bytes of a block that has lost its checksums count only where nothing else is left. */
  private void useUnchecksummedLast() {
    for (int block : Checksums.missing(window)) {
      Strip strip = window.strip(block);
      strip.where(Strip.State.READ::equals).stream()
          .filter(unit -> Integer.bitCount(window.unknownAt(unit)) < group.m())
          .forEach(strip::forget);
    }
  }

  private void checkParity(List<int[]> columns, BitSet lost) {
    Redecoding redecoding = new Redecoding(window);
    byte[][] expected =
        redecoding.run(columns.stream().filter(column -> spare[column[0]] >= 2).toList());
    Arrays.setAll(wrongParity, unused -> new BitSet());
    for (int[] column : columns) {
      if (IntStream.of(column).noneMatch(lost::get)) {
        int disagreeing = 0;
        for (int j = 0; j < group.m(); j++) {
          disagreeing += correct(j, column, expected[j]) ? 1 : 0;
        }
        boolean isCredible = disagreeing == 0 || !redecoding.restsOnZeros(column, expected);
        for (int unit : column) {
          vouched.set(unit, isCredible && spare[unit] > 0 && 2 * disagreeing <= spare[unit]);
        }
      }
    }
  }

  /** Returns whether this column of a parity block was other than expected. */
  private boolean correct(int parity, int[] column, byte[] expected) {
    byte[] actual = window.strip(group.k() + parity).bytes();
    boolean wasWrong = false;
    for (int unit : column) {
      if (differ(actual, expected, unit)) {
        wrongParity[parity].set(unit);
        System.arraycopy(expected, unit * UNIT, actual, unit * UNIT, UNIT);
        wasWrong = true;
      }
    }
    return wasWrong;
  }

  private void checkSeal(Sealed sealed) {
    byte[] expected = sealed.band().encode();
    SectorCode code = sealed.band().code();
    int columns = sealed.band().columns();
    for (int column = 0; column < columns; column++) {
      int first = column;
      BitSet units = new BitSet();
      IntStream.of(sealed.band().units(column)).forEach(units::set);
      int usedUp = units.stream().map(unit -> Math.max(0, -spare[unit])).sum();
      if (IntStream.range(0, code.s())
          .anyMatch(x -> differ(expected, sealed.parity(), x * columns + first))) {
        // The seal does not say which row is wrong, so it outweighs every row's own parity.
        vouched.andNot(units);
        inconsistent.or(units);
      } else if (usedUp == 0) {
        vouched.or(units);
      } else if (usedUp < code.s()
          || units.stream().anyMatch(unit -> spare[unit] < 0 && checked.get(unit))) {
        // A symbol that the seal gave depends on every row, so its checksum speaks for them all.
        checked.or(units);
      }
    }
  }

  private void checkStoredChecksums(BitSet lost) {
    for (int block = 0; block < group.n(); block++) {
      Strip strip = window.strip(block);
      for (BadChunk chunk : strip.badChunks()) {
        long at = chunk.offset() - window.from();
        if (at >= 0 && at + chunk.length() <= strip.stored()) {
          int first = (int) at / UNIT;
          int end = ((int) at + chunk.length() + UNIT - 1) / UNIT;
          if (lost.get(first, end).isEmpty()
              && IntStream.range(first, end)
                  .noneMatch(unit -> strip.state(unit) == Strip.State.SKIPPED)) {
            (chunk.confirms(strip.bytes(), (int) at) ? checked : inconsistent).set(first, end);
          }
        }
      }
    }
  }

  static boolean differ(byte[] one, byte[] other, int unit) {
    return !Arrays.equals(
        one, unit * UNIT, (unit + 1) * UNIT, other, unit * UNIT, (unit + 1) * UNIT);
  }
}
