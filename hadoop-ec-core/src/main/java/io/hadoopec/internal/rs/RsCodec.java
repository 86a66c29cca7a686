package io.hadoopec.internal.rs;

import io.hadoopec.internal.code.Cauchy;
import io.hadoopec.internal.codec.AbstractCodec;
import io.hadoopec.internal.codec.ShapeRange;
import io.hadoopec.internal.coding.Coding;

/**
 * Hadoop's Reed-Solomon codec on hadoop-ec's kernel, with the same parity bytes. Hadoop uses it
 * once {@code io.erasurecode.codec.rs.rawcoders} names {@code rs_hadoopec}.
 */
public final class RsCodec extends AbstractCodec {
  public RsCodec() {
    super("rs", ShapeRange.ANY);
  }

  @Override
  protected Coding define(int k, int m) {
    return Coding.bytewise(Cauchy.code(k, m));
  }
}
