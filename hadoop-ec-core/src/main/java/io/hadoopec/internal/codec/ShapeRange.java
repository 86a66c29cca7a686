package io.hadoopec.internal.codec;

import org.apache.hadoop.HadoopIllegalArgumentException;

/** The k and m for which a codec is MDS, within the blocks that HDFS allows in a group. */
public record ShapeRange(int maxK, int minM, int maxM) {
  /** HDFS keeps a block's index in four bits of its id. */
  public static final int MAX_BLOCKS = 16;

  public static final ShapeRange ANY = new ShapeRange(MAX_BLOCKS - 1, 1, MAX_BLOCKS - 1);

  /** Any k that fits beside these m. */
  public static ShapeRange withParities(int minM, int maxM) {
    return new ShapeRange(MAX_BLOCKS - minM, minM, maxM);
  }

  public boolean allows(int k, int m) {
    return k >= 1 && k <= maxK && m >= minM && m <= maxM && k + m <= MAX_BLOCKS;
  }

  /** Refuses any other shape, with a message that gives the range. */
  public void check(String codecName, int k, int m) {
    if (!allows(k, m)) {
      String parities = minM == maxM ? "m = " + minM : minM + " <= m <= " + maxM;
      throw new HadoopIllegalArgumentException(
          "The codec %s cannot protect k = %s data blocks with m = %s parity blocks."
                  .formatted(codecName, k, m)
              + " It allows 1 <= k <= %s, %s and k + m <= %s. Use a policy in that range."
                  .formatted(maxK, parities, MAX_BLOCKS));
    }
  }
}
