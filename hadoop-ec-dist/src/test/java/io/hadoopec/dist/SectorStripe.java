package io.hadoopec.dist;

import static io.hadoopec.dist.Buffers.wrap;

import io.hadoopec.SectorCode;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;

/** An encoded stripe of random data, to lose symbols from. */
final class SectorStripe {
  private final SectorCode code;
  private final byte[][] original;

  SectorStripe(SectorCode code, int length) {
    this.code = code;
    Random random = new Random(code.symbols());
    byte[][] data = new byte[code.symbols()][length];
    Arrays.stream(data).forEach(random::nextBytes);
    original = copy(data);
    code.encode(wrap(original));
    for (int symbol = 0; symbol < data.length; symbol++) {
      if (code.isData(symbol) && !Arrays.equals(data[symbol], original[symbol])) {
        throw new AssertionError(code + " overwrote data symbol " + symbol);
      }
    }
  }

  static byte[][] copy(byte[][] symbols) {
    return Arrays.stream(symbols).map(byte[]::clone).toArray(byte[][]::new);
  }

  byte[][] symbols() {
    return copy(original);
  }

  /** Whether the code takes the pattern. It must give the right bytes, or else write nothing. */
  boolean decodes(BitSet lost) {
    byte[][] damaged = symbols();
    lost.stream().forEach(symbol -> Arrays.fill(damaged[symbol], (byte) 0x5A));
    byte[][] decoded = copy(damaged);
    boolean isTaken = true;
    try {
      code.decode(wrap(decoded), lost);
    } catch (IOException e) {
      isTaken = false;
    }
    if (!Arrays.deepEquals(decoded, isTaken ? original : damaged)) {
      throw new AssertionError(code + " wrote wrong bytes after the loss of " + lost);
    }
    return isTaken;
  }
}
