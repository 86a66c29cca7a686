package io.hadoopec.internal.rs;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.codec.AbstractCodec;
import io.hadoopec.internal.codec.ShapeRange;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.field.Field;

/**
 * Hadoop's XOR codec, with one parity block, on hadoop-ec's kernel, with the same parity bytes.
 * Hadoop uses it once {@code io.erasurecode.codec.xor.rawcoders} names {@code xor_hadoopec}.
 */
public final class XorCodec extends AbstractCodec {
  public XorCodec() {
    super("xor", ShapeRange.withParities(1, 1));
  }

  @Override
  protected Coding define(int k, int m) {
    return Coding.bytewise(
        Code.ofEquations(new Geometry(k, m, 1, Field.GF256), (equation, block, row) -> 1));
  }
}
