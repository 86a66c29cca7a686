package io.hadoopec.internal.code;

import io.hadoopec.internal.field.Field;
import java.util.BitSet;

/**
 * The frame of a code: k data blocks and then m parity blocks, each of r rows. One row of one block
 * is a symbol, an element of the field.
 */
public record Geometry(int k, int m, int r, Field field) {
  public Geometry {
    if (k < 1 || m < 1 || r < 1) {
      throw new IllegalArgumentException(
          "k, m and r must be positive, but are " + k + ", " + m + " and " + r);
    }
  }

  /** The number of blocks. */
  public int n() {
    return k + m;
  }

  public int symbols() {
    return n() * r;
  }

  /** Symbols are numbered block by block. */
  public int symbol(int block, int row) {
    return block * r + row;
  }

  /** A new set of the symbols of one block. */
  public BitSet block(int block) {
    BitSet symbols = new BitSet();
    symbols.set(symbol(block, 0), symbol(block + 1, 0));
    return symbols;
  }

  /** Every symbol of these blocks, in their order. */
  public int[] symbolsOf(int[] blocks) {
    int[] symbols = new int[blocks.length * r];
    for (int i = 0; i < symbols.length; i++) {
      symbols[i] = symbol(blocks[i / r], i % r);
    }
    return symbols;
  }
}
