package io.hadoopec.internal.array;

import java.util.List;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/**
 * The codec {@code rotated-rs-rows}: Rotated Reed-Solomon over GF(2^8), with each cell cut into
 * four rows, for m = 2 or 3. At 6+3, rebuilding a data block reads 16 rows where RS reads 24.
 *
 * <p>Beyond one lost block, it needs hadoop-ec's client and DataNode plugin.
 */
public final class RotatedRsRowsCodec extends ArrayRowCodec {
  public RotatedRsRowsCodec() {
    super(ArrayCode.ROTATED_RS);
  }

  @Override
  public List<ErasureCodingPolicy> policies() {
    return List.of(policy(6, 3, DEFAULT_CELL_SIZE));
  }
}
