package io.hadoopec.internal.array;

import java.util.stream.IntStream;

/** The numbers of rows for which a code is defined. */
enum RowRule {
  PRIME_FROM_K("r + 1 is an odd prime, k <= r + 1 and r <= 18"),
  PRIME_ABOVE_K("r + 1 is an odd prime and k <= r <= 18"),
  PRIME("r is an odd prime and k <= r <= 19"),
  EIGHT("r = 8"),
  FIELD("k + m <= 2^r and r <= 8"),
  ANY("1 <= r <= 48");

  /** The search keeps a bit for each of an XOR code's m·r equations in one long. */
  private static final int MAX_PRIME = 19;

  private static final int MAX_ROWS = 48;

  /** The r of Rotated RS and Cauchy RS in their paper's figures. It suits every k. */
  private static final int USUAL_ROWS = 4;

  private final String text;

  RowRule(String text) {
    this.text = text;
  }

  String text() {
    return text;
  }

  boolean allows(int k, int m, int r) {
    return switch (this) {
      case PRIME_FROM_K -> isOddPrime(r + 1, k);
      case PRIME_ABOVE_K -> isOddPrime(r + 1, k + 1);
      case PRIME -> isOddPrime(r, k);
      case EIGHT -> r == Byte.SIZE;
      case FIELD -> r >= 1 && r <= Byte.SIZE && k + m <= 1 << r;
      case ANY -> r >= 1 && r <= MAX_ROWS;
    };
  }

  /** The r of the code's row codec, which is part of its format: 4, or else the least allowed. */
  int usual(int k, int m) {
    int least = this == FIELD || this == ANY ? USUAL_ROWS : 1;
    return IntStream.rangeClosed(least, MAX_ROWS)
        .filter(r -> allows(k, m, r))
        .findFirst()
        .orElseThrow();
  }

  private static boolean isOddPrime(int p, int least) {
    return p >= Math.max(3, least)
        && p <= MAX_PRIME
        && IntStream.range(2, p).noneMatch(divisor -> p % divisor == 0);
  }
}
