package io.hadoopec.internal.kernel;

import java.util.ArrayList;
import java.util.List;

/**
 * The fast kernel. It cuts a matrix into passes of a few inputs and outputs, each one generated
 * loop, and runs them all over one tile before the next, so that the outputs stay in the L1 cache.
 *
 * <p>Until C2 has compiled a loop, it is hundreds of times slower than {@link ScalarKernel}.
 */
final class VectorKernel implements Kernel {
  private static final int TILE = 8192;
  private static final int NIBBLE_VALUES = 16;

  private final Loops loops;

  private VectorKernel(Loops loops) {
    this.loops = loops;
  }

  /** Loads the Vector API. Loading by name keeps it away from JVMs that lack the module. */
  static VectorKernel load() throws KernelUnavailableException {
    Loops loops;
    try {
      loops =
          Class.forName(Loops.class.getPackageName() + ".VectorLoops")
              .asSubclass(Loops.class)
              .getDeclaredConstructor()
              .newInstance();
    } catch (ReflectiveOperationException | LinkageError e) {
      throw KernelUnavailableException.bug("the Vector API did not load: " + e);
    }
    if (loops.widestBits() < Platform.NARROW_BITS) {
      throw new KernelUnavailableException(
          "this JVM's vectors have only " + loops.widestBits() + " bits",
          "Remove -XX:MaxVectorSize, or use a processor with 128-bit vectors.");
    }
    return new VectorKernel(loops);
  }

  int bits() {
    return loops.vectorBytes() * Byte.SIZE;
  }

  /** Matrices that agree in size and in {@link ByteMatrix#isPlainXor} get the same loops. */
  @Override
  public Routine prepare(ByteMatrix matrix) {
    boolean lookup = !matrix.isPlainXor();
    List<Pass> passes = new ArrayList<>();
    for (int j = 0, outputs; j < matrix.outputs(); j += outputs) {
      outputs = nextShare(matrix.outputs() - j, LoopShape.maxOutputs(lookup));
      for (int i = 0, inputs; i < matrix.inputs(); i += inputs) {
        inputs = nextShare(matrix.inputs() - i, LoopShape.maxInputs(outputs));
        passes.add(new Pass(matrix, new LoopShape(lookup, inputs, outputs, i > 0), i, j));
      }
    }
    return new Tiled(matrix, passes.toArray(new Pass[0]), loops.vectorBytes());
  }

  /** The next part, when what is left goes evenly into the fewest parts of at most {@code max}. */
  private static int nextShare(int left, int max) {
    int parts = (left + max - 1) / max;
    return (left + parts - 1) / parts;
  }

  private final class Pass {
    private final Loops.Loop loop;
    private final int firstInput;
    private final int firstOutput;
    private final byte[] tables;

    Pass(ByteMatrix matrix, LoopShape shape, int firstInput, int firstOutput) {
      this.loop = loops.loop(shape);
      this.firstInput = firstInput;
      this.firstOutput = firstOutput;
      int width = loops.vectorBytes();
      int count = shape.lookup() ? 2 * shape.inputs() * shape.outputs() : 0;
      tables = new byte[count * width];
      for (int table = 0; table < count; table++) {
        int input = firstInput + table / 2 / shape.outputs();
        int output = firstOutput + table / 2 % shape.outputs();
        int shift = table % 2 * 4;
        for (int nibble = 0; nibble < NIBBLE_VALUES; nibble++) {
          byte image = (byte) matrix.apply(output, input, nibble << shift);
          for (int lane = nibble; lane < width; lane += NIBBLE_VALUES) {
            tables[table * width + lane] = image;
          }
        }
      }
    }

    void run(Regions inputs, Regions outputs, int start, int length) {
      loop.run(tables, inputs, firstInput, outputs, firstOutput, start, length);
    }
  }

  private static final class Tiled implements Routine {
    private final ByteMatrix matrix;
    private final Pass[] passes;
    private final int width;

    Tiled(ByteMatrix matrix, Pass[] passes, int width) {
      this.matrix = matrix;
      this.passes = passes;
      this.width = width;
    }

    @Override
    public void run(Regions inputs, Regions outputs, int length) {
      if (length < width) {
        runBytes(inputs, outputs, length);
        return;
      }
      int whole = length - length % width;
      for (int start = 0, count; start < whole; start += count) {
        count = Math.min(TILE, whole - start);
        runTile(inputs, outputs, start, count);
      }
      if (whole < length) {
        // The last vector overlaps bytes that are done, and gives them the same values again.
        runTile(inputs, outputs, length - width, width);
      }
    }

    private void runTile(Regions inputs, Regions outputs, int start, int length) {
      for (Pass pass : passes) {
        pass.run(inputs, outputs, start, length);
      }
    }

    private void runBytes(Regions inputs, Regions outputs, int length) {
      for (int j = 0; j < matrix.outputs(); j++) {
        for (int t = 0; t < length; t++) {
          int sum = 0;
          for (int i = 0; i < matrix.inputs(); i++) {
            sum ^= matrix.apply(j, i, inputs.arrays[i][inputs.offsets[i] + t]);
          }
          outputs.arrays[j][outputs.offsets[j] + t] = (byte) sum;
        }
      }
    }
  }
}
