package io.hadoopec.internal.entangle.lattice;

import java.util.List;

/**
 * AE(alpha, s, p), by Tables I and II of Estrada-Galiñanes et al., "Alpha Entanglement Codes".
 *
 * <p>Data blocks count from 1. A <em>lane</em> is the data (0) or one class of strands: horizontal
 * (1), right-handed (2) or left-handed (3). In each class, the parity that leaves data block i is
 * that block XOR the parity that left {@link #previous}. A strand starts from zeros.
 */
public record Lattice(int alpha, int s, int p) {
  public static final int DATA = 0;
  public static final int HORIZONTAL = 1;
  public static final int RIGHT = 2;
  public static final int LEFT = 3;
  public static final int MAX_STRANDS = 1000;

  private static final List<String> LANES = List.of("DATA", "H", "RH", "LH");

  public Lattice {
    if (alpha < 1 || alpha > LEFT) {
      throw new IllegalArgumentException("Alpha must be 1, 2 or 3, not " + alpha + ".");
    }
    if (alpha == 1 && (s != 1 || p != 0)) {
      throw new IllegalArgumentException("Alpha 1 is one chain, so s must be 1 and p must be 0.");
    }
    if (alpha > 1 && (s < 1 || p < s || p > MAX_STRANDS)) {
      throw new IllegalArgumentException(
          "Alpha "
              + alpha
              + " needs 1 <= s <= p <= "
              + MAX_STRANDS
              + ", not s="
              + s
              + " and p="
              + p
              + ".");
    }
  }

  public static String laneName(int lane) {
    return LANES.get(lane);
  }

  public int lanes() {
    return alpha + 1;
  }

  /** Table I: the data block before i on its strand. Below 1 if the strand starts at i. */
  public int previous(int lane, int i) {
    return switch (lane) {
      case RIGHT -> isTop(i) ? i - s * p + (s * s - 1) : i - (s + 1);
      case LEFT -> isBottom(i) ? i - s * p + (s - 1) * (s - 1) : i - (s - 1);
      default -> i - s;
    };
  }

  /** Table II: the data block after i on its strand. */
  public int next(int lane, int i) {
    return switch (lane) {
      case RIGHT -> isBottom(i) ? i + s * p - (s * s - 1) : i + s + 1;
      case LEFT -> isTop(i) ? i + s * p - (s - 1) * (s - 1) : i + s - 1;
      default -> i + s;
    };
  }

  public int strands(int lane) {
    return lane == HORIZONTAL ? s : p;
  }

  /** Which strand of this class, counted from 0, passes through data block i. */
  public int strand(int lane, int i) {
    int row = (i - 1) % s;
    int column = (i - 1) / s;
    return switch (lane) {
      case RIGHT -> Math.floorMod(column - row, p);
      case LEFT -> (column + row) % p;
      default -> row;
    };
  }

  /** Such as {@code RH3}. */
  public String strandName(int lane, int i) {
    return laneName(lane) + (strand(lane, i) + 1);
  }

  private boolean isTop(int i) {
    return (i - 1) % s == 0;
  }

  private boolean isBottom(int i) {
    return i % s == 0;
  }

  @Override
  public String toString() {
    return alpha == 1 ? "AE(1)" : "AE(" + alpha + "," + s + "," + p + ")";
  }
}
