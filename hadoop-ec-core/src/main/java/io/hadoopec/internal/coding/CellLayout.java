package io.hadoopec.internal.coding;

/**
 * How a cell is cut: first rows of equal length, which a repair can skip, and then a tail.
 *
 * @param rows 0 under a bytewise code, where all of a cell is tail
 */
public record CellLayout(int rows) {
  /** HDFS has a checksum for this many bytes, and reads no fewer. Rows are whole units. */
  public static final int UNIT = 512;

  public boolean hasRows() {
    return rows > 0;
  }

  /** The length of a row in a stripe whose first cell has this length. It may be 0. */
  public int rowBytes(int cellLength) {
    return rows == 0 ? 0 : cellLength / rows / UNIT * UNIT;
  }

  /** How many units these bytes touch. */
  public static int units(long bytes) {
    return Math.toIntExact((bytes + UNIT - 1) / UNIT);
  }
}
