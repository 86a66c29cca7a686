package io.hadoopec.internal.codec;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.coding.StripeCode;
import io.hadoopec.internal.program.CompiledProgram;
import io.hadoopec.internal.program.Runner;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.hadoop.io.erasurecode.ECChunk;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.DummyRawEncoder;
import org.jspecify.annotations.Nullable;

/**
 * The raw encoder of any coding. In a row layout each call is one stripe of whole cells.
 *
 * <p>The abstract methods of {@code RawErasureEncoder} take package-private types, so this extends
 * Hadoop's dummy, whose versions do nothing, and overrides every way to reach them.
 */
final class Encoder extends DummyRawEncoder {
  private final CellLayout layout;
  private final @Nullable CompiledProgram rows;
  private final CompiledProgram tail;

  Encoder(ErasureCoderOptions options, Coding coding) {
    super(options);
    layout = coding.layout();
    rows = coding.rows().map(StripeCode::encoding).orElse(null);
    tail = coding.tail().encoding();
  }

  @Override
  public void encode(ByteBuffer[] inputs, ByteBuffer[] outputs) {
    check(inputs, outputs);
    encodeCells(inputs, outputs, RawCoderChecks.commonLength(inputs, outputs), Runner::bind);
    for (ByteBuffer input : inputs) {
      input.position(input.limit());
    }
  }

  @Override
  public void encode(byte[][] inputs, byte[][] outputs) {
    check(inputs, outputs);
    encodeCells(inputs, outputs, RawCoderChecks.commonLength(inputs, outputs), Runner::bind);
  }

  /** It does without {@link Coding#parts}, so as to allocate nothing. */
  private <T> void encodeCells(T[] data, T[] parity, int length, Runner.Binder<T> binder) {
    int rowBytes = layout.rowBytes(length);
    int tailStart = layout.rows() * rowBytes;
    if (rows != null) {
      bind(rows, data, parity, 0, layout.rows(), rowBytes, binder).run(rowBytes);
    }
    bind(tail, data, parity, tailStart, 1, 0, binder).run(length - tailStart);
  }

  private static <T> Runner bind(
      CompiledProgram program,
      T[] data,
      T[] parity,
      int start,
      int count,
      int step,
      Runner.Binder<T> binder) {
    Runner runner = Runner.of(program);
    for (int block = 0; block < data.length + parity.length; block++) {
      T cell = block < data.length ? data[block] : parity[block - data.length];
      for (int row = 0; row < count; row++) {
        binder.bind(runner, block * count + row, cell, start + row * step);
      }
    }
    return runner;
  }

  /** Hadoop clears a chunk that is flagged all zero before decoding, but not before encoding. */
  @Override
  public void encode(ECChunk[] inputs, ECChunk[] outputs) throws IOException {
    check(inputs, outputs);
    for (ECChunk chunk : inputs) {
      if (chunk.isAllZero()) {
        ByteBuffer buffer = chunk.getBuffer();
        for (int at = buffer.position(); at < buffer.limit(); at++) {
          buffer.put(at, (byte) 0);
        }
      }
    }
    super.encode(inputs, outputs);
  }

  private void check(@Nullable Object[] inputs, Object[] outputs) {
    RawCoderChecks.count("inputs", inputs.length, getNumDataUnits());
    RawCoderChecks.count("outputs", outputs.length, getNumParityUnits());
    RawCoderChecks.noneNull("input", inputs);
  }
}
