package io.hadoopec.internal.field;

/**
 * GF(2^w). An element is an int below 2^w, addition is XOR, and 2 generates the non-zero elements.
 * The polynomials are part of the stored formats.
 */
public final class Field {
  /** Plain bits, for XOR codes. */
  public static final Field GF2 = new Field(1, 0x3);

  public static final Field GF16 = new Field(4, 0x13);
  public static final Field GF256 = new Field(8, 0x11D);

  private final int w;
  private final int order;
  private final int[] logarithms;

  /** Two periods, so that a sum of two logarithms needs no reduction. */
  private final int[] powers;

  private Field(int w, int polynomial) {
    this.w = w;
    order = (1 << w) - 1;
    logarithms = new int[order + 1];
    powers = new int[2 * order];
    int element = 1;
    for (int exponent = 0; exponent < order; exponent++) {
      logarithms[element] = exponent;
      powers[exponent] = element;
      powers[exponent + order] = element;
      element <<= 1;
      if (element > order) {
        element ^= polynomial;
      }
    }
  }

  /** The bits in an element. */
  public int w() {
    return w;
  }

  public boolean contains(int value) {
    return value >= 0 && value <= order;
  }

  public int multiply(int left, int right) {
    return left == 0 || right == 0 ? 0 : powers[logarithms[left] + logarithms[right]];
  }

  /**
   * Returns 1 / element.
   *
   * @throws ArithmeticException for zero
   */
  public int inverse(int element) {
    if (element == 0) {
      throw new ArithmeticException("0 has no inverse in " + this);
    }
    return powers[order - logarithms[element]];
  }

  /** Returns 2^exponent. The exponent may be negative. */
  public int powerOfTwo(int exponent) {
    return powers[Math.floorMod(exponent, order)];
  }

  @Override
  public String toString() {
    return "GF(2^" + w + ")";
  }
}
