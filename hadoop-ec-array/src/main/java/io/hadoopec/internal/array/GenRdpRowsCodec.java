package io.hadoopec.internal.array;

import java.util.List;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/**
 * The codec {@code gen-rdp-rows}: Generalized RDP for m = 3, with each cell cut into p - 1 rows,
 * where p is the least odd prime above k. At 6+3, rebuilding a data block reads 25 rows where RS
 * reads 36.
 *
 * <p>Beyond one lost block, it needs hadoop-ec's client and DataNode plugin.
 */
public final class GenRdpRowsCodec extends ArrayRowCodec {
  public GenRdpRowsCodec() {
    super(ArrayCode.GEN_RDP);
  }

  @Override
  public List<ErasureCodingPolicy> policies() {
    return List.of(policy(6, 3, DEFAULT_CELL_SIZE));
  }
}
