package io.hadoopec.sd;

import io.hadoopec.GlobalParity;
import io.hadoopec.SectorCode;

/**
 * An SD code, from Plank, Blaum and Hafner, "SD Codes: Erasure Codes Designed for How Storage
 * Systems Really Fail", FAST 2013. It survives m lost blocks and any s further lost symbols.
 *
 * <p>{@link SdConstruction} has the equations. The s global ones sum to zero if the global parity
 * is inside the stripe, and to the global parity symbols if it is outside. Rows with at most m
 * losses decode from their own symbols. A pattern beyond the coverage is decoded too, if the
 * equations determine it.
 *
 * <p>Implementations outside hadoop-ec are not supported: this interface may gain methods.
 */
public interface SdCode extends SectorCode {
  /**
   * Returns a code of this shape in the smallest field where one is known, with no long search.
   * There is one for every shape with s of 1 or 2, and with s = 3 for n and r up to 24 and m up to
   * 3. Any other shape gets the main construction, if that can be verified in about a second.
   *
   * <p>A later release may know a smaller field. To keep stored stripes readable, store the {@link
   * #construction} with them.
   *
   * @param n the blocks, from 2 to 128
   * @param m the blocks of row parity, from 1 to n - 1
   * @param s the global parity symbols, from 1 to 128
   * @param r the rows, from 1 to 128
   * @throws IllegalArgumentException if a parameter is out of range, no room is left for data, or
   *     no code is known
   */
  static SdCode of(int n, int m, int s, int r, GlobalParity where) {
    return new LinearSdCode(Catalog.smallest(new SdShape(n, m, s, r)), where);
  }

  /**
   * Returns the code with these equations, once {@link SdConstruction#isSd} has vouched for them.
   *
   * @throws IllegalArgumentException if they are not SD, or no room is left for data
   */
  static SdCode of(SdConstruction construction, GlobalParity where) {
    if (!construction.isSd()) {
      throw new IllegalArgumentException(
          construction + " is not SD. Use a wider field, or search for other coefficients.");
    }
    return new LinearSdCode(construction, where);
  }

  /** The equations. */
  SdConstruction construction();
}
