package io.hadoopec.internal.array;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.search.ReadPlanner;
import io.hadoopec.internal.search.Reads;
import java.io.UncheckedIOException;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Makes {@code rebuilds.txt}. */
final class RebuildTable {
  private RebuildTable() {}

  public static void main(String[] args) {
    System.out.print(text());
  }

  static String text() {
    return """
        # The fewest symbols that rebuild one block. RebuildTable, in the tests, prints this file.
        # Each line has a group for each block, and in it a mark for each row: x is lost, R is read.
        """
        + lines(ArrayCode.ROTATED_RS, 6, 3)
        + lines(ArrayCode.LIBER8TION, 6, 2)
        + lines(ArrayCode.GEN_RDP, 6, 3);
  }

  /** A search without a limit, and without the stored plans. */
  static BitSet exact(Code code, int block) {
    BitSet lost = code.geometry().block(block);
    try {
      Reads reads = new ReadPlanner(code, List.of()).search(lost, lost, new BitSet(), 1L << 60);
      if (!reads.isFewest()) {
        throw new IllegalStateException("The search did not end");
      }
      return reads.symbols();
    } catch (UndecodableException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String lines(ArrayCode family, int k, int m) {
    Code code = family.code(k, m);
    return IntStream.range(0, k + m)
        .parallel()
        .mapToObj(block -> marks(code.geometry(), block, exact(code, block)))
        .map(marks -> StoredRebuilds.key(family, code.geometry()) + marks + "\n")
        .collect(Collectors.joining());
  }

  private static String marks(Geometry geometry, int lost, BitSet reads) {
    StringBuilder marks = new StringBuilder();
    for (int symbol = 0; symbol < geometry.symbols(); symbol++) {
      marks.append(symbol % geometry.r() == 0 ? " " : "");
      marks.append(reads.get(symbol) ? 'R' : symbol / geometry.r() == lost ? 'x' : '.');
    }
    return marks.toString();
  }
}
