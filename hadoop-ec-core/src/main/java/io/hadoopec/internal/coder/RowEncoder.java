package io.hadoopec.internal.coder;

import io.hadoopec.internal.plan.PreparedSchedule;
import io.hadoopec.internal.plan.TiledRun;
import java.nio.ByteBuffer;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;

/** The raw encoder of a {@link RowCodec}. Each call is one stripe: its buffers are whole cells. */
final class RowEncoder extends AbstractEncoder {
  /** One of the two forms of {@link TiledRun#bind}. */
  @FunctionalInterface
  private interface Binder<T> {
    void bind(TiledRun run, int symbol, T cell, int offset);
  }

  private final RowCoder coder;

  RowEncoder(ErasureCoderOptions options, RowCoder coder) {
    super(options);
    this.coder = coder;
  }

  @Override
  public void encode(ByteBuffer[] inputs, ByteBuffer[] outputs) {
    check(inputs, outputs);
    encodeCells(inputs, outputs, RawCoderChecks.commonLength(inputs, outputs), TiledRun::bind);
    for (ByteBuffer input : inputs) {
      input.position(input.limit());
    }
  }

  @Override
  public void encode(byte[][] inputs, byte[][] outputs) {
    check(inputs, outputs);
    encodeCells(inputs, outputs, RawCoderChecks.commonLength(inputs, outputs), TiledRun::bind);
  }

  private <T> void encodeCells(T[] data, T[] parity, int length, Binder<T> binder) {
    int rows = coder.rows();
    int rowBytes = RowCodec.rowBytes(length, rows);
    int tail = rows * rowBytes;
    encodeRows(coder.rowEncoding, data, parity, 0, rows, rowBytes, binder);
    encodeRows(coder.tailEncoding, data, parity, tail, 1, length - tail, binder);
  }

  private static <T> void encodeRows(
      PreparedSchedule plan,
      T[] data,
      T[] parity,
      int start,
      int rows,
      int rowBytes,
      Binder<T> binder) {
    if (rowBytes == 0) {
      return;
    }
    TiledRun run = TiledRun.of(plan);
    for (int block = 0; block < data.length + parity.length; block++) {
      T cell = block < data.length ? data[block] : parity[block - data.length];
      for (int row = 0; row < rows; row++) {
        binder.bind(run, block * rows + row, cell, start + row * rowBytes);
      }
    }
    run.run(rowBytes);
  }
}
