package io.hadoopec.internal.plan;

import io.hadoopec.internal.code.Code;
import java.util.Arrays;

/** The question that a {@link Plan} answers: these blocks, from those. Immutable. */
public final class Request {
  private final Code code;
  private final int sourceSet;
  private final int[] wanted;

  /**
   * Creates a request.
   *
   * @param sourceSet has bit i set if block i is to be read
   * @param wanted blocks in any order
   */
  public Request(Code code, int sourceSet, int[] wanted) {
    this.code = code;
    this.sourceSet = sourceSet;
    this.wanted = wanted.clone();
  }

  /** All parity, from the data. */
  public static Request encoding(Code code) {
    int k = code.geometry().k();
    int[] parity = new int[code.geometry().m()];
    Arrays.setAll(parity, j -> k + j);
    return new Request(code, (1 << k) - 1, parity);
  }

  /** Compares with another request for the same code, without having to create it. */
  public boolean matches(int otherSourceSet, int[] otherWanted) {
    return sourceSet == otherSourceSet && Arrays.equals(wanted, otherWanted);
  }

  Code code() {
    return code;
  }

  int[] sources() {
    int[] sources = new int[Integer.bitCount(sourceSet)];
    for (int i = 0, left = sourceSet; left != 0; i++, left &= left - 1) {
      sources[i] = Integer.numberOfTrailingZeros(left);
    }
    return sources;
  }

  int[] wanted() {
    return wanted.clone();
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Request that
        && code.equals(that.code)
        && matches(that.sourceSet, that.wanted);
  }

  @Override
  public int hashCode() {
    return (code.hashCode() * 31 + sourceSet) * 31 + Arrays.hashCode(wanted);
  }
}
