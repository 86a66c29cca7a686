package io.hadoopec.internal.program;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.Solver;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.field.Field;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The programs of a code in which each symbol is a run of bytes of its own. */
public final class RowPrograms {
  private RowPrograms() {}

  /**
   * Computes the wanted symbols from as few of the known ones as it takes, the lowest first. It
   * applies the solution of the equations, or runs their elimination if that costs less.
   */
  public static Program decoding(Code code, BitSet known, BitSet wanted)
      throws UndecodableException {
    Geometry geometry = code.geometry();
    BitSet unknown = (BitSet) known.clone();
    unknown.flip(0, geometry.symbols());
    List<int[]> equations = Solver.reduce(code, wanted, unknown, new BitSet()).decoding();
    int[] outputs = wanted.stream().toArray();
    Map<Integer, BitSet> terms = new LinkedHashMap<>();
    for (int j = 0; j < outputs.length; j++) {
      int[] equation = equations.get(j);
      BitSet inputs = new BitSet();
      known.stream().filter(symbol -> equation[symbol] != 0).forEach(inputs::set);
      terms.put(outputs[j], inputs);
    }
    Program.Builder steps = new Program.Builder(geometry.field(), geometry.symbols());
    if (geometry.field().equals(Field.GF2)) {
      SharedSums.addTo(steps, terms);
    } else {
      addProducts(steps, outputs, terms, equations);
    }
    Program direct = steps.build();
    // No equation ties these symbols to each other, so both programs are the same linear map.
    BitSet used = new BitSet();
    terms.values().forEach(used::or);
    Program eliminating = SparseElimination.program(code, used, wanted);
    return eliminating.cost() < direct.cost() ? eliminating : direct;
  }

  /** Outputs that have the same inputs share a step, and so one pass over them. */
  private static void addProducts(
      Program.Builder steps, int[] outputs, Map<Integer, BitSet> terms, List<int[]> equations) {
    Map<BitSet, List<Integer>> groups = new LinkedHashMap<>();
    int index = 0;
    for (BitSet inputs : terms.values()) {
      groups.computeIfAbsent(inputs, unused -> new ArrayList<>()).add(index++);
    }
    groups.forEach(
        (inputs, group) ->
            steps.add(
                inputs.stream().toArray(),
                group.stream().mapToInt(j -> outputs[j]).toArray(),
                group.stream()
                    .map(j -> inputs.stream().map(input -> equations.get(j)[input]).toArray())
                    .toArray(int[][]::new)));
  }
}
