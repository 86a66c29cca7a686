package io.hadoopec.internal.array;

import io.hadoopec.internal.code.Cauchy;
import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.codec.AbstractCodec;
import io.hadoopec.internal.codec.ShapeRange;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.field.Field;
import io.hadoopec.internal.search.ReadPlanner;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * The codec {@code less-rows}, from "LESS is More for I/O-Efficient Repairs in Erasure-Coded
 * Storage", FAST 2026. A cell has r = m rows, and its tail is coded as by Hadoop's {@code rs}.
 *
 * <p>The n blocks fall into r + 1 groups in order, of which the last n mod (r + 1) are one larger.
 * Block i is number h of group g. Its row j has the coefficient v = p^((h·(r + 1) + g)·r + j) in
 * GF(2^8). The set X(z) has all rows of the blocks in group z, and one row of each other block: row
 * z, or row g if z = r. For each set and each e &lt; m, the sum of v^e times the row is 0. So a
 * block is rebuilt from the set of its own group.
 *
 * <p>No parity block is bytewise, so any loss needs hadoop-ec's client and DataNode plugin.
 */
public final class LessRowsCodec extends AbstractCodec {
  /** No p makes 12+4 MDS. */
  private static final int MAX_K = 11;

  public LessRowsCodec() {
    super("less-rows", new ShapeRange(MAX_K, 2, 4), new ReadyMade(6, 3), new ReadyMade(10, 4));
  }

  /** Where a block stands among r + 1 groups. */
  private record Member(int group, int number, int r) {
    boolean isIn(int set, int row) {
      return group == set || row == (set < r ? set : group);
    }

    int coefficient(int row, int e) {
      return Field.GF256.power(r == 2 ? 2 : 14, ((number * (r + 1) + group) * r + row) * e);
    }
  }

  @Override
  protected Coding define(int k, int m) {
    Geometry geometry = new Geometry(k, m, m, Field.GF256);
    List<Member> blocks = members(geometry.n(), m);
    // The equations of X(r) follow from the others.
    Code code =
        Code.ofEquations(
            geometry,
            (x, block, row) ->
                blocks.get(block).isIn(x / m, row) ? blocks.get(block).coefficient(row, x % m) : 0);
    List<BitSet> rebuilds = new ArrayList<>();
    for (Member lost : blocks) {
      BitSet reads = new BitSet();
      for (int symbol = 0; symbol < geometry.symbols(); symbol++) {
        Member source = blocks.get(symbol / m);
        reads.set(symbol, !source.equals(lost) && source.isIn(lost.group(), symbol % m));
      }
      rebuilds.add(reads);
    }
    return Coding.inRows(new ReadPlanner(code, rebuilds), Cauchy.code(k, m));
  }

  private static List<Member> members(int n, int r) {
    List<Member> blocks = new ArrayList<>();
    for (int group = 0; group <= r; group++) {
      for (int number = 0; number < (n + group) / (r + 1); number++) {
        blocks.add(new Member(group, number, r));
      }
    }
    return blocks;
  }
}
