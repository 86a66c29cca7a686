package io.hadoopec.internal.kernel;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Serves each size of matrix from a cold kernel until a warm-up in the background has cleared it
 * for the warm one. No call ever waits.
 */
final class WarmingKernel implements Kernel {
  private final Kernel cold;
  private final Kernel warm;
  private final BooleanSupplier isWorthWarming;
  private final Predicate<ByteMatrix> warmUp;
  private final Executor background;
  private final Map<Long, Gate> gates = new ConcurrentHashMap<>();

  /**
   * Creates a kernel with every size still cold.
   *
   * @param warmUp runs once for each size, and says whether the warm kernel may serve it
   */
  WarmingKernel(
      Kernel cold,
      Kernel warm,
      BooleanSupplier isWorthWarming,
      Predicate<ByteMatrix> warmUp,
      Executor background) {
    this.cold = cold;
    this.warm = warm;
    this.isWorthWarming = isWorthWarming;
    this.warmUp = warmUp;
    this.background = background;
  }

  @Override
  public Routine prepare(ByteMatrix matrix) {
    if (matrix.isPlainXor() && matrix.inputs() == 1) {
      // A copy, which no loop does faster than the JVM.
      return cold.prepare(matrix);
    }
    long size = (long) matrix.inputs() << Integer.SIZE | matrix.outputs();
    Gate gate = gates.computeIfAbsent(matrix.isPlainXor() ? -size : size, unused -> new Gate());
    return gate.isOpen ? warm.prepare(matrix) : new Switching(matrix, gate);
  }

  private final class Gate {
    private final AtomicBoolean isStarted = new AtomicBoolean();
    private volatile boolean isOpen;

    void knock(ByteMatrix matrix) {
      if (!isStarted.get() && isWorthWarming.getAsBoolean() && !isStarted.getAndSet(true)) {
        background.execute(() -> isOpen = warmUp.test(matrix));
      }
    }
  }

  private final class Switching implements Routine {
    private final ByteMatrix matrix;
    private final Gate gate;
    private final Routine coldRoutine;
    private volatile @Nullable Routine warmRoutine;

    Switching(ByteMatrix matrix, Gate gate) {
      this.matrix = matrix;
      this.gate = gate;
      coldRoutine = cold.prepare(matrix);
    }

    @Override
    public void run(Regions inputs, Regions outputs, int length) {
      current().run(inputs, outputs, length);
    }

    private Routine current() {
      if (!gate.isOpen) {
        gate.knock(matrix);
        return coldRoutine;
      }
      Routine routine = warmRoutine;
      if (routine == null) {
        routine = warm.prepare(matrix);
        warmRoutine = routine;
      }
      return routine;
    }
  }
}
