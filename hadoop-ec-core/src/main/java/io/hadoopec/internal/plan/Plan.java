package io.hadoopec.internal.plan;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.Solver;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.kernel.ByteMatrix;
import io.hadoopec.internal.kernel.Kernels;
import io.hadoopec.internal.kernel.Routine;

/**
 * How to compute some blocks of a bytewise code from others. Immutable, and free of I/O.
 *
 * <p>In a bytewise code, the r rows of w bits share each byte, with row 0 in the lowest bits.
 */
public final class Plan {
  private final Request request;
  private final int[] sources;
  private final Routine routine;

  /** Solves the code's equations, which takes microseconds. {@link PlanCache} saves even those. */
  Plan(Request request) throws UndecodableException {
    this.request = request;
    sources = request.sources();
    routine = Kernels.get().prepare(matrix(request.code(), sources, request.wanted()));
  }

  private static ByteMatrix matrix(Code code, int[] sources, int[] wanted)
      throws UndecodableException {
    Geometry geometry = code.geometry();
    int r = geometry.r();
    int w = geometry.field().w();
    if (r * w != Byte.SIZE) {
      throw new IllegalArgumentException("The rows of " + geometry + " do not fill a byte");
    }
    int[][] coefficients =
        Solver.solve(code, geometry.symbolsOf(sources), geometry.symbolsOf(wanted));
    return new ByteMatrix(
        wanted.length,
        sources.length,
        (output, input, bit) -> {
          int image = 0;
          for (int row = 0; row < r; row++) {
            int coefficient = coefficients[output * r + row][input * r + bit / w];
            image |= geometry.field().multiply(coefficient, 1 << (bit % w)) << (row * w);
          }
          return image;
        });
  }

  public Request request() {
    return request;
  }

  public int inputCount() {
    return sources.length;
  }

  /** The block that is this input of the routine. */
  public int source(int input) {
    return sources[input];
  }

  /** Turns the sources into the wanted blocks, in the order that they were asked for. */
  public Routine routine() {
    return routine;
  }
}
