package io.hadoopec.internal.kernel;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The one place that chooses this JVM's kernel. Every choice gives the same bytes. */
public final class Kernels {
  /** The system property: {@code auto}, which is the default, {@code scalar} or {@code vector}. */
  public static final String SETTING = "hadoop.ec.kernel";

  /** A warm-up costs about a second of CPU, which a JVM that codes less never earns back. */
  public static final long WARM_UP_AFTER_BYTES = 64L << 20;

  private static final Duration WARM_UP_LIMIT = Duration.ofMinutes(2);

  private static @Nullable Kernels instance;

  private final Kernel scalar = new ScalarKernel();
  private final LongAdder scalarBytes = new LongAdder();
  private final LongAdder vectorBytes = new LongAdder();
  private final AtomicBoolean hasWarned = new AtomicBoolean();
  private final AtomicBoolean hasAnnounced = new AtomicBoolean();
  private final AtomicInteger pendingWarmUps = new AtomicInteger();
  private final Kernel chosen;
  private volatile @Nullable VectorKernel vector;
  private volatile boolean isVectorBroken;

  /**
   * The input bytes that each kernel has coded in this JVM, not counting self-tests and warm-ups.
   *
   * @param vectorBits the vector kernel's width, or 0 while it is not loaded
   */
  public record Usage(long scalarBytes, long vectorBytes, int vectorBits) {}

  private Kernels(String setting) {
    try {
      SelfTest.check(scalar, Memory.ARRAYS, "scalar");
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
    VectorKernel vector = kernels.vector;
    return new Usage(
        kernels.scalarBytes.sum(), kernels.vectorBytes.sum(), vector == null ? 0 : vector.bits());
  }

  /** Whether some matrix is about to move to the vector kernel. A benchmark waits for that. */
  public static boolean isWarmingUp() {
    return instance().pendingWarmUps.get() > 0;
  }

  private static synchronized Kernels instance() {
    if (instance == null) {
      instance = new Kernels(System.getProperty(SETTING, "auto"));
    }
    return instance;
  }

  private Kernel choose(String setting) {
    Kernel countedScalar = counted(scalar, scalarBytes);
    try {
      return switch (setting.strip().toLowerCase(Locale.ROOT)) {
        case "scalar" -> countedScalar;
        case "vector" -> counted(loadVector(), vectorBytes);
        case "auto", "" -> vectorOnceWarm(countedScalar);
        default ->
            throw new KernelUnavailableException(
                SETTING + " is \"" + setting + "\"", "Set it to auto, scalar or vector.");
      };
    } catch (KernelUnavailableException e) {
      warnOnce(e);
      return countedScalar;
    }
  }

  private Kernel vectorOnceWarm(Kernel untilThen) throws KernelUnavailableException {
    Platform.requireVectorModule();
    Platform.requireC2();
    return new WarmingKernel(
        untilThen,
        counted(matrix -> requireNonNull(vector).prepare(matrix), vectorBytes),
        () -> scalarBytes.sum() >= WARM_UP_AFTER_BYTES,
        this::warmUp,
        countingWarmUps(oneDaemonThread()));
  }

  private VectorKernel loadVector() throws KernelUnavailableException {
    VectorKernel loaded = vector;
    if (loaded == null) {
      Platform.requireVectorModule();
      loaded = VectorKernel.load();
      SelfTest.checkVector(loaded);
      vector = loaded;
    }
    return loaded;
  }

  private boolean warmUp(ByteMatrix matrix, Memory memory) {
    if (isVectorBroken) {
      return false;
    }
    try {
      VectorKernel loaded = loadVector();
      if (memory == Memory.DIRECT && !loaded.reachesDirectBuffers()) {
        return false;
      }
      if (Race.run(matrix, scalar.prepare(matrix), loaded.prepare(matrix), memory, WARM_UP_LIMIT)) {
        if (!hasAnnounced.getAndSet(true)) {
          LoggerFactory.getLogger(Kernels.class)
              .info("hadoop-ec now uses the vector kernel, with {}-bit vectors", loaded.bits());
        }
        return true;
      }
      warnOnce(
          new KernelUnavailableException(
              "the vector kernel was no faster after " + WARM_UP_LIMIT.toSeconds() + " seconds",
              "Use HotSpot with its C2 compiler, and check that the code cache is not full."));
    } catch (KernelUnavailableException e) {
      isVectorBroken = true;
      warnOnce(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return false;
  }

  private void warnOnce(KernelUnavailableException reason) {
    if (!hasWarned.getAndSet(true)) {
      // No static logger: setting up logging takes longer than a short JVM's whole coding.
      LoggerFactory.getLogger(Kernels.class)
          .warn("hadoop-ec uses its slower scalar kernel, because {}", reason.getMessage());
    }
  }

  private static Kernel counted(Kernel kernel, LongAdder bytes) {
    return matrix -> new Counted(kernel.prepare(matrix), matrix.inputs(), bytes);
  }

  private record Counted(Routine routine, long inputCount, LongAdder bytes) implements Routine {
    @Override
    public void run(Regions inputs, Regions outputs, int length) {
      routine.run(inputs, outputs, length);
      bytes.add(inputCount * length);
    }

    @Override
    public boolean runDirect(ByteBuffer[] inputs, ByteBuffer[] outputs, int length) {
      boolean hasRun = routine.runDirect(inputs, outputs, length);
      if (hasRun) {
        bytes.add(inputCount * length);
      }
      return hasRun;
    }
  }

  private Executor countingWarmUps(Executor executor) {
    return warmUp -> {
      pendingWarmUps.incrementAndGet();
      executor.execute(
          () -> {
            try {
              warmUp.run();
            } finally {
              pendingWarmUps.decrementAndGet();
            }
          });
    };
  }

  /** The thread exists only while there is work for it. */
  private static Executor oneDaemonThread() {
    return new ThreadPoolExecutor(
        0,
        1,
        1,
        TimeUnit.SECONDS,
        new LinkedBlockingQueue<>(),
        task -> {
          Thread thread = new Thread(task, "hadoop-ec-warm-up");
          thread.setDaemon(true);
          return thread;
        });
  }
}
