package io.hadoopec.sd;

import io.hadoopec.internal.code.SectorLayout;

/**
 * The size of an SD code.
 *
 * @param n the blocks, from 2 to 128
 * @param m the blocks of row parity, from 1 to n - 1
 * @param s the global parity symbols, from 1 to 128 and at most (n - m)·r
 * @param r the rows, from 1 to 128
 */
public record SdShape(int n, int m, int s, int r) {
  /** Throws {@link IllegalArgumentException} if a parameter is out of range. */
  public SdShape {
    SectorLayout.checkShape(n, m, s, r);
  }
}
