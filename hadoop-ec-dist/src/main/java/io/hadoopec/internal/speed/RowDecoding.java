package io.hadoopec.internal.speed;

import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.coder.RowCodec;
import io.hadoopec.internal.coder.StripeCoder;
import java.nio.ByteBuffer;
import java.util.BitSet;

/**
 * Decodes the first m blocks of a stripe in a row layout, as our client does. Hadoop's interface
 * cannot, because it does not say where the rows lie.
 */
final class RowDecoding {
  private final Part rows;
  private final Part tail;

  /** {@code cells} has the outputs in the places of the lost blocks. */
  RowDecoding(RowCodec codec, int k, int m, ByteBuffer[] cells) {
    StripeCoder rowwise = codec.rowwise(k, m).orElseThrow();
    int cellSize = cells[0].remaining();
    int rowBytes = RowCodec.rowBytes(cellSize, rowwise.rows());
    int tailStart = rowwise.rows() * rowBytes;
    rows = new Part(rowwise, m, cells, 0, rowBytes);
    tail = new Part(codec.bytewise(k, m), m, cells, tailStart, cellSize - tailStart);
  }

  void run() throws UndecodableException {
    rows.run();
    tail.run();
  }

  private static final class Part {
    private final StripeCoder coder;
    private final ByteBuffer[] symbols;
    private final BitSet known = new BitSet();
    private final BitSet wanted = new BitSet();

    Part(StripeCoder coder, int m, ByteBuffer[] cells, int start, int rowBytes) {
      this.coder = coder;
      int r = coder.rows();
      symbols = new ByteBuffer[cells.length * r];
      for (int symbol = 0; symbol < symbols.length; symbol++) {
        symbols[symbol] = cells[symbol / r].slice(start + symbol % r * rowBytes, rowBytes);
      }
      wanted.set(0, m * r);
      known.set(m * r, symbols.length);
    }

    void run() throws UndecodableException {
      if (symbols[0].hasRemaining()) {
        coder.decode(symbols, known, wanted);
      }
    }
  }
}
