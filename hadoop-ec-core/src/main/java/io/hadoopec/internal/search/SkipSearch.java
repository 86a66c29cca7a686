package io.hadoopec.internal.search;

import java.util.Arrays;
import java.util.BitSet;

/**
 * Finds the same optimum as {@link EquationSearch} for an XOR code, from the other side: it chooses
 * the most symbols to skip. That is far faster when there are few spare equations for each target.
 *
 * <p>Skipping a symbol uses up one spare equation, which eliminates it from all others. In {@link
 * Problem#columns} a symbol that has become zero is skipped for nothing, and one that is in no
 * spare equation has to be read. Symbols that are in the same spare equations are rivals: only
 * those that also agree in the decoding equations can be skipped together. That gives the bound.
 */
final class SkipSearch {
  /** About the steps that sorting costs for each column. */
  private static final int STEPS_PER_COLUMN = 16;

  private final Problem problem;
  private final long[] original;
  private final int targets;

  /** By depth: the columns still open, their groups of rivals, and the column that was skipped. */
  private final long[][] columns;

  private final long[][] groups;
  private final long[] skipped;

  private SkipSearch(Problem problem) {
    this.problem = problem;
    original = problem.columns();
    targets = problem.decoding.size();
    columns = new long[problem.spare.size() + 1][original.length];
    groups = new long[columns.length][original.length];
    skipped = new long[columns.length];
  }

  static void run(Problem problem) {
    SkipSearch search = new SkipSearch(problem);
    System.arraycopy(search.original, 0, search.columns[0], 0, search.original.length);
    search.visit(0, search.original.length, search.original.length);
  }

  /** {@code cost} counts the symbols that are not yet known to be skipped. */
  private void visit(int depth, int count, int cost) {
    long[] open = columns[depth];
    Arrays.sort(open, 0, count);
    problem.spend((long) STEPS_PER_COLUMN * count);
    int first = 0;
    int left = cost;
    for (; first < count && open[first] >>> targets == 0; first++) {
      left -= open[first] == 0 ? 1 : 0;
    }
    if (left < problem.cost()) {
      offer(depth);
    }
    int groupCount = group(open, first, count, groups[depth]);
    int bound = left;
    for (int i = 0; i < groupCount; i++) {
      bound -= gain(groups[depth][i]);
    }
    if (bound < problem.cost()) {
      Arrays.sort(groups[depth], 0, groupCount);
    }
    for (int i = groupCount - 1; bound < problem.cost() && i >= 0; i--) {
      branch(depth, i, left, bound);
      bound += gain(groups[depth][i]);
    }
  }

  /** Packs each run of rivals as the most of them that agree, their start and their end. */
  private int group(long[] sorted, int first, int count, long[] into) {
    int groupCount = 0;
    for (int start = first, end; start < count; start = end) {
      int most = 1;
      int run = 1;
      for (end = start + 1; end < count && (sorted[end] ^ sorted[start]) >>> targets == 0; end++) {
        run = sorted[end] == sorted[end - 1] ? run + 1 : 1;
        most = Math.max(most, run);
      }
      into[groupCount++] = ((long) most << Character.SIZE | start) << Character.SIZE | end;
    }
    return groupCount;
  }

  private static int gain(long group) {
    return (int) (group >>> Integer.SIZE);
  }

  private static int start(long group) {
    return (char) (group >>> Character.SIZE);
  }

  private static int end(long group) {
    return (char) group;
  }

  /** Skips each of a group's values in turn. Only the groups before it stay open. */
  private void branch(int depth, int index, int cost, int bound) {
    long[] open = columns[depth];
    long group = groups[depth][index];
    for (int at = start(group), same; at < end(group) && problem.hasEffort(); at += same) {
      same = 1;
      while (at + same < end(group) && open[at + same] == open[at]) {
        same++;
      }
      if (bound + gain(group) - same < problem.cost()) {
        skipped[depth] = open[at];
        int count = 0;
        for (int other = 0; other < index; other++) {
          for (int i = start(groups[depth][other]); i < end(groups[depth][other]); i++) {
            columns[depth + 1][count++] = eliminate(open[i], open[at]);
          }
        }
        visit(depth + 1, count, cost - same);
      }
    }
  }

  /** Uses the pivot's highest spare equation. XOR lowers the column just if it has that bit. */
  private static long eliminate(long column, long pivot) {
    return Math.min(column, column ^ pivot);
  }

  private void offer(int depth) {
    BitSet reads = new BitSet();
    for (int i = 0; i < original.length; i++) {
      long column = original[i];
      for (int step = 0; step < depth; step++) {
        column = eliminate(column, skipped[step]);
      }
      reads.set(i, column != 0);
    }
    problem.offer(reads);
  }
}
