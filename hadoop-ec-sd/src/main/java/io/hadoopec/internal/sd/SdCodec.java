package io.hadoopec.internal.sd;

import io.hadoopec.GlobalParity;
import io.hadoopec.SectorCode;
import io.hadoopec.internal.code.Vandermonde;
import io.hadoopec.internal.codec.AbstractCodec;
import io.hadoopec.internal.codec.ShapeRange;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.field.Field;
import io.hadoopec.internal.sector.SealCode;
import io.hadoopec.internal.sector.SealOptions;
import io.hadoopec.sd.SdCode;
import io.hadoopec.sd.SdConstruction;
import io.hadoopec.sd.SdShape;
import java.util.Locale;
import java.util.Map;

/**
 * The codec {@code sd}: the row code of an SD code. For each x &lt; m, the sum over all k + m
 * blocks of 2^(x·i)·b[i] is 0 in GF(2^8).
 *
 * <p>These are the equations C(j,x) with a[x] = 2^x, from section 4 of Plank, Blaum and Hafner, "SD
 * Codes: Erasure Codes Designed for How Storage Systems Really Fail", FAST 2013. Any m of their
 * columns form a Vandermonde matrix, so the code is MDS for every k and m.
 *
 * <p>A block group has no room for the paper's s global parities, so they go into its seal. They
 * are those of {@link SdConstruction#blaumPlank} in GF(2^8), for the policy's options {@code s} and
 * {@code r}.
 */
public final class SdCodec extends AbstractCodec implements SealCode {
  /** Two global parities in GF(2^8) cover at most this many symbols. */
  private static final int MAX_SYMBOLS_FOR_TWO = 255;

  public SdCodec() {
    super("sd", ShapeRange.ANY, new ReadyMade(6, 2));
  }

  @Override
  protected Coding define(int k, int m) {
    return Coding.bytewise(Vandermonde.code(k, m, Field.GF256));
  }

  @Override
  public Map<String, String> options(int k, int m) {
    int r = Math.min(24, MAX_SYMBOLS_FOR_TWO / (k + m));
    return Map.of("s", "2", "r", Integer.toString(r), "sectorSize", "4096");
  }

  @Override
  public SectorCode sealCode(int k, int m, Map<String, String> options) {
    int s = SealOptions.number(options, "s");
    int r = SealOptions.number(options, "r");
    // Two global parities need two symbols of data to stand for.
    int minRowsForTwo = k == 1 ? 2 : 1;
    int maxRowsForTwo = Math.min(SealOptions.MAX_ROWS, MAX_SYMBOLS_FOR_TWO / (k + m));
    boolean isProven =
        (s == 1 && r >= 1 && r <= SealOptions.MAX_ROWS)
            || (s == 2 && r >= minRowsForTwo && r <= maxRowsForTwo);
    if (!isProven) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "The codec sd cannot seal %d+%d blocks with the options s = %d and r = %d. It allows"
                  + " s = 1 with r from 1 to %d, and s = 2 with r from %d to %d. For more, use the"
                  + " codec stair.",
              k,
              m,
              s,
              r,
              SealOptions.MAX_ROWS,
              minRowsForTwo,
              maxRowsForTwo));
    }
    SdShape shape = new SdShape(k + m, m, s, r);
    return SdCode.of(SdConstruction.blaumPlank(shape, Byte.SIZE), GlobalParity.OUTSIDE);
  }
}
