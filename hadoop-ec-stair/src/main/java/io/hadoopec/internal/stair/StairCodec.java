package io.hadoopec.internal.stair;

import static io.hadoopec.internal.code.SectorLayout.checkRange;

import io.hadoopec.GlobalParity;
import io.hadoopec.SectorCode;
import io.hadoopec.internal.code.Cauchy;
import io.hadoopec.internal.codec.AbstractCodec;
import io.hadoopec.internal.codec.ShapeRange;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.sector.SealCode;
import io.hadoopec.internal.sector.SealOptions;
import io.hadoopec.stair.StairCode;
import java.util.Map;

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
public final class StairCodec extends AbstractCodec implements SealCode {
  public StairCodec() {
    super("stair", ShapeRange.ANY, new ReadyMade(6, 2));
  }

  @Override
  protected Coding define(int k, int m) {
    return Coding.bytewise(Cauchy.code(k, m));
  }

  @Override
  public Map<String, String> options(int k, int m) {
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
  public SectorCode sealCode(int k, int m, Map<String, String> options) {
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
}
