package io.hadoopec.internal.plan;

import io.hadoopec.internal.field.Field;
import io.hadoopec.internal.kernel.ByteMatrix;
import io.hadoopec.internal.kernel.Kernels;
import io.hadoopec.internal.kernel.Routine;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A {@link Schedule} made ready to run on the kernel. Immutable, and free of I/O.
 *
 * <p>A word of w bits has one byte in each of w/8 planes. Multiplying it by a constant is a square
 * matrix of byte maps, so the kernel takes each plane as an input or output of its own. Narrower
 * words lie side by side in a byte.
 */
public final class PreparedSchedule {
  /** About what the scalar and the vector kernel's tables take for one entry of a matrix. */
  private static final int BYTES_PER_ENTRY = 400;

  final int symbols;
  final int planes;
  final List<Call> calls = new ArrayList<>();

  /** The symbols whose old bytes are used. */
  final BitSet read = new BitSet();

  final BitSet written = new BitSet();

  /** Symbols, zero and temporaries, of which those that are never in use together share a slot. */
  final int slots;

  /** The most inputs or outputs in a step. */
  final int widest;

  private final long bytes;

  /** One step. A plain XOR runs on each plane by itself, since it mixes none. */
  record Call(Step step, Routine routine, boolean isByPlane) {}

  public PreparedSchedule(Schedule schedule) {
    symbols = schedule.symbols;
    planes = Math.max(1, schedule.field.w() / Byte.SIZE);
    int[] slotOf = shareSlots(schedule);
    slots = Arrays.stream(slotOf).max().orElseThrow() + 1;
    Map<List<IntBuffer>, Routine> routines = new HashMap<>();
    int width = 0;
    long size = BYTES_PER_ENTRY;
    for (Step step : schedule.steps) {
      List<IntBuffer> key = Arrays.stream(step.coefficients).map(IntBuffer::wrap).toList();
      int span = step.isPlainXor() ? 1 : planes;
      Routine routine = routines.get(key);
      if (routine == null) {
        ByteMatrix matrix = matrix(step, schedule.field, span);
        routine = Kernels.get().prepare(matrix);
        routines.put(key, routine);
        size += BYTES_PER_ENTRY * (matrix.outputs() + 2L) * matrix.inputs();
      }
      int[] inputs = Arrays.stream(step.inputs).map(slot -> slotOf[slot]).toArray();
      int[] outputs = Arrays.stream(step.outputs).map(slot -> slotOf[slot]).toArray();
      calls.add(new Call(new Step(inputs, outputs, step.coefficients), routine, span < planes));
      Arrays.stream(inputs).filter(i -> i < symbols && !written.get(i)).forEach(read::set);
      Arrays.stream(outputs).filter(j -> j < symbols).forEach(written::set);
      width = Math.max(width, Math.max(inputs.length, outputs.length));
      size += BYTES_PER_ENTRY + Integer.BYTES * (outputs.length + 1L) * inputs.length;
    }
    widest = width;
    bytes = size;
  }

  /** Gives each temporary a slot, which is free again after the last step that reads it. */
  private static int[] shareSlots(Schedule schedule) {
    int[] readsLeft = new int[schedule.slots];
    schedule.steps.forEach(step -> Arrays.stream(step.inputs).forEach(slot -> readsLeft[slot]++));
    int zero = schedule.symbols;
    int[] slotOf = new int[schedule.slots];
    Arrays.setAll(slotOf, slot -> Math.min(slot, zero));
    Deque<Integer> free = new ArrayDeque<>();
    int next = zero + 1;
    for (Step step : schedule.steps) {
      for (int output : step.outputs) {
        if (output > zero) {
          slotOf[output] = free.isEmpty() ? next++ : free.pop();
        }
      }
      for (int input : step.inputs) {
        if (input > zero && --readsLeft[input] == 0) {
          free.push(slotOf[input]);
        }
      }
    }
    return slotOf;
  }

  private static ByteMatrix matrix(Step step, Field field, int planes) {
    return new ByteMatrix(
        step.outputs.length * planes,
        step.inputs.length * planes,
        (output, input, bit) -> {
          int coefficient = step.coefficients[output / planes][input / planes];
          int place = input % planes * Byte.SIZE + bit;
          int inWord = place % field.w();
          int product = field.multiply(coefficient, 1 << inWord) << (place - inWord);
          return product >>> (output % planes * Byte.SIZE);
        });
  }

  /** An estimate of the memory that this plan holds. */
  public long bytes() {
    return bytes;
  }

  public boolean writes(int symbol) {
    return written.get(symbol);
  }

  /** Runs on buffers that the caller has checked. No position moves. */
  public void run(ByteBuffer[] buffers) {
    TiledRun run = TiledRun.of(this);
    for (int symbol = 0; symbol < symbols; symbol++) {
      run.bind(symbol, buffers[symbol], 0);
    }
    run.run(buffers[0].remaining());
  }
}
