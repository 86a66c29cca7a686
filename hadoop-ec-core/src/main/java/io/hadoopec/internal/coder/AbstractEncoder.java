package io.hadoopec.internal.coder;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.hadoop.io.erasurecode.ECChunk;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.DummyRawEncoder;
import org.jspecify.annotations.Nullable;

/**
 * What our raw encoders share.
 *
 * <p>The abstract methods of {@code RawErasureEncoder} take package-private types, so this extends
 * Hadoop's dummy, whose versions do nothing, and overrides every way to reach them.
 */
abstract class AbstractEncoder extends DummyRawEncoder {
  AbstractEncoder(ErasureCoderOptions options) {
    super(options);
  }

  @Override
  public abstract void encode(ByteBuffer[] inputs, ByteBuffer[] outputs);

  @Override
  public abstract void encode(byte[][] inputs, byte[][] outputs);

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

  final void check(@Nullable Object[] inputs, Object[] outputs) {
    RawCoderChecks.count("inputs", inputs.length, getNumDataUnits());
    RawCoderChecks.count("outputs", outputs.length, getNumParityUnits());
    RawCoderChecks.noneNull("input", inputs);
  }
}
