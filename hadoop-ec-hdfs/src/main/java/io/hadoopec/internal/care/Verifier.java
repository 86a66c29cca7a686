package io.hadoopec.internal.care;

import static io.hadoopec.internal.seal.SealSpec.UNIT;

import io.hadoopec.SectorCode;
import io.hadoopec.internal.coder.Codecs;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.hadoop.BadChunk;
import io.hadoopec.internal.recovery.Decoding;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a window that has been read whole, and checks the result against all that is left over:
 * spare parity, the seal, and the checksums stored beside bad sectors.
 *
 * <p>Data with good checksums is never overruled. Parity is, but only if something else vouches for
 * the data.
 */
final class Verifier {
  /** A band's global parity as the seal has it, and the code that it belongs to. */
  static final class Sealed {
    private final SectorCode code;
    private final byte[] parity;

    Sealed(SectorCode code, byte[] parity) {
      this.code = code;
      this.parity = parity;
    }
  }

  private final Window window;
  private final BlockGroup group;

  /** For each unit, how many more than k blocks were read. Negative where the seal had to help. */
  private final int[] spare;

  private final BitSet[] wrongParity;

  /** Units in which the seal, or at least half of the spare parity, agrees with the data. */
  private final BitSet vouched = new BitSet();

  /** Those units, and the ones for which a stored checksum speaks. */
  private final BitSet checked = new BitSet();

  private final BitSet inconsistent = new BitSet();

  /** Afterwards the window holds the right bytes, except where they are unknown or inconsistent. */
  Verifier(Window window, @Nullable Sealed sealed) throws IOException {
    this.window = window;
    group = window.group();
    spare =
        IntStream.range(0, window.units())
            .map(unit -> group.m() - Integer.bitCount(window.unknownAt(unit)))
            .toArray();
    wrongParity = new BitSet[group.m()];
    Decoding.byRows(window, window.allBlocks());
    if (sealed != null && !window.unknownIn(window.allBlocks()).isEmpty()) {
      Decoding.bySeal(window, sealed.code, sealed.parity);
    }
    BitSet lost = window.unknownIn(window.allBlocks());
    checkRowParity(lost);
    checkStoredChecksums(lost);
    if (sealed != null && lost.isEmpty()) {
      checkSeal(sealed);
    }
    checked.or(vouched);
    Arrays.stream(wrongParity).forEach(inconsistent::or);
    inconsistent.andNot(vouched);
    Arrays.stream(wrongParity).forEach(units -> units.and(vouched));
  }

  /** The units of this parity block that were wrong, and are now right in the window. */
  BitSet wrongParity(int block) {
    return wrongParity[block - group.k()];
  }

  /** False if somewhere exactly enough was left to decode, and nothing to check it with. */
  boolean isAllChecked() {
    return checked.cardinality() == window.units();
  }

  BitSet inconsistent() {
    return inconsistent;
  }

  private void checkRowParity(BitSet lost) throws IOException {
    byte[][] data =
        IntStream.range(0, group.k())
            .mapToObj(block -> window.strip(block).bytes())
            .toArray(byte[][]::new);
    byte[][] expected = new byte[group.m()][data[0].length];
    Codecs.get(group.policy().getCodecName())
        .createEncoder(new ErasureCoderOptions(group.k(), group.m()))
        .encode(data, expected);
    Arrays.setAll(wrongParity, unused -> new BitSet());
    for (int unit = lost.nextClearBit(0);
        unit < window.units();
        unit = lost.nextClearBit(unit + 1)) {
      int disagreeing = 0;
      for (int j = 0; j < group.m(); j++) {
        byte[] actual = window.strip(group.k() + j).bytes();
        if (differ(actual, expected[j], unit)) {
          wrongParity[j].set(unit);
          System.arraycopy(expected[j], unit * UNIT, actual, unit * UNIT, UNIT);
          disagreeing++;
        }
      }
      vouched.set(unit, spare[unit] > 0 && 2 * disagreeing <= spare[unit]);
    }
  }

  private void checkSeal(Sealed sealed) {
    byte[] expected = window.encode(sealed.code);
    int columns = window.units() / sealed.code.r();
    for (int column = 0; column < columns; column++) {
      int first = column;
      BitSet units = new BitSet();
      IntStream.range(0, sealed.code.r()).forEach(row -> units.set(row * columns + first));
      int usedUp = units.stream().map(unit -> Math.max(0, -spare[unit])).sum();
      if (IntStream.range(0, sealed.code.s())
          .anyMatch(x -> differ(expected, sealed.parity, x * columns + first))) {
        // The seal does not say which row is wrong, so it outweighs every row's own parity.
        vouched.andNot(units);
        inconsistent.or(units);
      } else if (usedUp == 0) {
        vouched.or(units);
      } else if (usedUp < sealed.code.s()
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
          if (lost.get(first, end).isEmpty()) {
            (chunk.confirms(strip.bytes(), (int) at) ? checked : inconsistent).set(first, end);
          }
        }
      }
    }
  }

  private static boolean differ(byte[] one, byte[] other, int unit) {
    return !Arrays.equals(
        one, unit * UNIT, (unit + 1) * UNIT, other, unit * UNIT, (unit + 1) * UNIT);
  }
}
