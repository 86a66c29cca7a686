package io.hadoopec.internal.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Chooses one equation for each target so that their union is smallest: section 4.1 of Khan, Burns,
 * Plank, Pierce and Huang, FAST 2012. It goes through their graph depth first. At each node it
 * drops the equations that cannot beat the best so far, and branches on the target with the fewest
 * left.
 *
 * <p>An equation is a set of priced symbols, and each target's equations lie end to end in an
 * array.
 */
final class EquationSearch {
  private static final int STEPS_PER_NODE = 64;
  private static final int STEPS_PER_SORTED = 24;

  private final Problem problem;
  private final int words;
  private final int targets;

  /** By depth and target, its equations that are still in play, and the longs that they fill. */
  private final long[][][] equations;

  private final int[][] lengths;

  /** By depth, the union of the equations that were chosen. */
  private final long[][] unions;

  private EquationSearch(Problem problem, List<long[]> choices) {
    this.problem = problem;
    words = words(problem);
    targets = choices.size();
    equations = new long[targets + 1][targets][0];
    lengths = new int[targets + 1][targets];
    unions = new long[targets + 1][words];
    for (int target = 0; target < targets; target++) {
      equations[0][target] = choices.get(target);
      lengths[0][target] = choices.get(target).length;
    }
  }

  /** The longs that {@link #amongAll} starts with. */
  static double size(Problem problem) {
    return Math.scalb((double) problem.decoding.size() * words(problem), problem.spare.size());
  }

  /** Searches an XOR code: a target's equations are its decoding one plus any of the spare ones. */
  static void amongAll(Problem problem) {
    int words = words(problem);
    List<long[]> choices = new ArrayList<>();
    for (int[] decoding : problem.decoding) {
      long[] sums = Arrays.copyOf(pack(problem, decoding), words << problem.spare.size());
      int filled = words;
      for (int[] equation : problem.spare) {
        long[] spare = pack(problem, equation);
        for (int at = 0; at < filled; at++) {
          sums[filled + at] = sums[at] ^ spare[at % words];
        }
        filled *= 2;
      }
      problem.spend(filled);
      choices.add(sums);
    }
    new EquationSearch(problem, choices).visit(0);
  }

  /** Searches among the plain plan's equations and the code's own that hold one lost symbol. */
  static void amongOwn(Problem problem) {
    int[][] own = problem.code.equations();
    int[] targets = problem.targets.stream().toArray();
    List<long[]> choices = new ArrayList<>();
    for (int j = 0; j < targets.length; j++) {
      List<int[]> usable = new ArrayList<>();
      usable.add(problem.decoding.get(j));
      for (int[] equation : own) {
        if (equation[targets[j]] != 0
            && problem.lost.stream().filter(symbol -> equation[symbol] != 0).count() == 1
            && !Arrays.equals(pack(problem, equation), pack(problem, usable.get(0)))) {
          usable.add(equation);
        }
      }
      choices.add(usable.stream().flatMapToLong(e -> Arrays.stream(pack(problem, e))).toArray());
    }
    EquationSearch search = new EquationSearch(problem, choices);
    search.offerAlternating(problem.code.geometry().m());
    search.visit(0);
  }

  /**
   * Tries the plans in which the targets take turns between two kinds of equation. Rotated RS
   * rebuilds a block best that way, and with many rows the search would not get there in time.
   */
  private void offerAlternating(int kinds) {
    for (int pair = 0; pair < kinds * kinds; pair++) {
      long[] union = new long[words];
      for (int target = 0; target < targets; target++) {
        long[] choices = equations[0][target];
        int kind = target % 2 == 0 ? pair / kinds : pair % kinds;
        for (int word = 0; word < words; word++) {
          union[word] |= choices[(kind * words + word) % choices.length];
        }
      }
      problem.offer(BitSet.valueOf(union));
    }
  }

  private static int words(Problem problem) {
    return problem.priced.length / Long.SIZE + 1;
  }

  private static long[] pack(Problem problem, int[] equation) {
    return Arrays.copyOf(problem.price(equation).toLongArray(), words(problem));
  }

  /** The open targets are the first {@code targets - depth} of this depth. */
  private void visit(int depth) {
    int last = targets - depth - 1;
    if (last < 0) {
      problem.offer(BitSet.valueOf(unions[depth]));
      return;
    }
    moveFewestTo(depth, last);
    long[] choices = equations[depth][last];
    for (long choice : cheapestFirst(unions[depth], choices, lengths[depth][last])) {
      if (choice >> Integer.SIZE >= problem.cost() || !problem.hasEffort()) {
        return;
      }
      for (int word = 0; word < words; word++) {
        unions[depth + 1][word] = unions[depth][word] | choices[(int) choice * words + word];
      }
      if (narrow(depth, last)) {
        visit(depth + 1);
      }
      if (Arrays.equals(unions[depth + 1], unions[depth])) {
        // This equation was free, so no other can be better.
        return;
      }
    }
  }

  /** The choices that can still win, each as the size of its union and then its index. */
  private long[] cheapestFirst(long[] union, long[] choices, int length) {
    long[] ranked = new long[length / words];
    int count = 0;
    for (int i = 0; i < ranked.length; i++) {
      long size = unionSize(union, choices, i * words);
      if (size < problem.cost()) {
        ranked[count++] = size << Integer.SIZE | i;
      }
    }
    Arrays.sort(ranked, 0, count);
    problem.spend(STEPS_PER_NODE + length + (long) STEPS_PER_SORTED * count);
    return Arrays.copyOf(ranked, count);
  }

  private void moveFewestTo(int depth, int last) {
    for (int target = 0; target < last; target++) {
      if (lengths[depth][target] < lengths[depth][last]) {
        long[] fewer = equations[depth][target];
        equations[depth][target] = equations[depth][last];
        equations[depth][last] = fewer;
        int length = lengths[depth][target];
        lengths[depth][target] = lengths[depth][last];
        lengths[depth][last] = length;
      }
    }
  }

  /** Hands the next depth the equations that can still win. False if a target has none. */
  private boolean narrow(int depth, int open) {
    for (int target = 0; target < open; target++) {
      int length = lengths[depth][target];
      if (equations[depth + 1][target].length < length) {
        equations[depth + 1][target] = new long[length];
      }
      problem.spend(length + 4L);
      lengths[depth + 1][target] =
          keep(equations[depth][target], length, unions[depth + 1], equations[depth + 1][target]);
      if (lengths[depth + 1][target] == 0) {
        return false;
      }
    }
    return true;
  }

  private int keep(long[] from, int length, long[] union, long[] into) {
    int limit = problem.cost();
    int kept = 0;
    if (words == 1) {
      // Nearly all the time goes here, and a branch would be mispredicted.
      long chosen = union[0];
      for (int at = 0; at < length; at++) {
        into[kept] = from[at];
        kept += (Long.bitCount(chosen | from[at]) - limit) >>> (Integer.SIZE - 1);
      }
      return kept;
    }
    for (int at = 0; at < length; at += words) {
      if (unionSize(union, from, at) < limit) {
        System.arraycopy(from, at, into, kept, words);
        kept += words;
      }
    }
    return kept;
  }

  private int unionSize(long[] union, long[] choices, int at) {
    int size = 0;
    for (int word = 0; word < words; word++) {
      size += Long.bitCount(union[word] | choices[at + word]);
    }
    return size;
  }
}
