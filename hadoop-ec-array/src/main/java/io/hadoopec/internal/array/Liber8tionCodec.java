package io.hadoopec.internal.array;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.coder.BytewiseCodec;
import java.util.List;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/**
 * The codec {@code liber8tion}: Plank's minimum-density RAID-6 code with eight rows, the bits of
 * each byte, for m = 2 and k up to 8. The P block is the XOR of the data. The Q block follows a bit
 * matrix that was found by search, as Jerasure 2.0 produces it.
 *
 * <p>With all rows inside a byte, a repair cannot skip any. It reads as much as {@code rs} does.
 */
public final class Liber8tionCodec extends BytewiseCodec {
  public Liber8tionCodec() {
    super("liber8tion", ArrayCode.LIBER8TION.shapes());
  }

  @Override
  protected Code code(int k, int m) {
    return ArrayCode.LIBER8TION.code(k, m);
  }

  @Override
  public List<ErasureCodingPolicy> policies() {
    return List.of(policy(6, 2, DEFAULT_CELL_SIZE));
  }
}
