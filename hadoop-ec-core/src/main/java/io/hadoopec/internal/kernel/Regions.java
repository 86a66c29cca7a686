package io.hadoopec.internal.kernel;

import java.util.Arrays;

/** The inputs or the outputs of one kernel call: for each, an array and where to start in it. */
public final class Regions {
  private static final byte[] UNSET = new byte[0];

  final byte[][] arrays;
  final int[] offsets;

  /** Makes room for this many regions, all unset. */
  public Regions(int capacity) {
    arrays = new byte[capacity][];
    offsets = new int[capacity];
    clear();
  }

  public void set(int index, byte[] array, int offset) {
    arrays[index] = array;
    offsets[index] = offset;
  }

  /** Lets go of the arrays. */
  public void clear() {
    Arrays.fill(arrays, UNSET);
  }
}
