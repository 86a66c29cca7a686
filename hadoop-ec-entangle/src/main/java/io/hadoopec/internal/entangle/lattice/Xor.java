package io.hadoopec.internal.entangle.lattice;

import io.hadoopec.internal.kernel.ByteMatrix;
import io.hadoopec.internal.kernel.Kernels;
import io.hadoopec.internal.kernel.Regions;
import io.hadoopec.internal.kernel.Routine;

/** The XOR of two blocks, on the shared kernel. For one thread. */
public final class Xor {
  private final Routine routine =
      Kernels.get().compile(new ByteMatrix(1, 2, (output, input, bit) -> 1 << bit));
  private final Regions inputs = new Regions(2);
  private final Regions outputs = new Regions(1);

  /** Overwrites all of {@code sum}, which may be {@code one} but not {@code other}. */
  public void run(byte[] one, byte[] other, byte[] sum) {
    inputs.set(0, one, 0);
    inputs.set(1, other, 0);
    outputs.set(0, sum, 0);
    routine.run(inputs, outputs, sum.length);
  }
}
