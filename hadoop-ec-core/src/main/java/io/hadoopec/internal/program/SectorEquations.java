package io.hadoopec.internal.program;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.SectorLayout;
import io.hadoopec.internal.code.UndecodableException;
import java.util.BitSet;

/**
 * The definition of a sector code: its equations, and any faster way than {@link Elimination} to
 * solve them. Equal ones share programs.
 */
public interface SectorEquations {
  SectorLayout layout();

  /** The MDS code of one row, which is the same in every row. */
  Code rowCode();

  /**
   * A coefficient of global equation x. The products over all blocks and rows sum to global parity
   * symbol x if that is outside the stripe, and otherwise to zero.
   */
  int coefficient(int x, int block, int row);

  /** Computes the lost symbols from the others. */
  default Program decoding(BitSet lost) throws UndecodableException {
    return Elimination.program(this, lost);
  }

  /** Computes the parity from the data. */
  default Program encoding() {
    try {
      return decoding(layout().parity());
    } catch (UndecodableException e) {
      throw new IllegalStateException("The equations do not determine the parity", e);
    }
  }
}
