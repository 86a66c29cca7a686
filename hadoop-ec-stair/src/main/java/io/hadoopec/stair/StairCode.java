package io.hadoopec.stair;

import io.hadoopec.GlobalParity;
import io.hadoopec.SectorCode;
import java.util.List;

/**
 * A STAIR code, from Li and Lee, "STAIR Codes: A General Family of Erasure Codes for Tolerating
 * Device and Sector Failures in Practical Storage Systems", FAST 2014. It survives m lost blocks
 * and, for each entry of its coverage vector e, that many lost symbols in one further block.
 *
 * <p>Each row is extended by Hadoop's Reed-Solomon code, to m row parities and one intermediate
 * parity for each entry of e. Column l of the intermediate parities is extended by the same kind of
 * code, to e[l] global parities. These are stored outside the stripe, or else forced to zero by the
 * choice of the bottom e[l] symbols in the last data blocks.
 *
 * <p>The field is always GF(2^8). A pattern beyond the coverage is decoded too, if the equations
 * determine it.
 *
 * <p>Implementations outside hadoop-ec are not supported: this interface may gain methods.
 */
public interface StairCode extends SectorCode {
  /**
   * Returns the code of this shape.
   *
   * @param n the blocks, from 2 to 128
   * @param m the blocks of row parity, from 1 to n - 1
   * @param e up to n - m entries from 1 to r, in any order. Their sum s is at most 128.
   * @param r the rows, from 1 to 128
   * @throws IllegalArgumentException if a parameter is out of range, or no room is left for data
   */
  static StairCode of(int n, int m, int[] e, int r, GlobalParity where) {
    return new LinearStairCode(StairEquations.of(n, m, e, r, where));
  }

  /** The coverage vector, in rising order. The global symbols are numbered entry by entry. */
  List<Integer> e();
}
