package io.hadoopec.internal.plan;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.SectorLayout;
import io.hadoopec.internal.code.UndecodableException;
import java.util.BitSet;

/**
 * The definition of a sector code: its equations, and any faster way than {@link Elimination} to
 * solve them. Equal schemes share plans.
 */
public interface Scheme {
  SectorLayout layout();

  /** The MDS code of one row, which is the same in every row. */
  Code rowCode();

  /**
   * A coefficient of global equation x. The products over all blocks and rows sum to global parity
   * symbol x if that is outside the stripe, and otherwise to zero.
   */
  int coefficient(int x, int block, int row);

  /** Computes the lost symbols from the others. */
  default Schedule decoding(BitSet lost) throws UndecodableException {
    return Elimination.schedule(this, lost);
  }

  /** Computes the parity from the data. */
  default Schedule encoding() {
    try {
      return decoding(layout().parity());
    } catch (UndecodableException e) {
      throw new IllegalStateException("The equations do not determine the parity", e);
    }
  }
}
