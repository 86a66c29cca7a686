package io.hadoopec.internal.entangle.simulate;

import java.util.SplittableRandom;

/** Data blocks and their redundancy lie at random on some locations, of which a share is lost. */
public record Disaster(int dataBlocks, int locations, int percent, long seed) {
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
    return random.nextInt(locations) < (locations * percent + 50) / 100;
  }
}
