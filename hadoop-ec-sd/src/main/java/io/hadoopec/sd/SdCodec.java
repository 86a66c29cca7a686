package io.hadoopec.sd;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.coder.BytewiseCodec;
import io.hadoopec.internal.coder.ShapeRange;
import io.hadoopec.internal.field.Field;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/**
 * The codec {@code sd}: the row code of an SD code. For each x &lt; m, the sum over all k + m
 * blocks of 2^(x·i)·b[i] is 0 in GF(2^8).
 *
 * <p>These are the equations C(j,x) with a[x] = 2^x, from section 4 of Plank, Blaum and Hafner, "SD
 * Codes: Erasure Codes Designed for How Storage Systems Really Fail", FAST 2013. Any m of their
 * columns form a Vandermonde matrix, so the code is MDS for every k and m.
 *
 * <p>A block group has no room for the paper's s global parities. The policy's options describe
 * them, but this codec neither writes nor reads them.
 */
public final class SdCodec extends BytewiseCodec {
  /** Creates the codec. */
  public SdCodec() {
    super("sd", ShapeRange.ANY);
  }

  @Override
  protected Code code(int k, int m) {
    return Code.ofEquations(
        new Geometry(k, m, 1, Field.GF256), (x, block, row) -> Field.GF256.powerOfTwo(x * block));
  }

  @Override
  protected Map<String, String> options(int k, int m) {
    // Two global parities in GF(2^8) cover at most 255 symbols.
    int r = Math.min(24, 255 / (k + m));
    return Map.of("s", "2", "r", Integer.toString(r), "sectorSize", "4096");
  }

  @Override
  public List<ErasureCodingPolicy> policies() {
    return List.of(policy(6, 2, DEFAULT_CELL_SIZE));
  }
}
