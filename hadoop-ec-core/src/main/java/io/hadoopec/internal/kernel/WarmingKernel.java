package io.hadoopec.internal.kernel;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Serves each size of matrix from a cold kernel until a warm-up in the background has cleared it
 * for the warm one. No call ever waits.
 */
final class WarmingKernel implements Kernel {
  private final Kernel cold;
  private final Kernel warm;
  private final BooleanSupplier isWorthWarming;
  private final BiPredicate<ByteMatrix, Memory> warmUp;
  private final Executor background;
  private final Map<Long, Gates> gates = new ConcurrentHashMap<>();

  /**
   * Creates a kernel with every size still cold.
   *
   * @param warmUp runs once for each size and memory, and says whether the warm kernel may serve it
   */
  WarmingKernel(
      Kernel cold,
      Kernel warm,
      BooleanSupplier isWorthWarming,
      BiPredicate<ByteMatrix, Memory> warmUp,
      Executor background) {
    this.cold = cold;
    this.warm = warm;
    this.isWorthWarming = isWorthWarming;
    this.warmUp = warmUp;
    this.background = background;
  }

  @Override
  public Routine compile(ByteMatrix matrix) {
    if (matrix.isPlainXor() && matrix.inputs() == 1) {
      // A copy, which no loop does faster than the JVM.
      return cold.compile(matrix);
    }
    long size = (long) matrix.inputs() << Integer.SIZE | matrix.outputs();
    long key = matrix.isPlainXor() ? -size : size;
    return new Switching(matrix, gates.computeIfAbsent(key, unused -> new Gates()));
  }

  private final class Gates {
    private final Gate arrays = new Gate(Memory.ARRAYS);
    private final Gate direct = new Gate(Memory.DIRECT);
  }

  private final class Gate {
    private final Memory memory;
    private final AtomicBoolean isStarted = new AtomicBoolean();
    private volatile boolean isOpen;

    Gate(Memory memory) {
      this.memory = memory;
    }

    /** Starts the warm-up, if it is time for that. */
    boolean admits(ByteMatrix matrix) {
      if (isOpen) {
        return true;
      }
      if (!isStarted.get() && isWorthWarming.getAsBoolean() && !isStarted.getAndSet(true)) {
        background.execute(() -> isOpen = warmUp.test(matrix, memory));
      }
      return false;
    }
  }

  /** Prepares each of its two routines when it is first needed. */
  private final class Switching implements Routine {
    private final ByteMatrix matrix;
    private final Gates gates;
    private volatile @Nullable Routine coldRoutine;
    private volatile @Nullable Routine warmRoutine;

    Switching(ByteMatrix matrix, Gates gates) {
      this.matrix = matrix;
      this.gates = gates;
    }

    @Override
    public void run(Regions inputs, Regions outputs, int length) {
      Routine routine = gates.arrays.admits(matrix) ? warmRoutine() : coldRoutine();
      routine.run(inputs, outputs, length);
    }

    @Override
    public boolean runDirect(ByteBuffer[] inputs, ByteBuffer[] outputs, int length) {
      return gates.direct.admits(matrix) && warmRoutine().runDirect(inputs, outputs, length);
    }

    private Routine coldRoutine() {
      Routine routine = coldRoutine;
      if (routine == null) {
        routine = cold.compile(matrix);
        coldRoutine = routine;
      }
      return routine;
    }

    private Routine warmRoutine() {
      Routine routine = warmRoutine;
      if (routine == null) {
        routine = warm.compile(matrix);
        warmRoutine = routine;
      }
      return routine;
    }
  }
}
