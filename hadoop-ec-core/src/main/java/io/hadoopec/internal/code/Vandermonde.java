package io.hadoopec.internal.code;

import io.hadoopec.internal.field.Field;

/**
 * SD's row code: for each x below m, the sum over all k + m blocks of 2^(x·i)·b[i] is 0. Any m
 * columns of these equations form a Vandermonde matrix, so the code is MDS.
 */
public final class Vandermonde {
  private Vandermonde() {}

  public static Code code(int k, int m, Field field) {
    return Code.ofEquations(
        new Geometry(k, m, 1, field), (x, block, row) -> field.powerOfTwo(x * block));
  }
}
