package io.hadoopec.internal.array;

import io.hadoopec.internal.codec.AbstractCodec;
import io.hadoopec.internal.coding.Coding;

/**
 * The codec {@code rotated-rs}: Rotated Reed-Solomon over GF(2^4) with two rows, the low and the
 * high nibble of each byte, for m = 2 or 3.
 *
 * <p>Row b of parity block j is the sum over i of (2^j)^i·d[i], where d[i] is taken from row (b +
 * 1) mod r if i &lt; ⌊kj/m⌋, and from row b otherwise. That is equation 2 of Khan, Burns, Plank,
 * Pierce and Huang, "Rethinking Erasure Codes for Cloud File Systems", FAST 2012.
 *
 * <p>With both rows inside a byte, a repair cannot skip one. It reads as much as {@code rs} does.
 */
public final class RotatedRsCodec extends AbstractCodec {
  private static final int ROWS = 2;

  public RotatedRsCodec() {
    super("rotated-rs", ArrayCode.ROTATED_RS.shapes(), new ReadyMade(6, 3));
  }

  @Override
  protected Coding define(int k, int m) {
    return Coding.bytewise(ArrayCode.ROTATED_RS.code(k, m, ROWS, Byte.SIZE / ROWS));
  }
}
