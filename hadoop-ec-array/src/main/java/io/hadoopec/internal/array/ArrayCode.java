package io.hadoopec.internal.array;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.Solver;
import io.hadoopec.internal.codec.ShapeRange;
import io.hadoopec.internal.field.Field;
import io.hadoopec.internal.search.ReadPlanner;
import java.util.Arrays;
import java.util.Locale;

/**
 * The codes of Table 1 in Khan, Burns, Plank, Pierce and Huang, "Rethinking Erasure Codes for Cloud
 * File Systems", FAST 2012. Every code that comes from here is MDS, and its first parity block is
 * the XOR of the data. Other parameters get an {@link IllegalArgumentException} with the range.
 */
public enum ArrayCode {
  EVENODD(2, 2, RowRule.PRIME_FROM_K),
  RDP(2, 2, RowRule.PRIME_ABOVE_K),
  BLAUM_ROTH(2, 2, RowRule.PRIME_ABOVE_K),
  LIBERATION(2, 2, RowRule.PRIME),
  LIBER8TION(2, 2, RowRule.EIGHT),
  STAR(3, 3, RowRule.PRIME_FROM_K),
  GEN_RDP(3, 3, RowRule.PRIME_ABOVE_K),
  CAUCHY_RS(2, 3, RowRule.FIELD),
  ROTATED_RS(2, 3, RowRule.ANY);

  private final int minM;
  private final int maxM;
  private final RowRule rule;

  ArrayCode(int minM, int maxM, RowRule rule) {
    this.minM = minM;
    this.maxM = maxM;
    this.rule = rule;
  }

  /** The code with this {@link #label}. */
  public static ArrayCode named(String label) {
    for (ArrayCode code : values()) {
      if (code.label().equals(label)) {
        return code;
      }
    }
    throw new IllegalArgumentException(
        "There is no code "
            + label
            + ". Use one of "
            + String.join(", ", Arrays.stream(values()).map(ArrayCode::label).toList())
            + ", or less.");
  }

  /** Such as {@code gen-rdp}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public ShapeRange shapes() {
    return this == LIBER8TION
        ? new ShapeRange(Byte.SIZE, minM, maxM)
        : ShapeRange.withParities(minM, maxM);
  }

  /** The r of this code's row codec. */
  public int usualRows(int k, int m) {
    shapes().check(label(), k, m);
    return rule.usual(k, m);
  }

  /** The w of this code's row codec. */
  public int usualWidth() {
    return this == ROTATED_RS ? Byte.SIZE : 1;
  }

  /** The code with the r and w of the row codec. */
  public Code code(int k, int m) {
    return code(k, m, usualRows(k, m), usualWidth());
  }

  /** The code with r rows of w-bit words. */
  public Code code(int k, int m, int r, int w) {
    shapes().check(label(), k, m);
    if (!rule.allows(k, m, r)) {
      throw refusal("cannot have r = " + r + " at " + k + "+" + m + ". It needs " + rule.text());
    }
    Geometry geometry = new Geometry(k, m, r, field(w));
    return switch (this) {
      case EVENODD, STAR -> Diagonals.evenOdd(geometry);
      case RDP, GEN_RDP -> Diagonals.rdp(geometry);
      case BLAUM_ROTH -> MinimumDensity.blaumRoth(geometry);
      case LIBERATION -> MinimumDensity.liberation(geometry);
      case LIBER8TION -> MinimumDensity.liber8tion(geometry);
      case CAUCHY_RS -> CauchyBits.code(geometry);
      case ROTATED_RS -> verified(RotatedRs.code(geometry));
    };
  }

  /** A planner for a code that {@link #code} returned, with any plans that were made for it. */
  public ReadPlanner planner(Code code) {
    return new ReadPlanner(code, StoredRebuilds.of(this, code.geometry()));
  }

  private Field field(int w) {
    if (this != ROTATED_RS) {
      if (w != 1) {
        throw refusal("is an XOR code, so w is 1 and not " + w);
      }
      return Field.GF2;
    }
    return switch (w) {
      case 4 -> Field.GF16;
      case 8, 16 -> Field.ofWords(w);
      default -> throw refusal("cannot have w = " + w + ". It needs w = 4, 8 or 16");
    };
  }

  private Code verified(Code code) {
    Geometry geometry = code.geometry();
    if (!Solver.isMds(code)) {
      throw refusal(
          String.format(
              Locale.ROOT,
              "does not survive every loss of %d blocks with k = %d, r = %d and w = %d. Use a"
                  + " larger w, or an r that is a power of two",
              geometry.m(),
              geometry.k(),
              geometry.r(),
              geometry.field().w()));
    }
    return code;
  }

  private IllegalArgumentException refusal(String fault) {
    return new IllegalArgumentException("The code " + label() + " " + fault + ".");
  }
}
