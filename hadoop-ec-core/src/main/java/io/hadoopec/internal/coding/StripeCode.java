package io.hadoopec.internal.coding;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.program.CompiledProgram;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An MDS code that says what to read of a stripe, and decodes from that. It does no I/O. Symbols
 * are numbered block * {@link #rows} + row. It is safe for concurrent calls, and neither changes
 * nor keeps its arguments.
 */
public abstract sealed class StripeCode permits BytewiseCode, RowCode {
  /** The cost of a symbol that is known already. */
  public static final int IN_HAND = 0;

  /** The cost of a symbol that no source can give. */
  public static final int LOST = Integer.MAX_VALUE;

  final Code code;
  private final int rows;

  StripeCode(Code code, int rows) {
    this.code = code;
    this.rows = rows;
  }

  public final int rows() {
    return rows;
  }

  public final int symbols() {
    return code.geometry().n() * rows;
  }

  /** Like {@link #reads}, where all symbols that are neither lost nor in hand cost the same. */
  abstract BitSet fewestReads(BitSet wanted, BitSet lost, BitSet inHand)
      throws UndecodableException;

  abstract CompiledProgram program(BitSet known, BitSet wanted) throws UndecodableException;

  /**
   * What the sources should send so that the wanted symbols become known: the cheapest plan that a
   * small fixed effort finds. It has no symbol that is lost or in hand. If all prices are the same,
   * it reads each wanted symbol that it can.
   *
   * @param costs by symbol: {@link #IN_HAND}, {@link #LOST}, or a price in between
   */
  public final BitSet reads(BitSet wanted, int[] costs) throws UndecodableException {
    requireStripe(costs.length, wanted);
    BitSet lost = where(symbol -> costs[symbol] == LOST);
    BitSet inHand = where(symbol -> costs[symbol] == IN_HAND);
    BitSet best = fewestReads(wanted, lost, inHand);
    BitSet priced = where(symbol -> !lost.get(symbol) && !inHand.get(symbol));
    boolean pricesDiffer = priced.stream().map(symbol -> costs[symbol]).distinct().count() > 1;
    try {
      // Does without one more block each time, the dearest first.
      while (pricesDiffer && !priced.isEmpty()) {
        int dearest = priced.stream().reduce((a, b) -> costs[b] > costs[a] ? b : a).orElseThrow();
        priced.stream().filter(symbol -> symbol / rows == dearest / rows).forEach(lost::set);
        priced.andNot(lost);
        BitSet other = fewestReads(wanted, lost, inHand);
        best = total(other, costs) < total(best, costs) ? other : best;
      }
    } catch (UndecodableException tooFewAreLeft) {
      return best;
    }
    return best;
  }

  private static long total(BitSet symbols, int[] costs) {
    return symbols.stream().mapToLong(symbol -> costs[symbol]).sum();
  }

  /** A new set of the symbols that pass a test. */
  public final BitSet where(IntPredicate test) {
    BitSet symbols = new BitSet();
    IntStream.range(0, symbols()).filter(test).forEach(symbols::set);
    return symbols;
  }

  /** Computes the parity from the data. */
  public final CompiledProgram encoding() {
    int data = code.geometry().k() * rows;
    try {
      return program(where(symbol -> symbol < data), where(symbol -> symbol >= data));
    } catch (UndecodableException e) {
      throw new IllegalStateException("The equations do not determine the parity", e);
    }
  }

  /**
   * Overwrites the wanted symbols, data or parity, from the known ones. No position moves, and
   * nothing is written if it throws.
   *
   * @param buffers the known and the wanted ones have the same number of bytes remaining, and a
   *     wanted one overlaps no other. The rest may be null.
   */
  public final void decode(@Nullable ByteBuffer[] buffers, BitSet known, BitSet wanted)
      throws UndecodableException {
    requireStripe(buffers.length, known);
    requireStripe(buffers.length, wanted);
    int length = -1;
    for (int symbol = 0; symbol < buffers.length; symbol++) {
      if (known.get(symbol) || wanted.get(symbol)) {
        ByteBuffer buffer = buffers[symbol];
        if (buffer == null) {
          throw refusal(symbol, "is in use, but is null");
        } else if (wanted.get(symbol) && (known.get(symbol) || buffer.isReadOnly())) {
          throw refusal(symbol, known.get(symbol) ? "is both wanted and known" : "is read-only");
        } else if (length >= 0 && buffer.remaining() != length) {
          throw refusal(symbol, "has " + buffer.remaining() + " bytes, but others " + length);
        }
        length = buffer.remaining();
      }
    }
    if (!wanted.isEmpty()) {
      program(known, wanted).run(buffers);
    }
  }

  private void requireStripe(int count, BitSet some) {
    if (count != symbols() || some.length() > count) {
      throw new IllegalArgumentException("The stripe has " + symbols() + " symbols");
    }
  }

  private static IllegalArgumentException refusal(int symbol, String fault) {
    return new IllegalArgumentException("Symbol " + symbol + " " + fault);
  }
}
