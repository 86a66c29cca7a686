package io.hadoopec.sd;

import io.hadoopec.internal.field.Field;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * The equations of a candidate SD code over GF(2^w). With b[j][i] the symbol in row j of block i:
 *
 * <ul>
 *   <li>Row equation x, for x below m and in each row j, sums 2^(x·i)·b[j][i] over i.
 *   <li>Global equation x, for x below s, sums u[x]^j·v[x]^i·b[j][i] over i and j.
 * </ul>
 *
 * <p>The paper's equations are those with v[x] = a[m+x] and u[x] = a[m+x]^n. Most choices are not
 * SD, the main construction in GF(2^8) among them. The polynomials are 0x11D, 0x1100B and
 * 0x100400007.
 *
 * @param w 8, 16 or 32
 * @param u for each global equation, the factor from one row to the next
 * @param v for each global equation, the factor from one block to the next
 */
public record SdConstruction(SdShape shape, int w, List<Integer> u, List<Integer> v) {
  /** Throws {@link IllegalArgumentException} unless u and v each have s non-zero elements. */
  public SdConstruction {
    Field field = Field.ofWords(w);
    u = List.copyOf(u);
    v = List.copyOf(v);
    for (List<Integer> factors : List.of(u, v)) {
      if (factors.size() != shape.s()
          || !factors.stream().allMatch(factor -> factor != 0 && field.contains(factor))) {
        throw new IllegalArgumentException(
            factors + " are not s = " + shape.s() + " non-zero elements of " + field);
      }
    }
  }

  /** The paper's main construction, a[x] = 2^x. */
  public static SdConstruction main(SdShape shape, int w) {
    IntStream exponents = IntStream.range(shape.m(), shape.m() + shape.s());
    return ofCoefficients(shape, w, exponents.map(Field.ofWords(w)::powerOfTwo).boxed().toList());
  }

  /**
   * Blaum and Plank's construction, whose global coefficients are 2^(m·i) and 2^-(j·n+i). It is SD
   * for s = 2 if n·r is below 2^w. For s = 1 it has the first equation alone, and is always SD.
   *
   * @throws IllegalArgumentException if s is above 2
   */
  public static SdConstruction blaumPlank(SdShape shape, int w) {
    if (shape.s() > 2) {
      throw new IllegalArgumentException("Blaum-Plank needs s of 1 or 2, but s is " + shape.s());
    }
    Field field = Field.ofWords(w);
    List<Integer> u = List.of(1, field.powerOfTwo(-shape.n()));
    List<Integer> v = List.of(field.powerOfTwo(shape.m()), field.powerOfTwo(-1));
    return new SdConstruction(shape, w, u.subList(0, shape.s()), v.subList(0, shape.s()));
  }

  /**
   * The paper's Monte Carlo search: draws a[m] to a[m+s-1] at random until the code is SD. The same
   * arguments give the same result.
   *
   * @return empty if none of the attempts is SD
   * @throws IllegalArgumentException if the shape is too large for {@link #isSd}
   */
  public static Optional<SdConstruction> search(SdShape shape, int w, long seed, int attempts) {
    Field field = Field.ofWords(w);
    Random random = new Random(seed);
    for (int attempt = 0; attempt < attempts; attempt++) {
      IntStream elements =
          IntStream.generate(() -> random.nextInt() >>> (Integer.SIZE - field.w()));
      List<Integer> a = elements.filter(value -> value != 0).limit(shape.s()).boxed().toList();
      SdConstruction candidate = ofCoefficients(shape, w, a);
      if (new SdVerifier(candidate).isSd()) {
        return Optional.of(candidate);
      }
    }
    return Optional.empty();
  }

  /** The paper's equations, from a[m] to a[m+s-1]. */
  static SdConstruction ofCoefficients(SdShape shape, int w, List<Integer> a) {
    Field field = Field.ofWords(w);
    return new SdConstruction(shape, w, a.stream().map(v -> field.power(v, shape.n())).toList(), a);
  }

  /**
   * Whether every pattern of m blocks and s symbols decodes. What {@link SdCode#of(int, int, int,
   * int, io.hadoopec.GlobalParity)} takes from a theorem or its table is known at once. Anything
   * else is verified by enumeration, which may take a minute.
   *
   * @throws IllegalArgumentException at once, if the enumeration would take longer
   */
  public boolean isSd() {
    return Catalog.knows(this) || new SdVerifier(this).isSd();
  }

  /**
   * Counts, by enumeration, the patterns of m blocks and s symbols that do not decode.
   *
   * @throws IllegalArgumentException at once, if that would take more than about a minute
   */
  public long countUndecodable() {
    return new SdVerifier(this).countUndecodable();
  }

  Field field() {
    return Field.ofWords(w);
  }
}
