package io.hadoopec.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * Turns each call on arrays into one on direct buffers, so that the same tests hold those loops to
 * the definition. It fails if they decline a call that they should take, or write outside a region.
 */
final class InDirectBuffers implements Kernel {
  private static final int GUARD = 64;
  private static final byte FILLER = 0x5A;

  private final Kernel kernel;
  private final IntPredicate takesLength;

  InDirectBuffers(VectorKernel kernel) {
    this.kernel = kernel;
    int jdk = Runtime.version().feature();
    takesLength = length -> (jdk < 19 || jdk >= 22) && length * Byte.SIZE >= kernel.bits();
  }

  InDirectBuffers(NativeKernel kernel) {
    this.kernel = kernel;
    takesLength = length -> true;
  }

  @Override
  public Routine compile(ByteMatrix matrix) {
    Routine routine = kernel.compile(matrix);
    return (inputs, outputs, length) -> {
      int position = inputs.offsets[0];
      ByteBuffer[] in = copies(inputs, position, length);
      ByteBuffer[] out = copies(outputs, position, length);
      boolean hasRun = routine.runDirect(in, out, length);
      assertThat(hasRun).isEqualTo(takesLength.test(length));
      copyBack(in, inputs, position, length);
      copyBack(out, outputs, position, length);
      if (!hasRun) {
        routine.run(inputs, outputs, length);
      }
    };
  }

  /** One position for all, but each at another address within a cache line. */
  private static ByteBuffer[] copies(Regions regions, int position, int length) {
    int size = position + length + GUARD;
    ByteBuffer memory = ByteBuffer.allocateDirect(regions.arrays.length * (size + 1));
    ByteBuffer[] buffers = new ByteBuffer[regions.arrays.length];
    for (int i = 0; i < buffers.length; i++) {
      buffers[i] = memory.slice(i * (size + 1), size).put(0, filler(size));
      buffers[i].put(position, regions.arrays[i], regions.offsets[i], length);
      buffers[i].position(position).limit(i % 2 == 0 ? size : position + length);
    }
    return buffers;
  }

  private static void copyBack(ByteBuffer[] buffers, Regions regions, int position, int length) {
    for (int i = 0; i < buffers.length; i++) {
      ByteBuffer buffer = buffers[i];
      boolean hasMoved = buffer.position() != position;
      buffer.get(position, regions.arrays[i], regions.offsets[i], length);
      buffer.clear().put(position, filler(length));
      assertThat(!hasMoved && buffer.equals(ByteBuffer.wrap(filler(buffer.capacity()))))
          .as("the position and the guard bytes are as they were")
          .isTrue();
    }
  }

  private static byte[] filler(int length) {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, FILLER);
    return bytes;
  }
}
