package io.hadoopec.internal.program;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.kernel.ByteMatrix;
import io.hadoopec.internal.kernel.Kernel;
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
import org.jspecify.annotations.Nullable;

/**
 * A {@link Program} made ready to run on one kernel. Immutable, and free of I/O.
 *
 * <p>A word of w bits has one byte in each of w/8 planes. Multiplying it by a constant is a square
 * matrix of byte maps, so the kernel takes each plane as an input or output of its own. Narrower
 * words lie side by side in a byte.
 */
public final class CompiledProgram implements Cache.Sized {
  /** About what the objects of one step take. */
  private static final int BYTES_PER_STEP = 400;

  final int symbols;
  final int planes;
  final List<Call> calls = new ArrayList<>();

  /** The whole program, if it is one step on one plane. */
  final @Nullable Call only;

  /** The symbols whose old bytes are used. */
  final BitSet read = new BitSet();

  final BitSet written = new BitSet();

  /** Symbols, zero and temporaries, of which those that are never in use together share a slot. */
  final int slots;

  /** Whether the slot that is always zero is read. */
  final boolean readsZero;

  /** The most inputs or outputs in a step. */
  final int widest;

  /** See {@link Kernel#programTile}. */
  final int tile;

  private final long bytes;

  /** One step. A plain XOR runs on each plane by itself, since it mixes none. */
  record Call(Step step, Routine routine, boolean isByPlane) {}

  CompiledProgram(Program program, Kernel kernel) {
    symbols = program.symbols;
    tile = kernel.programTile();
    planes = Math.max(1, program.field.w() / Byte.SIZE);
    int[] slotOf = shareSlots(program);
    slots = Arrays.stream(slotOf).reduce(0, Math::max) + 1;
    Map<List<IntBuffer>, Routine> routines = new HashMap<>();
    int width = 0;
    long size = BYTES_PER_STEP;
    for (Step step : program.steps) {
      List<IntBuffer> key = Arrays.stream(step.coefficients).map(IntBuffer::wrap).toList();
      int span = step.isPlainXor() ? 1 : planes;
      Routine routine = routines.get(key);
      if (routine == null) {
        ByteMatrix matrix = matrix(step, program, span);
        routine = kernel.compile(matrix);
        routines.put(key, routine);
        size += matrix.tableBytes();
      }
      int[] inputs = Arrays.stream(step.inputs).map(slot -> slotOf[slot]).toArray();
      int[] outputs = Arrays.stream(step.outputs).map(slot -> slotOf[slot]).toArray();
      calls.add(new Call(new Step(inputs, outputs, step.coefficients), routine, span < planes));
      Arrays.stream(inputs).filter(i -> i <= symbols && !written.get(i)).forEach(read::set);
      Arrays.stream(outputs).filter(j -> j < symbols).forEach(written::set);
      width = Math.max(width, Math.max(inputs.length, outputs.length));
      size += BYTES_PER_STEP + Integer.BYTES * (outputs.length + 1L) * inputs.length;
    }
    only = calls.size() == 1 && planes == 1 ? calls.get(0) : null;
    readsZero = read.get(symbols);
    read.clear(symbols);
    widest = width;
    bytes = size;
  }

  /** Gives each temporary a slot, which is free again after the last step that reads it. */
  private static int[] shareSlots(Program program) {
    int[] readsLeft = new int[program.slots];
    program.steps.forEach(step -> Arrays.stream(step.inputs).forEach(slot -> readsLeft[slot]++));
    int zero = program.symbols;
    int[] slotOf = new int[program.slots];
    Arrays.setAll(slotOf, slot -> Math.min(slot, zero));
    Deque<Integer> free = new ArrayDeque<>();
    int next = zero + 1;
    for (Step step : program.steps) {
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

  private static ByteMatrix matrix(Step step, Program program, int planes) {
    int rows = program.rowsInByte;
    int w = program.field.w();
    return new ByteMatrix(
        step.outputs.length * planes,
        step.inputs.length * planes,
        (output, input, bit) -> {
          int place = input % planes * Byte.SIZE + bit;
          int inWord = place % w;
          int column = input / planes * rows + place / w % rows;
          int image = 0;
          for (int row = 0; row < rows; row++) {
            int coefficient = step.coefficients[output / planes * rows + row][column];
            int shift = rows == 1 ? place - inWord : row * w;
            image |= program.field.multiply(coefficient, 1 << inWord) << shift;
          }
          return image >>> (output % planes * Byte.SIZE);
        });
  }

  @Override
  public long bytes() {
    return bytes;
  }

  public boolean writes(int symbol) {
    return written.get(symbol);
  }

  /** Runs on buffers that the caller has checked. Unused ones may be null. No position moves. */
  public void run(@Nullable ByteBuffer[] buffers) {
    Runner runner = Runner.of(this);
    int length = 0;
    for (int symbol = 0; symbol < symbols; symbol++) {
      if (read.get(symbol) || written.get(symbol)) {
        ByteBuffer buffer = requireNonNull(buffers[symbol]);
        runner.bind(symbol, buffer, 0);
        length = buffer.remaining();
      }
    }
    runner.run(length);
  }
}
