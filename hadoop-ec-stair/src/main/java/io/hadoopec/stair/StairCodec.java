package io.hadoopec.stair;

import io.hadoopec.internal.code.Cauchy;
import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.coder.BytewiseCodec;
import io.hadoopec.internal.coder.ShapeRange;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/**
 * The codec {@code stair}: the row code of a STAIR code, from section 3 of Li and Lee, "STAIR
 * Codes: A General Family of Erasure Codes for Tolerating Device and Sector Failures in Practical
 * Storage Systems", FAST 2014.
 *
 * <p>The paper allows any systematic MDS code for the rows. This one is Hadoop's {@code rs}, a
 * Cauchy code, whose further columns are STAIR's intermediate parities.
 *
 * <p>A block group has no room for the global parities. The policy's options describe them, but
 * this codec neither writes nor reads them.
 */
public final class StairCodec extends BytewiseCodec {
  /** Creates the codec. */
  public StairCodec() {
    super("stair", ShapeRange.ANY);
  }

  @Override
  protected Code code(int k, int m) {
    return Cauchy.code(k, m);
  }

  @Override
  protected Map<String, String> options(int k, int m) {
    // e has an entry for each damaged block beyond the m lost ones, so at most k entries.
    String e =
        switch (k) {
          case 1 -> "2";
          case 2 -> "1,2";
          default -> "1,1,2";
        };
    return Map.of("e", e, "r", "64", "sectorSize", "4096");
  }

  @Override
  public List<ErasureCodingPolicy> policies() {
    return List.of(policy(6, 2, DEFAULT_CELL_SIZE));
  }
}
