package io.hadoopec.internal.coder;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.kernel.Regions;
import io.hadoopec.internal.plan.Plan;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Runs a plan on Hadoop's buffers. Where the kernel cannot work on them in place, a buffer that
 * shows no array is copied through a scratch array, a tile at a time. Each thread has one
 * workspace, so calls neither wait for each other nor allocate.
 */
final class Workspace {
  private static final int TILE = 4096;
  private static final ThreadLocal<Workspace> OF_THREAD = ThreadLocal.withInitial(Workspace::new);

  private final Regions in = new Regions(ShapeRange.MAX_BLOCKS);
  private final Regions out = new Regions(ShapeRange.MAX_BLOCKS);
  private final ByteBuffer[] sources = new ByteBuffer[ShapeRange.MAX_BLOCKS];

  /** A tile for each input and then each output. Empty until this thread needs it. */
  private byte[] scratch = new byte[0];

  private Workspace() {}

  static Workspace get() {
    return OF_THREAD.get();
  }

  /** Overwrites the outputs. {@code blocks} is indexed by block, and has the plan's sources. */
  void run(Plan plan, byte[] @Nullable [] blocks, byte[][] outputs) {
    int length = RawCoderChecks.commonLength(blocks, outputs);
    try {
      for (int i = 0; i < plan.inputCount(); i++) {
        in.set(i, requireNonNull(blocks[plan.source(i)]), 0);
      }
      for (int j = 0; j < outputs.length; j++) {
        out.set(j, outputs[j], 0);
      }
      plan.routine().run(in, out, length);
    } finally {
      release();
    }
  }

  /** As Hadoop's coders do, this moves every input to its limit, and leaves the outputs' places. */
  void run(Plan plan, @Nullable ByteBuffer[] blocks, ByteBuffer[] outputs) {
    int length = RawCoderChecks.commonLength(blocks, outputs);
    boolean hasArrays = allHaveArrays(blocks) && allHaveArrays(outputs);
    if (hasArrays || !runDirect(plan, blocks, outputs, length)) {
      runOnArrays(plan, blocks, outputs, length, hasArrays);
    }
    for (ByteBuffer block : blocks) {
      if (block != null) {
        block.position(block.limit());
      }
    }
  }

  private boolean runDirect(
      Plan plan, @Nullable ByteBuffer[] blocks, ByteBuffer[] outputs, int length) {
    try {
      for (int i = 0; i < plan.inputCount(); i++) {
        sources[i] = requireNonNull(blocks[plan.source(i)]);
      }
      return plan.routine().runDirect(sources, outputs, length);
    } finally {
      Arrays.fill(sources, null);
    }
  }

  private void runOnArrays(
      Plan plan,
      @Nullable ByteBuffer[] blocks,
      ByteBuffer[] outputs,
      int length,
      boolean hasArrays) {
    int step = length;
    if (!hasArrays) {
      step = TILE;
      if (scratch.length == 0) {
        scratch = new byte[ShapeRange.MAX_BLOCKS * TILE];
      }
    }
    try {
      for (int start = 0, count; start < length; start += count) {
        count = Math.min(step, length - start);
        runPart(plan, blocks, outputs, start, count);
      }
    } finally {
      release();
    }
  }

  private void runPart(
      Plan plan, @Nullable ByteBuffer[] blocks, ByteBuffer[] outputs, int start, int count) {
    int inputCount = plan.inputCount();
    for (int i = 0; i < inputCount; i++) {
      ByteBuffer input = requireNonNull(blocks[plan.source(i)]);
      bind(in, i, input, start, i);
      if (!input.hasArray()) {
        input.get(input.position() + start, scratch, i * TILE, count);
      }
    }
    for (int j = 0; j < outputs.length; j++) {
      bind(out, j, outputs[j], start, inputCount + j);
    }
    plan.routine().run(in, out, count);
    for (int j = 0; j < outputs.length; j++) {
      if (!outputs[j].hasArray()) {
        outputs[j].put(outputs[j].position() + start, scratch, (inputCount + j) * TILE, count);
      }
    }
  }

  private void bind(Regions regions, int index, ByteBuffer buffer, int start, int tile) {
    if (buffer.hasArray()) {
      regions.set(index, buffer.array(), buffer.arrayOffset() + buffer.position() + start);
    } else {
      regions.set(index, scratch, tile * TILE);
    }
  }

  private static boolean allHaveArrays(@Nullable ByteBuffer[] buffers) {
    for (ByteBuffer buffer : buffers) {
      if (buffer != null && !buffer.hasArray()) {
        return false;
      }
    }
    return true;
  }

  private void release() {
    in.clear();
    out.clear();
  }
}
