package io.hadoopec.internal.stair;

import static io.hadoopec.internal.code.SectorLayout.checkRange;

import io.hadoopec.GlobalParity;
import io.hadoopec.SectorCode;
import io.hadoopec.internal.code.Cauchy;
import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.coder.BytewiseCodec;
import io.hadoopec.internal.coder.SealOptions;
import io.hadoopec.internal.coder.ShapeRange;
import io.hadoopec.stair.StairCode;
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
 * <p>A block group has no room for the global parities, so they go into its seal. The policy's
 * options {@code e} and {@code r} name the {@link StairCode} that computes them.
 */
public final class StairCodec extends BytewiseCodec {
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
  protected SectorCode sealCode(int k, int m, Map<String, String> options) {
    int r = SealOptions.number(options, "r");
    checkRange("The option r", r, 1, SealOptions.MAX_ROWS);
    int[] e = SealOptions.numbers(options, "e");
    checkRange("The number of entries in the option e", e.length, 1, k);
    int s = 0;
    for (int entry : e) {
      checkRange("Each entry of the option e", entry, 1, r);
      s += entry;
    }
    checkRange("The sum of the option e", s, 1, SealOptions.MAX_GLOBALS);
    return StairCode.of(k + m, m, e, r, GlobalParity.OUTSIDE);
  }

  @Override
  public List<ErasureCodingPolicy> policies() {
    return List.of(policy(6, 2, DEFAULT_CELL_SIZE));
  }
}
