package io.hadoopec.internal.kernel;

import java.nio.ByteBuffer;

/** One generated loop, with the tables for its part of a matrix. */
final class Pass {
  private final Loops.Loop loop;
  private final int firstInput;
  private final int firstOutput;
  private final byte[] tables;

  Pass(Loops loops, LoopShape shape, ByteMatrix matrix, int firstInput, int firstOutput) {
    this.loop = loops.loop(shape);
    this.firstInput = firstInput;
    this.firstOutput = firstOutput;
    int width = loops.vectorBytes();
    tables = new byte[shape.tables() * width];
    for (int table = 0; table < shape.tables(); table++) {
      // The map is linear, so each further bit of the index doubles what is known of the table.
      for (int bit = 1; bit < width; bit <<= 1) {
        int image = bit < shape.indexing().tableLength() ? image(shape, matrix, table, bit) : 0;
        for (int at = table * width; at < table * width + bit; at++) {
          tables[at + bit] = (byte) (tables[at] ^ image);
        }
      }
    }
  }

  /** The next part, when what is left goes evenly into the fewest parts of at most {@code max}. */
  static int nextShare(int left, int max) {
    int parts = (left + max - 1) / max;
    return (left + parts - 1) / parts;
  }

  private int image(LoopShape shape, ByteMatrix matrix, int table, int value) {
    int index = table / shape.outputs();
    int output = firstOutput + table % shape.outputs();
    int image = 0;
    for (int i = 0; i < shape.inputs(); i++) {
      int bits = shape.indexing().inputBits(shape.inputs(), i, index, value);
      image ^= matrix.apply(output, firstInput + i, bits);
    }
    return image;
  }

  void run(Regions inputs, Regions outputs, int start, int length) {
    loop.run(tables, inputs, firstInput, outputs, firstOutput, start, length);
  }

  void runDirect(ByteBuffer[] inputs, ByteBuffer[] outputs, int start, int length) {
    try {
      loop.runDirect(tables, inputs, firstInput, outputs, firstOutput, start, length);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException("A vector load or store threw a checked exception", e);
    }
  }
}
