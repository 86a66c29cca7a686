package io.hadoopec.internal.array;

import io.hadoopec.internal.code.Geometry;
import java.util.BitSet;

/** How a file's bytes go through the data symbols of a stripe. */
public enum Order {
  /** Row by row, so that neighbouring symbols are in different blocks. */
  PAPER,

  /** Block by block, as in a row codec: a cell is all the rows of one block. */
  HDFS;

  /** The symbols of a read that lies within one stripe. {@code first} counts in this order. */
  public BitSet symbols(Geometry geometry, int first, int count) {
    int k = geometry.k();
    int data = k * geometry.r();
    if (first < 0 || count < 1 || count > data - first) {
      throw new IllegalArgumentException(
          "A read must lie within the stripe's data symbols, 0 to " + (data - 1) + ".");
    }
    BitSet symbols = new BitSet();
    for (int at = first; at < first + count; at++) {
      symbols.set(this == HDFS ? at : geometry.symbol(at % k, at / k));
    }
    return symbols;
  }
}
