package io.hadoopec.internal.kernel;

import static java.util.Objects.requireNonNull;

import java.util.Locale;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** The one place that chooses this JVM's kernel. Every choice gives the same bytes. */
public final class Kernels {
  /** The system property: {@code auto}, which is the default, {@code scalar} or {@code vector}. */
  public static final String SETTING = "hadoop.ec.kernel";

  /** A warm-up costs about a second of CPU, which a JVM that codes less never earns back. */
  public static final long WARM_UP_AFTER_BYTES = 64L << 20;

  private static @Nullable Kernels instance;

  private final LongAdder scalarBytes = new LongAdder();
  private final LongAdder vectorBytes = new LongAdder();
  private final VectorWarmUp warmUp = new VectorWarmUp();
  private final Kernel chosen;

  /**
   * The input bytes that each kernel has coded in this JVM, not counting self-tests and warm-ups.
   *
   * @param vectorBits the vector kernel's width, or 0 while it is not loaded
   */
  public record Usage(long scalarBytes, long vectorBytes, int vectorBits) {}

  private Kernels(String setting) {
    try {
      SelfTest.check(new ScalarKernel(), Memory.ARRAYS, "scalar");
    } catch (KernelUnavailableException e) {
      throw new IllegalStateException("hadoop-ec will not code in this JVM: " + e.getMessage(), e);
    }
    chosen = choose(setting);
  }

  /**
   * Returns the kernel to use. The first call tests and chooses it.
   *
   * @throws IllegalStateException if even the scalar kernel gives wrong answers
   */
  public static Kernel get() {
    return instance().chosen;
  }

  public static Usage usage() {
    Kernels kernels = instance();
    VectorKernel vector = kernels.warmUp.loaded();
    return new Usage(
        kernels.scalarBytes.sum(), kernels.vectorBytes.sum(), vector == null ? 0 : vector.bits());
  }

  /** Whether some matrix is about to move to the vector kernel. A benchmark waits for that. */
  public static boolean isWarmingUp() {
    return instance().warmUp.isRunning();
  }

  /** Finds out now, and not after a warm-up, that the vector kernel will serve, and its width. */
  public static int requireVector() throws KernelUnavailableException {
    String setting = System.getProperty(SETTING, "").strip();
    if (!setting.matches("(?i)auto|vector|")) {
      throw new KernelUnavailableException(SETTING + " is \"" + setting + "\"", "Set it to auto.");
    }
    SelfTest.check(new ScalarKernel(), Memory.ARRAYS, "scalar");
    Platform.requireVectorModule();
    Platform.requireC2();
    return new VectorWarmUp().load().bits();
  }

  private static synchronized Kernels instance() {
    if (instance == null) {
      instance = new Kernels(System.getProperty(SETTING, "auto"));
    }
    return instance;
  }

  private Kernel choose(String setting) {
    Kernel scalar = new CountingKernel(new ScalarKernel(), scalarBytes);
    try {
      return switch (setting.strip().toLowerCase(Locale.ROOT)) {
        case "scalar" -> scalar;
        case "vector" -> new CountingKernel(warmUp.load(), vectorBytes);
        case "auto", "" -> vectorOnceWarm(scalar);
        default ->
            throw new KernelUnavailableException(
                SETTING + " is \"" + setting + "\"", "Set it to auto, scalar or vector.");
      };
    } catch (KernelUnavailableException e) {
      warmUp.warnOnce(e);
      return scalar;
    }
  }

  private Kernel vectorOnceWarm(Kernel untilThen) throws KernelUnavailableException {
    Platform.requireVectorModule();
    Platform.requireC2();
    return new WarmingKernel(
        untilThen,
        new CountingKernel(matrix -> requireNonNull(warmUp.loaded()).compile(matrix), vectorBytes),
        () -> scalarBytes.sum() >= WARM_UP_AFTER_BYTES,
        warmUp::run,
        warmUp::inBackground);
  }
}
