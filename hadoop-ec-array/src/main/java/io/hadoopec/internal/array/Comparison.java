package io.hadoopec.internal.array;

import io.hadoopec.internal.code.Code;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All the codes at one k and m, as in Figures 10 and 12 of Khan and others, FAST 2012.
 *
 * @param plain the degraded reads of Reed-Solomon, or of any of these codes by its P block alone
 * @param entries from the cheapest rebuild to the dearest
 */
public record Comparison(int k, int m, Order order, List<Double> plain, List<Entry> entries) {
  public static final int MAX_LENGTH = 64;

  /** The paper's Rotated RS, in a field in which it is MDS at every k. */
  private static final int PAPER_ROWS = 6;

  private static final int PAPER_WIDTH = 16;

  /**
   * A code has thousands of degraded reads, which together get the effort of this many rebuilds.
   */
  private static final int REBUILDS_OF_EFFORT = 16;

  /**
   * One code.
   *
   * @param penalties null for the further sizes of Cauchy RS
   */
  public record Entry(
      ArrayCode code, int r, Survey.Rebuilds rebuilds, Survey.@Nullable Penalties penalties) {
    /** Such as {@code rdp r=6}. */
    public String name() {
      return code.label() + " r=" + r;
    }
  }

  /**
   * Surveys each code with the r of its row codec, and also with those that the paper tests.
   *
   * @param maxLength the longest degraded read, in symbols
   * @param effort for the search of one rebuild
   */
  public static Comparison of(int k, int m, Order order, int maxLength, long effort) {
    Code rotated = ArrayCode.ROTATED_RS.code(k, m);
    if (maxLength < 1 || maxLength > MAX_LENGTH) {
      throw new IllegalArgumentException("Compare reads of 1 to " + MAX_LENGTH + " symbols.");
    }
    List<Entry> entries = new ArrayList<>();
    for (ArrayCode family : ArrayCode.values()) {
      for (Code code : family.shapes().allows(k, m) ? sizes(family, k, m) : List.<Code>of()) {
        int r = code.geometry().r();
        Survey survey = new Survey(family, code);
        Survey.Penalties penalties =
            family == ArrayCode.CAUCHY_RS && r != family.usualRows(k, m)
                ? null
                : survey.penalties(order, maxLength, REBUILDS_OF_EFFORT * effort);
        entries.add(new Entry(family, r, survey.rebuilds(effort), penalties));
      }
    }
    entries.sort(Comparator.comparingDouble(entry -> entry.rebuilds().allShare()));
    Survey.Penalties plain =
        new Survey(ArrayCode.ROTATED_RS, rotated).penalties(order, maxLength, Survey.PLAIN);
    return new Comparison(k, m, order, plain.extraShares(), List.copyOf(entries));
  }

  private static List<Code> sizes(ArrayCode family, int k, int m) {
    return switch (family) {
      case ROTATED_RS -> List.of(family.code(k, m), family.code(k, m, PAPER_ROWS, PAPER_WIDTH));
      case CAUCHY_RS ->
          IntStream.rangeClosed(3, Byte.SIZE)
              .filter(r -> RowRule.FIELD.allows(k, m, r))
              .mapToObj(r -> family.code(k, m, r, 1))
              .toList();
      default -> List.of(family.code(k, m));
    };
  }
}
