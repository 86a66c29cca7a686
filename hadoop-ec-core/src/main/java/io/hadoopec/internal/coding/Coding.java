package io.hadoopec.internal.coding;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.search.ReadPlanner;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a codec means at one k and m: a cell layout, and a stripe code for each of its parts. */
public final class Coding {
  /** The rows or the tail of a stripe. Row b starts {@code b * rowBytes} after {@code start}. */
  public record Part(StripeCode code, int start, int rowBytes) {}

  private final @Nullable RowCode rows;
  private final BytewiseCode tail;
  private final Map<Integer, Boolean> bytewise = new ConcurrentHashMap<>();

  private Coding(@Nullable RowCode rows, Code tail) {
    this.rows = rows;
    this.tail = new BytewiseCode(tail);
  }

  /** For an MDS code whose rows fill one byte. Only such a code is safe on stock HDFS. */
  public static Coding bytewise(Code code) {
    return new Coding(null, code);
  }

  /** For an MDS code whose rows are runs of bytes, with a bytewise one for the rest of a cell. */
  public static Coding inRows(ReadPlanner rows, Code tail) {
    return new Coding(new RowCode(rows), tail);
  }

  public CellLayout layout() {
    return new CellLayout(rows == null ? 0 : rows.rows());
  }

  public Optional<RowCode> rows() {
    return Optional.ofNullable(rows);
  }

  public BytewiseCode tail() {
    return tail;
  }

  /** The parts that a stripe has, if its first cell has this length. */
  public List<Part> parts(int cellLength) {
    int rowBytes = layout().rowBytes(cellLength);
    int tailStart = layout().rows() * rowBytes;
    return Stream.concat(
            rows().stream().map(code -> new Part(code, 0, rowBytes)),
            Stream.of(new Part(tail, tailStart, cellLength - tailStart)))
        .filter(part -> part.rowBytes() > 0)
        .toList();
  }

  /**
   * Whether a block follows the tail's code in its rows too. Hadoop can decode among such blocks
   * alone, since it does not say where a range lies.
   */
  public boolean isBytewise(int block) {
    return bytewise.computeIfAbsent(block, this::followsTail);
  }

  private boolean followsTail(int block) {
    try {
      return rows == null || rows.agreesWith(tail.code, block);
    } catch (UndecodableException e) {
      throw new IllegalStateException("The equations do not determine the parity", e);
    }
  }
}
