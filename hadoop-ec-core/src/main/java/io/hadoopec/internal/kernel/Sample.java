package io.hadoopec.internal.kernel;

import java.util.Random;
import java.util.zip.CRC32;

/** Fixed pseudo-random inputs and room for outputs, to try a routine on. */
class Sample {
  final Regions inputs;
  final Regions outputs;

  Sample(ByteMatrix matrix, int capacity) {
    Random random = new Random(1);
    inputs = filled(matrix.inputs(), capacity, random);
    outputs = filled(matrix.outputs(), capacity, random);
  }

  static Sample in(Memory memory, ByteMatrix matrix, int capacity) {
    return memory == Memory.DIRECT
        ? new DirectSample(matrix, capacity)
        : new Sample(matrix, capacity);
  }

  /** Each region starts at another offset, as those of real calls do. */
  private static Regions filled(int count, int capacity, Random random) {
    Regions regions = new Regions(count);
    for (int i = 0; i < count; i++) {
      byte[] array = new byte[i + capacity];
      random.nextBytes(array);
      regions.set(i, array, i);
    }
    return regions;
  }

  /** Runs the routine, and returns the nanoseconds that it took. */
  long run(Routine routine, int length) {
    long start = System.nanoTime();
    routine.run(inputs, outputs, length);
    return System.nanoTime() - start;
  }

  /** The CRC-32 of the output arrays, whole and in order. */
  long checksum() {
    CRC32 crc = new CRC32();
    for (byte[] array : outputs.arrays) {
      crc.update(array);
    }
    return crc.getValue();
  }
}
