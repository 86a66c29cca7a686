package io.hadoopec;

/** Where a {@link SectorCode} keeps its global parity symbols. */
public enum GlobalParity {
  /** In the bottom rows of the last data blocks, in place of data. */
  INSIDE,

  /** After the n·r symbols of the blocks. The code's coverage assumes that they are not lost. */
  OUTSIDE
}
