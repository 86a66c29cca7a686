package io.hadoopec.internal.kernel;

import java.nio.ByteBuffer;
import java.util.concurrent.atomic.LongAdder;

/** Counts the input bytes that another kernel codes. */
record CountingKernel(Kernel kernel, LongAdder bytes) implements Kernel {
  @Override
  public Routine compile(ByteMatrix matrix) {
    return new Counted(kernel.compile(matrix), matrix.inputs(), bytes);
  }

  @Override
  public int programTile() {
    return kernel.programTile();
  }

  private record Counted(Routine routine, long inputCount, LongAdder bytes) implements Routine {
    @Override
    public void run(Regions inputs, Regions outputs, int length) {
      routine.run(inputs, outputs, length);
      bytes.add(inputCount * length);
    }

    @Override
    public boolean runDirect(ByteBuffer[] inputs, ByteBuffer[] outputs, int length) {
      boolean hasRun = routine.runDirect(inputs, outputs, length);
      if (hasRun) {
        bytes.add(inputCount * length);
      }
      return hasRun;
    }
  }
}
