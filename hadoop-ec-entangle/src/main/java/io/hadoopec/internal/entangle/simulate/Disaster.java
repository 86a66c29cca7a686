package io.hadoopec.internal.entangle.simulate;

import java.util.SplittableRandom;

/**
 * Data blocks and their redundancy lie on some locations, of which a share is lost.
 *
 * @param isScattered whether each block lies at random by itself, as in the paper. Otherwise the
 *     packs of an archive, and the blocks of a stripe, lie on distinct locations, as on HDFS.
 */
public record Disaster(int dataBlocks, int locations, int percent, long seed, boolean isScattered) {
  public static final int MAX_BLOCKS = 10_000_000;
  public static final int MAX_LOCATIONS = 1_000_000;

  public Disaster {
    require("The number of blocks", dataBlocks, 1, MAX_BLOCKS);
    require("The number of locations", locations, 1, MAX_LOCATIONS);
    require("The percentage lost", percent, 0, 100);
  }

  static void require(String what, int value, int least, int most) {
    if (value < least || value > most) {
      throw new IllegalArgumentException(
          what + " must be " + least + " to " + most + ", not " + value + ".");
    }
  }

  /** Places one block, and says whether its location is lost. */
  boolean strikes(SplittableRandom random) {
    return random.nextInt(locations) < lost();
  }

  /** Draws so many distinct locations, and says of each whether it is lost. */
  boolean[] strikesDistinct(int count, SplittableRandom random) {
    boolean[] isLost = new boolean[count];
    int left = lost();
    for (int i = 0; i < count; i++) {
      isLost[i] = random.nextInt(locations - i) < left;
      left -= isLost[i] ? 1 : 0;
    }
    return isLost;
  }

  /** Places the blocks of a stripe, and says of each whether it is lost. */
  boolean[] strikesStripe(int blocks, SplittableRandom random) {
    boolean[] places = strikesDistinct(isScattered ? 0 : Math.min(blocks, locations), random);
    boolean[] isLost = new boolean[blocks];
    for (int i = 0; i < blocks; i++) {
      isLost[i] = isScattered ? strikes(random) : places[i % places.length];
    }
    return isLost;
  }

  private int lost() {
    return (locations * percent + 50) / 100;
  }
}
