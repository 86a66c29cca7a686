package io.hadoopec.internal.program;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.kernel.Regions;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link CompiledProgram}. All steps run over one tile of the symbols before the next, so
 * that a step finds in the cache what the earlier ones touched. Temporaries lie in a scratch array,
 * and so does a copy of each buffer that the kernel cannot reach.
 *
 * <p>Each thread has one, which grows to fit its programs. From then on a run allocates nothing.
 */
public final class Runner {
  /** One of the two forms of {@code bind}. */
  @FunctionalInterface
  public interface Binder<T> {
    void bind(Runner runner, int symbol, T bytes, int offset);
  }

  /** Up to this many slots, tiles of twice the size still fit the cache, and prefetch better. */
  private static final int FEW_SLOTS = 80;

  /** Tiles are whole vectors, of any width. */
  private static final int MIN_TILE = 64;

  private static final int SCRATCH_BYTES = 1 << 20;
  private static final byte[] NONE = new byte[0];
  private static final ThreadLocal<Runner> OF_THREAD = ThreadLocal.withInitial(Runner::new);

  /** The slots that lie in the scratch array. */
  private final BitSet staged = new BitSet();

  private byte[] scratch = NONE;
  private Regions in = new Regions(0);
  private Regions out = new Regions(0);
  private ByteBuffer[] directIn = new ByteBuffer[0];
  private ByteBuffer[] directOut = new ByteBuffer[0];

  /** By slot, where it starts. */
  private byte[][] arrays = new byte[0][];

  private int[] offsets = new int[0];

  /** By staged symbol, what it is a copy of. */
  private @Nullable ByteBuffer[] buffers = new ByteBuffer[0];

  private int[] positions = new int[0];
  private @Nullable CompiledProgram current;
  private int planeLength;
  private int tile;

  private Runner() {}

  /** Starts a run on this thread. Bind each symbol that it uses, and then call {@link #run}. */
  public static Runner of(CompiledProgram program) {
    Runner runner = OF_THREAD.get();
    runner.start(program);
    return runner;
  }

  private void start(CompiledProgram program) {
    current = program;
    if (arrays.length < program.slots) {
      arrays = new byte[program.slots][];
      offsets = new int[program.slots];
      buffers = new ByteBuffer[program.slots];
      positions = new int[program.slots];
    }
    int regions = program.widest * program.planes;
    if (directIn.length < regions) {
      in = new Regions(regions);
      out = new Regions(regions);
      directIn = new ByteBuffer[regions];
      directOut = new ByteBuffer[regions];
    }
    staged.clear();
    staged.set(program.symbols + (program.readsZero ? 0 : 1), program.slots);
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
    } else {
      staged.set(symbol);
      buffers[symbol] = buffer;
      positions[symbol] = buffer.position() + offset;
    }
  }

  /** Runs on symbols of this many bytes, and lets go of them. */
  public void run(int length) {
    CompiledProgram program = requireNonNull(current, "The run is over");
    try {
      if (program.only != null && staged.isEmpty()) {
        // With nothing to keep in the cache, the kernel's own tiles do.
        point(in, program.only.step().inputs, 0, 1, 0);
        point(out, program.only.step().outputs, 0, 1, 0);
        program.only.routine().run(in, out, length);
      } else if (length > 0 && !ranDirect(program.only, length)) {
        planeLength = length / program.planes;
        layOutScratch(program);
        for (int start = 0, count; start < planeLength; start += count) {
          count = Math.min(tile, planeLength - start);
          runTile(program, start, count);
        }
      }
    } finally {
      current = null;
      Arrays.fill(arrays, 0, program.slots, null);
      in.clear(program.widest * program.planes);
      out.clear(program.widest * program.planes);
      if (!staged.isEmpty()) {
        Arrays.fill(buffers, 0, program.slots, null);
        Arrays.fill(directIn, 0, program.widest, null);
        Arrays.fill(directOut, 0, program.widest, null);
      }
      scratch = scratch.length > SCRATCH_BYTES ? NONE : scratch;
    }
  }

  /** A kernel may take a single step straight from direct buffers. */
  private boolean ranDirect(CompiledProgram.@Nullable Call call, int length) {
    return call != null
        && gather(call.step().inputs, directIn)
        && gather(call.step().outputs, directOut)
        && call.routine().runDirect(directIn, directOut, length);
  }

  private boolean gather(int[] slots, ByteBuffer[] into) {
    for (int i = 0; i < slots.length; i++) {
      ByteBuffer buffer = staged.get(slots[i]) ? buffers[slots[i]] : null;
      if (buffer == null || buffer.position() != positions[slots[i]]) {
        return false;
      }
      into[i] = buffer;
    }
    return true;
  }

  private void layOutScratch(CompiledProgram program) {
    int tiles = staged.cardinality() * program.planes;
    boolean isInPlace = staged.previousSetBit(program.symbols - 1) < 0;
    int most =
        isInPlace && program.slots * program.planes <= FEW_SLOTS ? 2 * program.tile : program.tile;
    // The copies for a single step do best in a nearer cache.
    most = program.only == null ? most : program.tile / 2;
    tile = Math.max(MIN_TILE, Math.min(most, SCRATCH_BYTES / Math.max(1, tiles) & -MIN_TILE));
    scratch = scratch.length < tiles * tile ? new byte[tiles * tile] : scratch;
    int offset = 0;
    for (int slot = staged.nextSetBit(0); slot >= 0; slot = staged.nextSetBit(slot + 1)) {
      bind(slot, scratch, offset);
      offset += tile * program.planes;
    }
    if (program.readsZero) {
      int zero = offsets[program.symbols];
      Arrays.fill(scratch, zero, zero + tile * program.planes, (byte) 0);
    }
  }

  private void runTile(CompiledProgram program, int start, int count) {
    copy(program, true, start, count);
    for (int i = 0; i < program.calls.size(); i++) {
      CompiledProgram.Call call = program.calls.get(i);
      int span = call.isByPlane() ? 1 : program.planes;
      for (int plane = 0; plane < program.planes; plane += span) {
        point(in, call.step().inputs, plane, span, start);
        point(out, call.step().outputs, plane, span, start);
        call.routine().run(in, out, count);
      }
    }
    copy(program, false, start, count);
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
  private void copy(CompiledProgram program, boolean toScratch, int start, int count) {
    BitSet symbols = toScratch ? program.read : program.written;
    for (int slot = staged.nextSetBit(0); slot >= 0; slot = staged.nextSetBit(slot + 1)) {
      ByteBuffer buffer = symbols.get(slot) ? buffers[slot] : null;
      for (int plane = 0; buffer != null && plane < program.planes; plane++) {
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
