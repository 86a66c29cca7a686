package io.hadoopec.internal.coder;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.plan.Plan;
import io.hadoopec.internal.plan.PlanCache;
import io.hadoopec.internal.plan.Request;
import java.nio.ByteBuffer;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;

/** The raw encoder of any bytewise code. */
final class Encoder extends AbstractEncoder {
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
}
