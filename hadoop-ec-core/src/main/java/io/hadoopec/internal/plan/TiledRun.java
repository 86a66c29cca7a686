package io.hadoopec.internal.plan;

import io.hadoopec.internal.kernel.Regions;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link PreparedSchedule}. All steps run over one tile of the symbols before the next, so
 * that a step finds in the cache what the earlier ones touched. Temporaries lie in a scratch array,
 * and so does a copy of each buffer that shows no array (a direct or a read-only one).
 *
 * <p>Each thread has one, which grows to fit its plans. From then on a run allocates nothing.
 */
public final class TiledRun {
  private static final int MAX_TILE = 8192;

  /** Up to this many slots, tiles of twice the size still fit the L2 cache, and prefetch better. */
  private static final int FEW_SLOTS = 80;

  /** Tiles are whole vectors, of any width. */
  private static final int MIN_TILE = 64;

  private static final int SCRATCH_BYTES = 1 << 20;
  private static final byte[] NONE = new byte[0];
  private static final ThreadLocal<TiledRun> OF_THREAD = ThreadLocal.withInitial(TiledRun::new);

  /** The slots that lie in the scratch array. */
  private final BitSet staged = new BitSet();

  private byte[] scratch = NONE;
  private Regions in = new Regions(0);
  private Regions out = new Regions(0);
  private int regions;

  /** By slot, where it starts. */
  private byte[][] arrays = new byte[0][];

  private int[] offsets = new int[0];

  /** By staged symbol, what it is a copy of. */
  private @Nullable ByteBuffer[] buffers = new ByteBuffer[0];

  private int[] positions = new int[0];

  private @Nullable PreparedSchedule current;
  private int planeLength;
  private int tile;

  private TiledRun() {}

  /**
   * Starts a run on this thread. Bind each symbol that the plan uses, and then call {@link #run}.
   */
  public static TiledRun of(PreparedSchedule plan) {
    TiledRun run = OF_THREAD.get();
    run.start(plan);
    return run;
  }

  private void start(PreparedSchedule plan) {
    current = plan;
    if (arrays.length < plan.slots) {
      arrays = new byte[plan.slots][];
      offsets = new int[plan.slots];
      buffers = new ByteBuffer[plan.slots];
      positions = new int[plan.slots];
    }
    if (regions < plan.widest * plan.planes) {
      regions = plan.widest * plan.planes;
      in = new Regions(regions);
      out = new Regions(regions);
    }
    staged.clear();
    staged.set(plan.symbols, plan.slots);
  }

  /** Says where a symbol starts. */
  public void bind(int symbol, byte[] array, int offset) {
    arrays[symbol] = array;
    offsets[symbol] = offset;
  }

  /** Says where a symbol starts, counted from the buffer's position, which does not move. */
  public void bind(int symbol, ByteBuffer buffer, int offset) {
    if (buffer.hasArray()) {
      bind(symbol, buffer.array(), buffer.arrayOffset() + buffer.position() + offset);
    } else if (plan().read.get(symbol) || plan().written.get(symbol)) {
      staged.set(symbol);
      buffers[symbol] = buffer;
      positions[symbol] = buffer.position() + offset;
    }
  }

  /** Runs on symbols of this many bytes, and lets go of them. */
  public void run(int length) {
    PreparedSchedule plan = plan();
    try {
      planeLength = length / plan.planes;
      layOutScratch(plan);
      for (int start = 0, count; start < planeLength; start += count) {
        count = Math.min(tile, planeLength - start);
        runTile(plan, start, count);
      }
    } finally {
      current = null;
      Arrays.fill(arrays, 0, plan.slots, NONE);
      Arrays.fill(buffers, 0, plan.slots, null);
      in.clear();
      out.clear();
      if (scratch.length > SCRATCH_BYTES) {
        scratch = NONE;
      }
    }
  }

  private PreparedSchedule plan() {
    if (current == null) {
      throw new IllegalStateException("The run is over");
    }
    return current;
  }

  private void layOutScratch(PreparedSchedule plan) {
    int tiles = staged.cardinality() * plan.planes;
    boolean isInPlace = staged.nextSetBit(0) == plan.symbols;
    int most = isInPlace && plan.slots * plan.planes <= FEW_SLOTS ? 2 * MAX_TILE : MAX_TILE;
    tile = Math.max(MIN_TILE, Math.min(most, SCRATCH_BYTES / tiles / MIN_TILE * MIN_TILE));
    if (scratch.length < tiles * tile) {
      scratch = new byte[tiles * tile];
    }
    int offset = 0;
    for (int slot = staged.nextSetBit(0); slot >= 0; slot = staged.nextSetBit(slot + 1)) {
      bind(slot, scratch, offset);
      offset += tile * plan.planes;
    }
    int zero = offsets[plan.symbols];
    Arrays.fill(scratch, zero, zero + tile * plan.planes, (byte) 0);
  }

  private void runTile(PreparedSchedule plan, int start, int count) {
    copy(plan, true, start, count);
    for (int i = 0; i < plan.calls.size(); i++) {
      PreparedSchedule.Call call = plan.calls.get(i);
      int span = call.isByPlane() ? 1 : plan.planes;
      for (int plane = 0; plane < plan.planes; plane += span) {
        point(in, call.step().inputs, plane, span, start);
        point(out, call.step().outputs, plane, span, start);
        call.routine().run(in, out, count);
      }
    }
    copy(plan, false, start, count);
  }

  private void point(Regions side, int[] slots, int firstPlane, int span, int start) {
    int index = 0;
    for (int slot : slots) {
      for (int plane = firstPlane; plane < firstPlane + span; plane++) {
        int within = staged.get(slot) ? plane * tile : plane * planeLength + start;
        side.set(index++, arrays[slot], offsets[slot] + within);
      }
    }
  }

  /** Moves one tile of the staged symbols: those that are read, or back those that are written. */
  private void copy(PreparedSchedule plan, boolean toScratch, int start, int count) {
    BitSet symbols = toScratch ? plan.read : plan.written;
    for (int slot = staged.nextSetBit(0); slot < plan.symbols; slot = staged.nextSetBit(slot + 1)) {
      ByteBuffer buffer = buffers[slot];
      for (int plane = 0; buffer != null && symbols.get(slot) && plane < plan.planes; plane++) {
        int position = positions[slot] + plane * planeLength + start;
        if (toScratch) {
          buffer.get(position, scratch, offsets[slot] + plane * tile, count);
        } else {
          buffer.put(position, scratch, offsets[slot] + plane * tile, count);
        }
      }
    }
  }
}
