package io.hadoopec.internal.array;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.coder.BytewiseCodec;
import java.util.List;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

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
public final class RotatedRsCodec extends BytewiseCodec {
  private static final int ROWS = 2;

  public RotatedRsCodec() {
    super("rotated-rs", ArrayCode.ROTATED_RS.shapes());
  }

  @Override
  protected Code code(int k, int m) {
    return ArrayCode.ROTATED_RS.code(k, m, ROWS, Byte.SIZE / ROWS);
  }

  @Override
  public List<ErasureCodingPolicy> policies() {
    return List.of(policy(6, 3, DEFAULT_CELL_SIZE));
  }
}
