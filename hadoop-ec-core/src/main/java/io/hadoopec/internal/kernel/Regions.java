package io.hadoopec.internal.kernel;

import java.util.Arrays;

/** The inputs or the outputs of one kernel call: for each, an array and where to start in it. */
public final class Regions {

  final byte[][] arrays;
  final int[] offsets;

  /** Makes room for this many regions, all unset. */
  public Regions(int capacity) {
    arrays = new byte[capacity][];
    offsets = new int[capacity];
  }

  public void set(int index, byte[] array, int offset) {
    // Storing a reference costs a memory fence in G1, and most calls change only the offset.
    if (arrays[index] != array) {
      arrays[index] = array;
    }
    offsets[index] = offset;
  }

  /** Whether the first regions of the two are the same bytes. */
  boolean startsLike(Regions other) {
    return arrays[0] == other.arrays[0] && offsets[0] == other.offsets[0];
  }

  /** Lets go of the first arrays. */
  public void clear(int count) {
    Arrays.fill(arrays, 0, count, null);
  }
}
