package io.hadoopec.stair;

import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.SectorLayout;
import io.hadoopec.internal.program.Program;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Standard encoding, from the paper's section 5.3: each parity symbol straight from the data that
 * it depends on. Property 1 of section 5.2 says which that is, so the cost is known without solving
 * for any coefficient.
 */
final class Standard {
  private final SectorLayout layout;
  private final Geometry geometry;
  private final BitSet parity;

  /** The parity symbols in each block. Blocks that agree share a tread of the stair. */
  private final int[] heights;

  /** The parity symbols in each row. Rows that agree share a riser. */
  private final int[] widths;

  Standard(SectorLayout layout) {
    this.layout = layout;
    geometry = layout.geometry();
    parity = layout.parity();
    heights = new int[geometry.n()];
    widths = new int[geometry.r()];
    for (int symbol : parity.get(0, geometry.symbols()).stream().toArray()) {
      heights[symbol / geometry.r()]++;
      widths[symbol % geometry.r()]++;
    }
  }

  /** The data that a parity symbol depends on, row by row. */
  private int[] sources(int symbol) {
    boolean isOutside = symbol >= geometry.symbols();
    int block = symbol / geometry.r();
    int row = symbol % geometry.r();
    int[] blocks =
        IntStream.range(0, geometry.k())
            .filter(other -> isOutside || other == block || heights[other] < heights[block])
            .toArray();
    int[] sources =
        IntStream.range(0, geometry.r())
            .filter(other -> isOutside || other == row || widths[other] < widths[row])
            .flatMap(other -> Arrays.stream(blocks).map(source -> geometry.symbol(source, other)))
            .filter(source -> !parity.get(source))
            .toArray();
    // A step needs an input. A symbol that depends on nothing is zero times the first.
    return sources.length > 0 ? sources : new int[] {0};
  }

  long multiplyXors() {
    return parity.stream().mapToLong(symbol -> sources(symbol).length).sum();
  }

  /** Takes its coefficients from another encoding. Symbols with the same sources share a step. */
  Program encoding(Program other) {
    Map<IntBuffer, List<Integer>> bySources = new LinkedHashMap<>();
    int[][] sources = new int[layout.symbols()][];
    int[][] coefficients = new int[layout.symbols()][];
    int[] targets = parity.stream().toArray();
    for (int target : targets) {
      sources[target] = sources(target);
      coefficients[target] = new int[sources[target].length];
      bySources
          .computeIfAbsent(IntBuffer.wrap(sources[target]), unused -> new ArrayList<>())
          .add(target);
    }
    int[] filled = new int[layout.symbols()];
    for (int source : dataByRow()) {
      int[] response = other.responseTo(source);
      for (int target : targets) {
        if (filled[target] < sources[target].length && sources[target][filled[target]] == source) {
          coefficients[target][filled[target]++] = response[target];
        }
      }
    }
    Program.Builder steps = new Program.Builder(geometry.field(), layout.symbols());
    bySources.forEach(
        (inputs, outputs) ->
            steps.add(
                inputs.array(),
                outputs.stream().mapToInt(Integer::intValue).toArray(),
                outputs.stream().map(target -> coefficients[target]).toArray(int[][]::new)));
    return steps.build();
  }

  private int[] dataByRow() {
    return IntStream.range(0, geometry.k() * geometry.r())
        .map(i -> geometry.symbol(i % geometry.k(), i / geometry.k()))
        .filter(symbol -> !parity.get(symbol))
        .toArray();
  }
}
