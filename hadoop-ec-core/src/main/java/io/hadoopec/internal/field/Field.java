package io.hadoopec.internal.field;

/**
 * GF(2^w). An element is an int of w bits, addition is XOR, and 2 generates the non-zero elements.
 * The polynomials are part of the stored formats.
 */
public final class Field {
  /** Plain bits, for XOR codes. */
  public static final Field GF2 = new Field(1, 0x3);

  public static final Field GF16 = new Field(4, 0x13);
  public static final Field GF256 = new Field(8, 0x11D);

  /** Apart, so that only a JVM that uses them builds their tables. */
  private static final class Wide {
    static final Field W16 = new Field(16, 0x1100B);
    static final Field W32 = new Field(32, 0x100400007L);
  }

  private final int w;
  private final long polynomial;
  private final long order;

  /** Empty in GF(2^32), which computes with the polynomials themselves. */
  private final int[] logarithms;

  /** Two periods, so that a sum of two logarithms needs no reduction. */
  private final int[] powers;

  private Field(int w, long polynomial) {
    this.w = w;
    this.polynomial = polynomial;
    order = (1L << w) - 1;
    int size = w == Integer.SIZE ? 0 : 1 << w;
    logarithms = new int[size];
    powers = new int[2 * size];
    int element = 1;
    for (int exponent = 0; exponent < size - 1; exponent++) {
      logarithms[element] = exponent;
      powers[exponent] = element;
      powers[exponent + size - 1] = element;
      element <<= 1;
      if (element > order) {
        element ^= (int) polynomial;
      }
    }
  }

  /** The field whose elements are words of 8, 16 or 32 bits. */
  public static Field ofWords(int w) {
    return switch (w) {
      case 8 -> GF256;
      case 16 -> Wide.W16;
      case 32 -> Wide.W32;
      default -> throw new IllegalArgumentException("w must be 8, 16 or 32, but is " + w);
    };
  }

  /** The field of 2 to 8 bits, with the polynomial that Jerasure uses. */
  public static Field ofBits(int w) {
    return switch (w) {
      case 2 -> new Field(w, 0x7);
      case 3 -> new Field(w, 0xB);
      case 4 -> GF16;
      case 5 -> new Field(w, 0x25);
      case 6 -> new Field(w, 0x43);
      case 7 -> new Field(w, 0x89);
      case 8 -> GF256;
      default -> throw new IllegalArgumentException("w must be 2 to 8, but is " + w);
    };
  }

  /** The bits in an element. */
  public int w() {
    return w;
  }

  public boolean contains(int value) {
    return Integer.toUnsignedLong(value) <= order;
  }

  public int multiply(int left, int right) {
    if (left == 0 || right == 0) {
      return 0;
    }
    return w == Integer.SIZE
        ? multiplyPolynomials(left, right)
        : powers[logarithms[left] + logarithms[right]];
  }

  private int multiplyPolynomials(int left, int right) {
    long product = carrylessProduct(Integer.toUnsignedLong(left), right);
    while (product > order) {
      product = (product & order) ^ carrylessProduct(product >>> w, (int) polynomial);
    }
    return (int) product;
  }

  private static long carrylessProduct(long left, int right) {
    long product = 0;
    for (int bits = right; bits != 0; bits &= bits - 1) {
      product ^= left << Integer.numberOfTrailingZeros(bits);
    }
    return product;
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
    return w == Integer.SIZE
        ? invertPolynomial(element)
        : powers[(int) order - logarithms[element]];
  }

  /** Euclid's algorithm. Each remainder is the element times the factor that goes with it. */
  private int invertPolynomial(int element) {
    long remainder = Integer.toUnsignedLong(element);
    long factor = 1;
    long previousRemainder = polynomial;
    long previousFactor = 0;
    while (remainder != 1) {
      long nextRemainder = previousRemainder;
      long nextFactor = previousFactor;
      int zeros = Long.numberOfLeadingZeros(remainder);
      while (Long.numberOfLeadingZeros(nextRemainder) <= zeros) {
        int shift = zeros - Long.numberOfLeadingZeros(nextRemainder);
        nextRemainder ^= remainder << shift;
        nextFactor ^= factor << shift;
      }
      previousRemainder = remainder;
      previousFactor = factor;
      remainder = nextRemainder;
      factor = nextFactor;
    }
    return (int) factor;
  }

  /** Returns base^exponent, for a base other than zero. The exponent may be negative. */
  public int power(int base, int exponent) {
    int result = 1;
    int square = base;
    for (long bits = Math.floorMod((long) exponent, order); bits != 0; bits >>>= 1) {
      if ((bits & 1) != 0) {
        result = multiply(result, square);
      }
      square = multiply(square, square);
    }
    return result;
  }

  /** Returns 2^exponent. The exponent may be negative. */
  public int powerOfTwo(int exponent) {
    return w == Integer.SIZE ? power(2, exponent) : powers[Math.floorMod(exponent, (int) order)];
  }

  @Override
  public String toString() {
    return "GF(2^" + w + ")";
  }
}
