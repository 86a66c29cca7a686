package io.hadoopec.internal.kernel;

import java.nio.ByteBuffer;

/** A sample in direct buffers, with the same checksums. Copies that a routine needs are timed. */
final class DirectSample extends Sample {
  private final ByteBuffer[] directInputs;
  private final ByteBuffer[] directOutputs;

  DirectSample(ByteMatrix matrix, int capacity) {
    super(matrix, capacity);
    directInputs = copies(inputs, capacity);
    directOutputs = copies(outputs, capacity);
  }

  private static ByteBuffer[] copies(Regions regions, int capacity) {
    ByteBuffer[] buffers = new ByteBuffer[regions.arrays.length];
    for (int i = 0; i < buffers.length; i++) {
      buffers[i] = ByteBuffer.allocateDirect(capacity);
      buffers[i].put(0, regions.arrays[i], regions.offsets[i], capacity);
    }
    return buffers;
  }

  @Override
  long run(Routine routine, int length) {
    long start = System.nanoTime();
    if (!routine.runDirect(directInputs, directOutputs, length)) {
      copyToArrays(directInputs, inputs, length);
      routine.run(inputs, outputs, length);
      for (int j = 0; j < directOutputs.length; j++) {
        directOutputs[j].put(0, outputs.arrays[j], outputs.offsets[j], length);
      }
    }
    long nanos = System.nanoTime() - start;
    copyToArrays(directOutputs, outputs, length);
    return nanos;
  }

  private static void copyToArrays(ByteBuffer[] buffers, Regions regions, int length) {
    for (int i = 0; i < buffers.length; i++) {
      buffers[i].get(0, regions.arrays[i], regions.offsets[i], length);
    }
  }
}
