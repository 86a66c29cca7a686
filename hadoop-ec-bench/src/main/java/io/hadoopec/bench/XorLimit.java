package io.hadoopec.bench;

import io.hadoopec.internal.kernel.ByteMatrix;
import io.hadoopec.internal.kernel.Kernels;
import io.hadoopec.internal.kernel.Regions;
import io.hadoopec.internal.kernel.Routine;
import io.hadoopec.internal.speed.Work;
import io.hadoopec.internal.speed.Workload;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The memory traffic of a coder with next to none of its arithmetic: each output is the XOR of its
 * share of the inputs, so that k buffers are read once and m are written once.
 */
final class XorLimit implements Work {
  private final List<Work> shares = new ArrayList<>();

  /** Uses the buffers of this workload, which are on the heap. */
  XorLimit(Workload workload) {
    int k = workload.inputs().size();
    int m = workload.outputs().size();
    for (int j = 0; j < m; j++) {
      shares.add(
          xor(workload.inputs().subList(j * k / m, (j + 1) * k / m), workload.outputs().get(j)));
    }
  }

  private static Work xor(List<ByteBuffer> inputs, ByteBuffer output) {
    Routine routine = Kernels.get().compile(new ByteMatrix(1, inputs.size(), (j, i, b) -> 1 << b));
    int length = output.remaining();
    long bytes = (long) inputs.size() * length;
    Regions in = new Regions(inputs.size());
    for (int i = 0; i < inputs.size(); i++) {
      ByteBuffer input = inputs.get(i);
      in.set(i, input.array(), input.arrayOffset());
    }
    Regions out = new Regions(1);
    out.set(0, output.array(), output.arrayOffset());
    return () -> {
      routine.run(in, out, length);
      return bytes;
    };
  }

  @Override
  public long run() throws IOException {
    long bytes = 0;
    for (int j = 0; j < shares.size(); j++) {
      bytes += shares.get(j).run();
    }
    return bytes;
  }
}
