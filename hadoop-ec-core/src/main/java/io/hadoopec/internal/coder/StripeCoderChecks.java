package io.hadoopec.internal.coder;

import java.nio.ByteBuffer;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** What a {@link StripeCoder} requires of its arguments, before it writes anything. */
final class StripeCoderChecks {
  private StripeCoderChecks() {}

  static void inRange(int count, BitSet... sets) {
    for (BitSet set : sets) {
      if (set.length() > count) {
        throw new IllegalArgumentException(
            "The stripe has " + count + " symbols, so there is no symbol " + (set.length() - 1));
      }
    }
  }

  /** Returns the bytes that remain in each buffer that is in use, or -1 if none is. */
  static int commonLength(int count, @Nullable ByteBuffer[] symbols, BitSet known, BitSet wanted) {
    RawCoderChecks.count("symbols", symbols.length, count);
    inRange(count, known, wanted);
    if (known.intersects(wanted)) {
      throw new IllegalArgumentException("Some of " + wanted + " are both wanted and known");
    }
    int length = -1;
    for (int symbol = 0; symbol < count; symbol++) {
      if (known.get(symbol) || wanted.get(symbol)) {
        length = length(symbol, symbols[symbol], wanted.get(symbol), length);
      }
    }
    return length;
  }

  private static int length(int symbol, @Nullable ByteBuffer buffer, boolean isWanted, int soFar) {
    if (buffer == null) {
      throw new IllegalArgumentException("Symbol " + symbol + " is in use, but is null");
    }
    if (isWanted && buffer.isReadOnly()) {
      throw new IllegalArgumentException("Symbol " + symbol + " is wanted, but is read-only");
    }
    if (soFar >= 0 && buffer.remaining() != soFar) {
      throw new IllegalArgumentException(
          "Symbol " + symbol + " has " + buffer.remaining() + " bytes, but others " + soFar);
    }
    return buffer.remaining();
  }
}
