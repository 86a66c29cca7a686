package io.hadoopec.internal.rs;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.coder.BytewiseCodec;
import io.hadoopec.internal.coder.ShapeRange;
import io.hadoopec.internal.field.Field;
import java.util.List;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/**
 * Hadoop's XOR codec, with one parity block, on hadoop-ec's kernel, with the same parity bytes.
 * Hadoop uses it once {@code io.erasurecode.codec.xor.rawcoders} names {@code xor_hadoopec}.
 */
public final class XorCodec extends BytewiseCodec {
  public XorCodec() {
    super("xor", ShapeRange.withParities(1, 1));
  }

  @Override
  protected Code code(int k, int m) {
    return Code.ofEquations(new Geometry(k, m, 1, Field.GF256), (equation, block, row) -> 1);
  }

  @Override
  public List<ErasureCodingPolicy> policies() {
    return hadoopsPolicies();
  }
}
