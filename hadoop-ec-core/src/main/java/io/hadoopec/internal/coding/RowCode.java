package io.hadoopec.internal.coding;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.Solver;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.program.Cache;
import io.hadoopec.internal.program.CompiledProgram;
import io.hadoopec.internal.program.RowPrograms;
import io.hadoopec.internal.search.ReadPlanner;
import java.util.BitSet;
import java.util.stream.IntStream;

/** A code whose symbols are the rows of cells, so that a plan can skip some. */
public final class RowCode extends StripeCode {
  private record Decoding(Code code, BitSet known, BitSet wanted) {}

  private final ReadPlanner planner;

  RowCode(ReadPlanner planner) {
    super(planner.code(), planner.code().geometry().r());
    this.planner = planner;
  }

  public ReadPlanner planner() {
    return planner;
  }

  @Override
  BitSet fewestReads(BitSet wanted, BitSet lost, BitSet inHand) throws UndecodableException {
    return planner.quick(wanted, lost, inHand).symbols();
  }

  @Override
  CompiledProgram program(BitSet known, BitSet wanted) throws UndecodableException {
    return Cache.SHARED.get(
        new Decoding(code, (BitSet) known.clone(), (BitSet) wanted.clone()),
        () -> RowPrograms.decoding(code, known, wanted).compile());
  }

  /** Whether each row of a block is what the other code makes of the same row of the data. */
  boolean agreesWith(Code other, int block) throws UndecodableException {
    Geometry geometry = code.geometry();
    int[] data = IntStream.range(0, geometry.k()).toArray();
    int[] theirs = Solver.solve(other, data, new int[] {block})[0];
    int[][] ours =
        Solver.solve(code, geometry.symbolsOf(data), geometry.block(block).stream().toArray());
    // Only 0 and 1 mean the same in two fields.
    int limit = geometry.field().equals(other.geometry().field()) ? Integer.MAX_VALUE : 1;
    for (int row = 0; row < rows(); row++) {
      for (int symbol = 0; symbol < ours[row].length; symbol++) {
        int expected = symbol % rows() == row ? theirs[symbol / rows()] : 0;
        if (ours[row][symbol] != expected || expected > limit) {
          return false;
        }
      }
    }
    return other.geometry().r() == 1;
  }
}
