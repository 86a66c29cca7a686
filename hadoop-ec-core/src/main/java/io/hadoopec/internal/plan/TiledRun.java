package io.hadoopec.internal.plan;

import io.hadoopec.internal.kernel.Regions;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;

/**
 * One run of a {@link SectorPlan}. All steps run over one tile of the symbols before the next, so
 * that a step finds in the cache what the earlier ones touched. Temporaries lie in a scratch array,
 * and so does a copy of each buffer that shows no array (a direct or a read-only one).
 */
final class TiledRun {
  private static final int MAX_TILE = 8192;

  /** Tiles are whole vectors, of any width. */
  private static final int MIN_TILE = 64;

  private static final int SCRATCH_BYTES = 1 << 20;
  private static final ThreadLocal<byte[]> SCRATCH =
      ThreadLocal.withInitial(() -> new byte[SCRATCH_BYTES]);

  private final SectorPlan plan;
  private final ByteBuffer[] buffers;
  private final int planeLength;
  private final int tile;
  private final byte[] scratch;
  private final Regions in;
  private final Regions out;

  /** The slots that lie in the scratch array. */
  private final BitSet staged = new BitSet();

  /** By slot, where it starts. */
  private final byte[][] arrays;

  private final int[] offsets;

  TiledRun(SectorPlan plan, ByteBuffer[] buffers) {
    this.plan = plan;
    this.buffers = buffers;
    planeLength = buffers[0].remaining() / plan.planes;
    in = new Regions(plan.widest * plan.planes);
    out = new Regions(plan.widest * plan.planes);
    arrays = new byte[plan.slots][];
    offsets = new int[plan.slots];
    staged.set(plan.symbols, plan.slots);
    for (int symbol = 0; symbol < plan.symbols; symbol++) {
      ByteBuffer buffer = buffers[symbol];
      if (buffer.hasArray()) {
        arrays[symbol] = buffer.array();
        offsets[symbol] = buffer.arrayOffset() + buffer.position();
      } else if (plan.read.get(symbol) || plan.written.get(symbol)) {
        staged.set(symbol);
      }
    }
    int tiles = staged.cardinality() * plan.planes;
    tile = Math.max(MIN_TILE, Math.min(MAX_TILE, SCRATCH_BYTES / tiles / MIN_TILE * MIN_TILE));
    scratch = tiles * tile <= SCRATCH_BYTES ? SCRATCH.get() : new byte[tiles * tile];
    int offset = 0;
    for (int slot = staged.nextSetBit(0); slot >= 0; slot = staged.nextSetBit(slot + 1)) {
      arrays[slot] = scratch;
      offsets[slot] = offset;
      offset += tile * plan.planes;
    }
  }

  void run() {
    int zero = offsets[plan.symbols];
    Arrays.fill(scratch, zero, zero + tile * plan.planes, (byte) 0);
    for (int start = 0, count; start < planeLength; start += count) {
      count = Math.min(tile, planeLength - start);
      copy(plan.read, true, start, count);
      for (SectorPlan.Call call : plan.calls) {
        int span = call.isByPlane() ? 1 : plan.planes;
        for (int plane = 0; plane < plan.planes; plane += span) {
          bind(in, call.step().inputs, plane, span, start);
          bind(out, call.step().outputs, plane, span, start);
          call.routine().run(in, out, count);
        }
      }
      copy(plan.written, false, start, count);
    }
  }

  private void bind(Regions regions, int[] slots, int firstPlane, int span, int start) {
    int index = 0;
    for (int slot : slots) {
      for (int plane = firstPlane; plane < firstPlane + span; plane++) {
        int within = staged.get(slot) ? plane * tile : plane * planeLength + start;
        regions.set(index++, arrays[slot], offsets[slot] + within);
      }
    }
  }

  /** Moves one tile of those of these symbols that are staged. */
  private void copy(BitSet symbols, boolean toScratch, int start, int count) {
    for (int slot = staged.nextSetBit(0); slot < plan.symbols; slot = staged.nextSetBit(slot + 1)) {
      ByteBuffer buffer = buffers[slot];
      for (int plane = 0; symbols.get(slot) && plane < plan.planes; plane++) {
        int position = buffer.position() + plane * planeLength + start;
        if (toScratch) {
          buffer.get(position, scratch, offsets[slot] + plane * tile, count);
        } else {
          buffer.put(position, scratch, offsets[slot] + plane * tile, count);
        }
      }
    }
  }
}
