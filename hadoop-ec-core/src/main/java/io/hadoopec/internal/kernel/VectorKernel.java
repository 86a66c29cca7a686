package io.hadoopec.internal.kernel;

import java.util.ArrayList;
import java.util.List;

/**
 * The fast kernel. It cuts a matrix into passes of a few inputs and outputs, each one generated
 * loop, which a {@link TiledRoutine} runs.
 *
 * <p>Until C2 has compiled a loop, it is hundreds of times slower than {@link ScalarKernel}.
 */
final class VectorKernel implements Kernel {
  /**
   * Before JDK 25, more inputs gain nothing, and can make the loop allocate. See {@code
   * LoopGenerator.addToTeam}.
   */
  private static final int MAX_LOOKUP_INPUTS =
      Runtime.version().feature() < 25 ? 3 : Integer.MAX_VALUE;

  private final Loops loops;
  private final Indexing lookups;

  private VectorKernel(Loops loops) {
    this.loops = loops;
    lookups = Indexing.widest(loops.vectorBytes());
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

  boolean reachesDirectBuffers() {
    return loops.directAccess() != null;
  }

  /** Matrices that agree in size and in {@link ByteMatrix#isPlainXor} get the same loops. */
  @Override
  public Routine compile(ByteMatrix matrix) {
    Indexing indexing = matrix.isPlainXor() ? Indexing.NONE : lookups;
    List<Pass> passes = new ArrayList<>();
    for (int j = 0, outputs; j < matrix.outputs(); j += outputs) {
      outputs = Pass.nextShare(matrix.outputs() - j, LoopShape.maxOutputs(indexing));
      for (int i = 0, inputs; i < matrix.inputs(); i += inputs) {
        inputs = Pass.nextShare(matrix.inputs() - i, maxInputs(indexing, outputs));
        passes.add(new Pass(loops, new LoopShape(indexing, inputs, outputs, i > 0), matrix, i, j));
      }
    }
    return new TiledRoutine(matrix, passes, loops.vectorBytes(), reachesDirectBuffers());
  }

  private static int maxInputs(Indexing indexing, int outputs) {
    int max = LoopShape.maxInputs(indexing, outputs);
    return indexing == Indexing.NONE ? max : Math.min(max, MAX_LOOKUP_INPUTS);
  }
}
