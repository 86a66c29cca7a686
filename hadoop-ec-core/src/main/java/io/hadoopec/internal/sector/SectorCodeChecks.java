package io.hadoopec.internal.sector;

import io.hadoopec.internal.program.CompiledProgram;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/** What a sector code requires of the buffers of a call, before it writes to any. */
final class SectorCodeChecks {
  private static final int INDEX_BITS = 16;

  private final ByteBuffer[] buffers;
  private final int symbols;

  private SectorCodeChecks(ByteBuffer[] buffers, int symbols) {
    this.buffers = buffers;
    this.symbols = symbols;
  }

  /** {@code buffers} has the stripe's symbols and then, in an update, the new data. */
  static void check(ByteBuffer[] buffers, int symbols, int w, CompiledProgram program) {
    SectorCodeChecks checks = new SectorCodeChecks(buffers, symbols);
    for (int i = 0; i < buffers.length; i++) {
      checks.checkOne(i, buffers[i], program.writes(i));
    }
    int length = buffers[0].remaining();
    if (length % (w / Byte.SIZE) != 0) {
      throw new IllegalArgumentException(
          "Symbols of " + length + " bytes are not whole words of " + w + " bits");
    }
    checks.checkOverlap(program, length);
  }

  private void checkOne(int index, @Nullable ByteBuffer buffer, boolean isWritten) {
    if (buffer == null) {
      throw refusal(index, "is null. Every symbol needs a buffer, a lost one too.");
    }
    int length = buffers[0].remaining();
    if (buffer.remaining() != length) {
      throw refusal(index, "has " + buffer.remaining() + " bytes, but symbol 0 has " + length);
    }
    if (isWritten && buffer.isReadOnly()) {
      throw refusal(index, "is to be written, but is read-only");
    }
  }

  /** All have one length, so a buffer that overlaps any other overlaps a neighbour in memory. */
  private void checkOverlap(CompiledProgram program, int length) {
    IdentityHashMap<Object, Integer> memories = new IdentityHashMap<>(buffers.length);
    // From the top bit down: which memory, the offset in it, and the buffer's index.
    long[] places = new long[buffers.length];
    for (int i = 0; i < buffers.length; i++) {
      ByteBuffer buffer = buffers[i];
      boolean hasArray = buffer.hasArray();
      Integer first = memories.putIfAbsent(hasArray ? buffer.array() : buffer, i);
      long memory = first == null ? i : first;
      int offset = hasArray ? buffer.arrayOffset() + buffer.position() : 0;
      places[i] = (memory << Integer.SIZE | offset) << INDEX_BITS | i;
    }
    Arrays.sort(places);
    for (int i = 1; i < places.length; i++) {
      int earlier = (int) (places[i - 1] % (1 << INDEX_BITS));
      int later = (int) (places[i] % (1 << INDEX_BITS));
      long distance = (places[i] >> INDEX_BITS) - (places[i - 1] >> INDEX_BITS);
      if (distance < length && (program.writes(earlier) || program.writes(later))) {
        throw refusal(
            Math.max(earlier, later),
            "overlaps symbol " + Math.min(earlier, later) + ", and one of them is to be written");
      }
    }
  }

  private IllegalArgumentException refusal(int index, String fault) {
    return new IllegalArgumentException(
        (index < symbols ? "Symbol " + index : "The new data") + " " + fault);
  }
}
