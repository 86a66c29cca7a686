package io.hadoopec.internal.verify;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.recovery.Columns;
import io.hadoopec.internal.recovery.Decoding;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Strip.State;
import io.hadoopec.internal.recovery.Window;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Data that was decoded from a wrong parity block disagrees with all the right ones. This decodes
 * such columns again without each parity block in turn, and keeps a result that all others bear
 * out.
 */
final class Redecoding {
  private final Window window;
  private final int k;

  Redecoding(Window window) {
    this.window = window;
    k = window.group().k();
  }

  /** The parity of the window's data, laid out like its strips. */
  private byte[][] expectedParity() {
    byte[][] expected = new byte[window.group().m()][window.units() * UNIT];
    Columns.of(window).forEach(part -> part.encode(expected));
    return expected;
  }

  /**
   * Returns the {@link #expectedParity} afterwards. Bytes that were read stay as they are.
   *
   * @param columns those with at least two blocks to spare: one to leave out, and one to check with
   */
  byte[][] run(List<int[]> columns) {
    byte[][] expected = expectedParity();
    List<int[]> open = inDoubt(columns.stream().filter(this::hasDecodedData).toList(), expected);
    for (int block = k; block < window.group().n() && !open.isEmpty(); block++) {
      decodeWithout(block, open);
      expected = expectedParity();
      open = inDoubt(open, expected);
    }
    return expected;
  }

  /**
   * Whether data was decoded here, and all of the column is then zeros. Parity blocks that a faulty
   * rebuild has zeroed agree on that, and must not outvote the one that is right.
   */
  boolean restsOnZeros(int[] column, byte[][] expected) {
    byte[] zeros = new byte[UNIT];
    return hasDecodedData(column)
        && Stream.of(expected)
            .allMatch(
                parity ->
                    IntStream.of(column)
                        .allMatch(
                            unit ->
                                Strip.units(parity, unit, unit + 1)
                                    .equals(ByteBuffer.wrap(zeros))));
  }

  private boolean hasDecodedData(int[] column) {
    return IntStream.range(0, k)
        .anyMatch(
            block ->
                IntStream.of(column)
                    .anyMatch(unit -> window.strip(block).state(unit) == State.DECODED));
  }

  /** Those in which more than one parity block is other than expected. */
  private List<int[]> inDoubt(List<int[]> columns, byte[][] expected) {
    return columns.stream()
        .filter(
            column ->
                IntStream.range(0, expected.length)
                        .filter(j -> differs(j, column, expected[j]))
                        .count()
                    > 1)
        .toList();
  }

  private boolean differs(int parity, int[] column, byte[] expected) {
    return IntStream.of(column)
        .anyMatch(unit -> Verifier.differ(window.strip(k + parity).bytes(), expected, unit));
  }

  private void decodeWithout(int block, List<int[]> columns) {
    BitSet units = new BitSet();
    columns.forEach(column -> IntStream.of(column).forEach(units::set));
    for (Strip strip : window.strips()) {
      strip.where(State.DECODED::equals).stream().filter(units::get).forEach(strip::forget);
    }
    Strip leftOut = window.strip(block);
    byte[] asRead = leftOut.bytes().clone();
    units.and(leftOut.where(State.READ::equals));
    units.stream().forEach(leftOut::forget);
    Decoding.byParity(window);
    for (int unit : units.stream().toArray()) {
      leftOut.units(unit, unit + 1).put(Strip.units(asRead, unit, unit + 1));
      leftOut.forget(unit);
      leftOut.settle(unit, unit + 1, State.READ);
    }
  }
}
