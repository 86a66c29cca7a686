package io.hadoopec.internal.coder;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.plan.Plan;
import io.hadoopec.internal.plan.PlanCache;
import io.hadoopec.internal.plan.Request;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.hadoop.io.erasurecode.ECChunk;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.DummyRawEncoder;
import org.jspecify.annotations.Nullable;

/**
 * The raw encoder of any bytewise code.
 *
 * <p>The abstract methods of {@code RawErasureEncoder} take package-private types, so this extends
 * Hadoop's dummy, whose versions do nothing, and overrides every way to reach them.
 */
final class Encoder extends DummyRawEncoder {
  private final Plan plan;

  Encoder(ErasureCoderOptions options, Code code) {
    super(options);
    try {
      plan = PlanCache.SHARED.get(Request.encoding(code));
    } catch (UndecodableException e) {
      throw new IllegalStateException("The equations do not determine the parity", e);
    }
  }

  @Override
  public void encode(ByteBuffer[] inputs, ByteBuffer[] outputs) {
    check(inputs, outputs);
    Workspace.get().run(plan, inputs, outputs);
  }

  @Override
  public void encode(byte[][] inputs, byte[][] outputs) {
    check(inputs, outputs);
    Workspace.get().run(plan, inputs, outputs);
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
    Checks.count("inputs", inputs.length, getNumDataUnits());
    Checks.count("outputs", outputs.length, getNumParityUnits());
    Checks.noneNull("input", inputs);
  }
}
