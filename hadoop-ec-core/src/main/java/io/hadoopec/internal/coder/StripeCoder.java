package io.hadoopec.internal.coder;

import io.hadoopec.internal.code.UndecodableException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Says what to read of a stripe, and decodes from that. Symbols are numbered block * {@link #rows}
 * + row. It is safe for concurrent calls, and neither changes nor keeps the sets that it is given.
 */
public interface StripeCoder {
  int rows();

  /**
   * The fewest symbols still to read so that all the wanted ones are known, as far as a small fixed
   * effort finds them. They include the wanted ones that are neither lost nor in hand, and never a
   * lost one or one in hand.
   *
   * @param lost any symbols, not only whole blocks
   * @param inHand symbols that cost nothing. One that is also called lost counts as in hand.
   * @return a new set
   */
  BitSet reads(BitSet wanted, BitSet lost, BitSet inHand) throws UndecodableException;

  /**
   * Overwrites the wanted symbols, data or parity, from the known ones. No position moves, and
   * nothing is written if it throws.
   *
   * @param symbols the known and the wanted ones have the same number of bytes remaining, and a
   *     wanted one overlaps no other. The rest may be null.
   * @param wanted has none of the known symbols
   */
  void decode(@Nullable ByteBuffer[] symbols, BitSet known, BitSet wanted)
      throws UndecodableException;
}
