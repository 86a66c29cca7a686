package io.hadoopec.internal.kernel;

import static java.util.Objects.checkFromIndexSize;

import java.nio.ByteBuffer;
import java.util.List;

/**
 * Checks every bound, and then calls the library for one pass and one tile at a time. The garbage
 * collector may have to wait for a call on arrays, and can run between any two.
 */
final class NativeRoutine implements Routine {
  /** One pass, and where its part of the matrix starts. */
  @SuppressWarnings("ArrayRecordComponent")
  record Part(byte[] pass, int firstInput, int firstOutput) {}

  /** Several passes share their inputs, which should stay in the L2 cache. */
  private static final int SHARED_TILE = 16 << 10;

  /** The positions of the direct inputs and outputs of this thread's call. */
  private static final ThreadLocal<int[][]> POSITIONS = new ThreadLocal<>();

  private final int inputCount;
  private final int outputCount;
  private final Part[] parts;
  private final int tile;

  NativeRoutine(int inputCount, int outputCount, List<Part> parts) {
    this.inputCount = inputCount;
    this.outputCount = outputCount;
    this.parts = parts.toArray(new Part[0]);
    tile = parts.size() == 1 ? NativeLibrary.MAX_TILE : SHARED_TILE;
  }

  @Override
  public void run(Regions inputs, Regions outputs, int length) {
    check(inputs, inputCount, length);
    check(outputs, outputCount, length);
    runTiles(false, inputs.arrays, inputs.offsets, outputs.arrays, outputs.offsets, length);
  }

  private static void check(Regions regions, int count, int length) {
    for (int i = 0; i < count; i++) {
      checkFromIndexSize(regions.offsets[i], length, regions.arrays[i].length);
    }
  }

  /** The inputs may be read-only, and each buffer may have a position of its own. */
  @Override
  public boolean runDirect(ByteBuffer[] inputs, ByteBuffer[] outputs, int length) {
    int[][] positions = POSITIONS.get();
    if (positions == null || positions[0].length < Math.max(inputCount, outputCount)) {
      positions = new int[2][Math.max(inputCount, outputCount)];
      POSITIONS.set(positions);
    }
    boolean isReachable =
        locate(inputs, inputCount, false, length, positions[0])
            && locate(outputs, outputCount, true, length, positions[1]);
    if (isReachable) {
      runTiles(true, inputs, positions[0], outputs, positions[1], length);
    }
    return isReachable;
  }

  /** Each position is read once, so the one that was checked is the one that is used. */
  private static boolean locate(
      ByteBuffer[] buffers, int count, boolean areWritten, int length, int[] positions) {
    for (int i = 0; i < count; i++) {
      ByteBuffer buffer = buffers[i];
      if (!buffer.isDirect() || (areWritten && buffer.isReadOnly())) {
        return false;
      }
      positions[i] = checkFromIndexSize(buffer.position(), length, buffer.limit());
    }
    return true;
  }

  private void runTiles(
      boolean areDirect, Object[] in, int[] inAt, Object[] out, int[] outAt, int length) {
    for (int start = 0, count; start < length; start += count) {
      count = Math.min(tile, length - start);
      for (Part part : parts) {
        NativeLibrary.run(
            part.pass,
            areDirect,
            in,
            inAt,
            part.firstInput,
            out,
            outAt,
            part.firstOutput,
            start,
            count);
      }
    }
  }
}
