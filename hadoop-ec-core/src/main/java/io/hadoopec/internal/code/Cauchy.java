package io.hadoopec.internal.code;

import io.hadoopec.internal.field.Field;

/**
 * Hadoop's Reed-Solomon code: parity block j is the sum over i of d[i] / ((k + j) XOR i) in
 * GF(2^8). Every square part of a Cauchy matrix is invertible, so the code is MDS for any k and m.
 */
public final class Cauchy {
  private Cauchy() {}

  public static Code code(int k, int m) {
    return Code.ofParities(
        new Geometry(k, m, 1, Field.GF256),
        (parityBlock, parityRow, dataBlock, dataRow) -> coefficient(k, parityBlock, dataBlock));
  }

  /** What a data block is multiplied by in a parity block. Both count from 0. */
  public static int coefficient(int k, int parityBlock, int dataBlock) {
    return Field.GF256.inverse((k + parityBlock) ^ dataBlock);
  }
}
