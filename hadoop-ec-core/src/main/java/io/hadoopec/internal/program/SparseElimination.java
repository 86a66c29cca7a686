package io.hadoopec.internal.program;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.field.Field;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Decodes by Gaussian elimination on the data itself. A row code's equations are sparse, and their
 * solution is dense, so running the elimination can take far fewer products than the solution.
 *
 * <p>Equations over the same symbols form a group, whose sums share one step. The group with the
 * fewest unknowns to spare goes next. If it has none to spare, it gives its unknowns at once.
 * Otherwise its known terms are summed into temporaries, its pivots are taken out of the other
 * groups, and it waits for the back substitution. An unknown that never becomes a pivot counts as
 * zero, which cannot change a symbol that the equations determine.
 */
final class SparseElimination {
  /** By column, the coefficient. That of the pivot is 1. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Pivot(int column, int[] equation) {}

  private final Field field;
  private final Program.Builder steps;
  private final List<List<int[]>> groups;
  private final Deque<List<Pivot>> waiting = new ArrayDeque<>();

  /** By column. The symbols come first, and then at most one temporary for each equation. */
  private final int[] slots;

  /** The columns whose values the steps so far leave in their slots. */
  private final BitSet known;

  private int columns;

  private SparseElimination(Code code, BitSet given, BitSet wanted) {
    field = code.geometry().field();
    columns = code.geometry().symbols();
    steps = new Program.Builder(field, columns);
    known = (BitSet) given.clone();
    int[][] equations = code.equations();
    slots = new int[columns + equations.length];
    Arrays.setAll(slots, at -> given.get(at) || wanted.get(at) ? at : steps.temporary());
    Map<BitSet, List<int[]>> bySupport = new LinkedHashMap<>();
    for (int[] equation : equations) {
      bySupport
          .computeIfAbsent(support(List.of(equation)), unused -> new ArrayList<>())
          .add(Arrays.copyOf(equation, slots.length));
    }
    groups = new ArrayList<>(bySupport.values());
  }

  /** The given symbols must determine the wanted ones. */
  static Program program(Code code, BitSet given, BitSet wanted) {
    return new SparseElimination(code, given, wanted).program();
  }

  private Program program() {
    while (!groups.isEmpty()) {
      List<int[]> group =
          Collections.min(
              groups, Comparator.comparingInt(one -> unknowns(one).cardinality() - one.size()));
      groups.remove(group);
      boolean isOpen = !unknowns(group).isEmpty();
      if (isOpen) {
        settle(reduce(group));
      }
    }
    waiting.forEach(this::solve);
    return steps.build();
  }

  /** Leaves each pivot in one equation of the group. Those with no unknown left are dropped. */
  private List<Pivot> reduce(List<int[]> group) {
    List<Pivot> pivots = new ArrayList<>();
    for (int[] equation : group) {
      unknowns(List.of(equation)).stream()
          .boxed()
          .min(Comparator.comparingLong(this::usesElsewhere))
          .ifPresent(
              column -> {
                int inverse = field.inverse(equation[column]);
                Arrays.setAll(equation, at -> field.multiply(inverse, equation[at]));
                pivots.add(new Pivot(column, equation));
                takeOut(new Pivot(column, equation), group);
              });
    }
    return pivots;
  }

  private long usesElsewhere(int column) {
    return groups.stream().flatMap(List::stream).filter(other -> other[column] != 0).count();
  }

  private void takeOut(Pivot pivot, List<int[]> equations) {
    for (int[] other : equations) {
      int factor = other == pivot.equation ? 0 : other[pivot.column];
      for (int at = 0; factor != 0 && at < columns; at++) {
        other[at] ^= field.multiply(factor, pivot.equation[at]);
      }
    }
  }

  private void settle(List<Pivot> pivots) {
    List<int[]> equations = pivots.stream().map(Pivot::equation).toList();
    if (unknowns(equations).cardinality() == pivots.size()) {
      solve(pivots);
      return;
    }
    int[] inputs = inputs(equations);
    if (inputs.length > pivots.size()) {
      int[] sums = IntStream.range(columns, columns + pivots.size()).toArray();
      columns += sums.length;
      sum(equations, sums);
      for (int j = 0; j < sums.length; j++) {
        for (int input : inputs) {
          equations.get(j)[input] = 0;
        }
        equations.get(j)[sums[j]] = 1;
      }
    }
    pivots.forEach(pivot -> groups.forEach(group -> takeOut(pivot, group)));
    waiting.push(pivots);
  }

  private void solve(List<Pivot> pivots) {
    sum(
        pivots.stream().map(Pivot::equation).toList(),
        pivots.stream().mapToInt(Pivot::column).toArray());
  }

  /** Adds the step that sets each of these columns to the known terms of its equation. */
  private void sum(List<int[]> equations, int[] outputs) {
    int[] inputs = inputs(equations);
    if (inputs.length == 0) {
      Arrays.stream(outputs).forEach(output -> steps.xor(slots[output], steps.zero()));
    } else {
      steps.add(
          Arrays.stream(inputs).map(column -> slots[column]).toArray(),
          Arrays.stream(outputs).map(column -> slots[column]).toArray(),
          equations.stream()
              .map(equation -> Arrays.stream(inputs).map(column -> equation[column]).toArray())
              .toArray(int[][]::new));
    }
    Arrays.stream(outputs).forEach(known::set);
  }

  private int[] inputs(List<int[]> equations) {
    return support(equations).stream().filter(known::get).toArray();
  }

  private BitSet unknowns(List<int[]> equations) {
    BitSet unknowns = support(equations);
    unknowns.andNot(known);
    return unknowns;
  }

  private static BitSet support(List<int[]> equations) {
    BitSet support = new BitSet();
    for (int[] equation : equations) {
      for (int column = 0; column < equation.length; column++) {
        if (equation[column] != 0) {
          support.set(column);
        }
      }
    }
    return support;
  }
}
