package io.hadoopec.internal.kernel;

import java.nio.ByteBuffer;
import java.util.List;

/**
 * Runs all passes over one tile before the next, so that the outputs stay in the L2 cache. Tiles
 * that fit the L1 cache are slower: every change of pass interrupts the processor's prefetching.
 */
final class TiledRoutine implements Routine {
  static final int TILE = 64 << 10;

  private final ByteMatrix matrix;
  private final Pass[] passes;
  private final int width;
  private final boolean reachesDirectBuffers;

  TiledRoutine(ByteMatrix matrix, List<Pass> passes, int width, boolean reachesDirectBuffers) {
    this.matrix = matrix;
    this.passes = passes.toArray(new Pass[0]);
    this.width = width;
    this.reachesDirectBuffers = reachesDirectBuffers;
  }

  @Override
  public void run(Regions inputs, Regions outputs, int length) {
    int whole = length & -width;
    for (int start = 0, count; start < whole; start += count) {
      count = Math.min(TILE, whole - start);
      runTile(inputs, outputs, start, count);
    }
    if (whole == length || passes.length == 0) {
      return;
    }
    if (whole == 0 || inputs.startsLike(outputs)) {
      runBytes(inputs, outputs, whole, length);
    } else {
      // The last vector overlaps bytes that are done, and gives them the same values again.
      runTile(inputs, outputs, length - width, width);
    }
  }

  private void runTile(Regions inputs, Regions outputs, int start, int length) {
    for (Pass pass : passes) {
      pass.run(inputs, outputs, start, length);
    }
  }

  private void runBytes(Regions inputs, Regions outputs, int start, int end) {
    for (int j = 0; j < matrix.outputs(); j++) {
      for (int t = start; t < end; t++) {
        int sum = 0;
        for (int i = 0; i < matrix.inputs(); i++) {
          sum ^= matrix.apply(j, i, inputs.arrays[i][inputs.offsets[i] + t]);
        }
        outputs.arrays[j][outputs.offsets[j] + t] = (byte) sum;
      }
    }
  }

  @Override
  public boolean runDirect(ByteBuffer[] inputs, ByteBuffer[] outputs, int length) {
    int position = inputs[0].position();
    if (!reachesDirectBuffers
        || length < width
        || !areDirectAt(position, inputs, matrix.inputs())
        || !areDirectAt(position, outputs, matrix.outputs())) {
      return false;
    }
    int origin = DirectAccess.origin(inputs[0]);
    int whole = length & -width;
    for (int start = 0, count; start < whole; start += count) {
      count = Math.min(TILE, whole - start);
      runDirectTile(inputs, outputs, origin + start, count);
    }
    if (whole < length) {
      runDirectTile(inputs, outputs, origin + length - width, width);
    }
    return true;
  }

  /** A read-only buffer is of another class, which would make C2 discard the compiled loop. */
  private static boolean areDirectAt(int position, ByteBuffer[] buffers, int count) {
    for (int i = 0; i < count; i++) {
      ByteBuffer buffer = buffers[i];
      if (!buffer.isDirect() || buffer.isReadOnly() || buffer.position() != position) {
        return false;
      }
    }
    return true;
  }

  private void runDirectTile(ByteBuffer[] inputs, ByteBuffer[] outputs, int start, int length) {
    for (Pass pass : passes) {
      pass.runDirect(inputs, outputs, start, length);
    }
  }
}
