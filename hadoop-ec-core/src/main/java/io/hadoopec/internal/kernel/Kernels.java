package io.hadoopec.internal.kernel;

import static java.util.Objects.requireNonNull;

import java.util.Locale;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The one place that chooses this JVM's kernel. Every choice gives the same bytes. */
public final class Kernels {
  /**
   * The system property: {@code auto}, which is the default, {@code native}, {@code vector} or
   * {@code scalar}.
   */
  public static final String SETTING = "hadoop.ec.kernel";

  /** A warm-up costs about a second of CPU, which a JVM that codes less never earns back. */
  public static final long WARM_UP_AFTER_BYTES = 64L << 20;

  private static @Nullable Kernels instance;

  private final LongAdder scalarBytes = new LongAdder();
  private final LongAdder vectorBytes = new LongAdder();
  private final LongAdder nativeBytes = new LongAdder();
  private final VectorWarmUp warmUp = new VectorWarmUp();
  private final @Nullable NativeKernel accelerator;
  private final Kernel chosen;

  /**
   * The input bytes that each kernel has coded in this JVM, not counting self-tests and warm-ups.
   *
   * @param vectorBits the vector kernel's width, or 0 while it is not loaded
   * @param instructionSet the accelerator's, or empty if it is not in use
   */
  public record Usage(
      long scalarBytes, long vectorBytes, int vectorBits, long nativeBytes, String instructionSet) {
    /** The fastest kernel that has coded anything, as {@link #SETTING} names it. */
    public String kernel() {
      return nativeBytes > 0 ? "native" : vectorBytes > 0 ? "vector" : "scalar";
    }

    /** The same with its variant, such as {@code native, AVX2} or {@code vector, 128-bit}. */
    public String description() {
      return switch (kernel()) {
        case "native" -> Diagnosis.nativeName(instructionSet);
        case "vector" -> Diagnosis.vectorName(vectorBits);
        default -> kernel();
      };
    }
  }

  private Kernels(String setting) {
    try {
      SelfTest.checkScalar(new ScalarKernel());
    } catch (KernelUnavailableException e) {
      throw new IllegalStateException("hadoop-ec will not code in this JVM: " + e.getMessage(), e);
    }
    String choice = setting.strip().toLowerCase(Locale.ROOT);
    boolean isAutomatic = choice.equals("auto") || choice.isEmpty();
    boolean triesNative = choice.equals("native") || (isAutomatic && NativeLibrary.isOnClassPath());
    accelerator = triesNative ? loadAccelerator() : null;
    chosen = accelerator == null ? inJava(choice) : new CountingKernel(accelerator, nativeBytes);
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
        kernels.scalarBytes.sum(),
        kernels.vectorBytes.sum(),
        vector == null ? 0 : vector.bits(),
        kernels.nativeBytes.sum(),
        kernels.accelerator == null ? "" : kernels.accelerator.instructionSet());
  }

  /** Whether some matrix is about to move to the vector kernel. A benchmark waits for that. */
  public static boolean isWarmingUp() {
    return instance().warmUp.isRunning();
  }

  private static synchronized Kernels instance() {
    if (instance == null) {
      instance = new Kernels(System.getProperty(SETTING, "auto"));
    }
    return instance;
  }

  private static @Nullable NativeKernel loadAccelerator() {
    try {
      return NativeKernel.load();
    } catch (KernelUnavailableException e) {
      LoggerFactory.getLogger(Kernels.class)
          .warn("hadoop-ec codes in Java, without its accelerator, because {}", e.getMessage());
      return null;
    }
  }

  private Kernel inJava(String setting) {
    Kernel scalar = new CountingKernel(new ScalarKernel(), scalarBytes);
    try {
      return switch (setting) {
        case "scalar" -> scalar;
        case "vector" -> new CountingKernel(warmUp.load(), vectorBytes);
        case "auto", "", "native" -> vectorOnceWarm(scalar);
        default ->
            throw new KernelUnavailableException(
                SETTING + " is \"" + setting + "\"", "Set it to auto, native, vector or scalar.");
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
