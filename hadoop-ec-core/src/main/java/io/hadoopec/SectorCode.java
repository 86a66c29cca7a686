package io.hadoopec;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;

/**
 * A code that survives m lost blocks and some lost symbols in the others. A stripe has n blocks of
 * r rows. The last m blocks are row parity. There are s global parity symbols, either inside the
 * stripe in place of data, or outside it.
 *
 * <p>A symbol is the bytes between a buffer's position and its limit. All symbols of a call have
 * one length, and no call moves a position. Codes are immutable and safe for concurrent calls.
 *
 * <p>Buffers may be heap or direct, in any mix. A call throws {@link IllegalArgumentException},
 * before it writes anything, if a symbol is missing or of another length, or if one that it would
 * write is read-only or overlaps another. Overlap shows only between writable heap buffers and in a
 * buffer that is passed twice: the caller must rule out the rest.
 *
 * <p>Row j of block i is entry i·r + j of a stripe's array. All codes share a cache of about 16 MiB
 * for their plans, and each thread that codes keeps 1 MiB of scratch space.
 *
 * <p>Implementations outside hadoop-ec are not supported: this interface may gain methods.
 */
public interface SectorCode {
  /** The blocks in a stripe. */
  int n();

  /** The blocks of row parity. */
  int m();

  /** The rows in a stripe. */
  int r();

  /** The global parity symbols. */
  int s();

  /**
   * The bits in a word of the code's field: 8, 16 or 32. At 8 the code is bytewise, so any range of
   * the symbols decodes by itself. Otherwise a symbol is cut into w/8 equal planes, with byte p of
   * every word in plane p. Its length is then a multiple of w/8, and it must be decoded and updated
   * whole, at the length that it was encoded with.
   */
  int w();

  /** The length of a stripe's array: n·r, and s more if the global parity is outside. */
  int symbols();

  /** The place of one row of one block in a stripe's array. */
  int symbol(int block, int row);

  /** The place of global parity symbol x, for x below s. */
  int globalSymbol(int x);

  /** Whether this place in a stripe's array holds data, and not parity. */
  boolean isData(int symbol);

  /** Overwrites the row parity and the global parity, from the data. */
  void encode(ByteBuffer[] stripe);

  /**
   * Overwrites the lost symbols, from the others, which it trusts. It takes every pattern that the
   * equations determine, lost global parity included.
   *
   * @throws IOException if the others do not determine them. Nothing is written then.
   */
  void decode(ByteBuffer[] stripe, BitSet lost) throws IOException;

  /**
   * Copies {@code data} into one data symbol of an encoded stripe, and adjusts the parity that
   * depends on it. No other symbol is read or written.
   */
  void update(ByteBuffer[] stripe, int symbol, ByteBuffer data);
}
