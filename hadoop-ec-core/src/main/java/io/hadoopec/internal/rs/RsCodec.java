package io.hadoopec.internal.rs;

import io.hadoopec.internal.code.Cauchy;
import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.coder.BytewiseCodec;
import io.hadoopec.internal.coder.ShapeRange;
import java.util.List;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/**
 * Hadoop's Reed-Solomon codec on hadoop-ec's kernel, with the same parity bytes. Hadoop uses it
 * once {@code io.erasurecode.codec.rs.rawcoders} names {@code rs_hadoopec}.
 */
public final class RsCodec extends BytewiseCodec {
  public RsCodec() {
    super("rs", ShapeRange.ANY);
  }

  @Override
  protected Code code(int k, int m) {
    return Cauchy.code(k, m);
  }

  @Override
  public List<ErasureCodingPolicy> policies() {
    return hadoopsPolicies();
  }
}
