package io.hadoopec.internal.array;

import java.util.List;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/**
 * The codec {@code liber8tion-rows}: Liber8tion with each cell cut into eight rows, for m = 2 and k
 * up to 8. At 6+2, rebuilding a data block reads 33 to 35 rows where RS reads 48.
 *
 * <p>Beyond one lost block, it needs hadoop-ec's client and DataNode plugin.
 */
public final class Liber8tionRowsCodec extends ArrayRowCodec {
  public Liber8tionRowsCodec() {
    super(ArrayCode.LIBER8TION);
  }

  @Override
  public List<ErasureCodingPolicy> policies() {
    return List.of(policy(6, 2, DEFAULT_CELL_SIZE));
  }
}
