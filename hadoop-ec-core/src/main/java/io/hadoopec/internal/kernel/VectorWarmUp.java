package io.hadoopec.internal.kernel;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Loads the vector kernel, and races it in the background until the JIT has made it fast. */
final class VectorWarmUp {
  private static final Duration LIMIT = Duration.ofMinutes(2);

  private final AtomicBoolean hasWarned = new AtomicBoolean();
  private final AtomicBoolean hasAnnounced = new AtomicBoolean();
  private final AtomicInteger pending = new AtomicInteger();
  private volatile @Nullable VectorKernel vector;
  private volatile boolean isBroken;

  /** The thread exists only while there is work for it. */
  private final Executor thread =
      new ThreadPoolExecutor(
          0, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), VectorWarmUp::daemon);

  private static Thread daemon(Runnable task) {
    Thread daemon = new Thread(task, "hadoop-ec-warm-up");
    daemon.setDaemon(true);
    return daemon;
  }

  /** The vector kernel, once it has passed its self-test. */
  VectorKernel load() throws KernelUnavailableException {
    VectorKernel loaded = vector;
    if (loaded == null) {
      Platform.requireVectorModule();
      loaded = VectorKernel.load();
      SelfTest.checkVector(loaded);
      vector = loaded;
    }
    return loaded;
  }

  /** Null until {@link #load}. */
  @Nullable VectorKernel loaded() {
    return vector;
  }

  boolean isRunning() {
    return pending.get() > 0;
  }

  void inBackground(Runnable warmUp) {
    pending.incrementAndGet();
    thread.execute(
        () -> {
          try {
            warmUp.run();
          } finally {
            pending.decrementAndGet();
          }
        });
  }

  /** Returns whether the vector kernel now beats the scalar one at this size of matrix. */
  boolean run(ByteMatrix matrix, Memory memory) {
    try {
      VectorKernel loaded = isBroken ? null : load();
      if (loaded == null || (memory == Memory.DIRECT && !loaded.reachesDirectBuffers())) {
        return false;
      }
      if (Race.run(
          matrix, new ScalarKernel().compile(matrix), loaded.compile(matrix), memory, LIMIT)) {
        if (!hasAnnounced.getAndSet(true)) {
          LoggerFactory.getLogger(Kernels.class)
              .info("hadoop-ec now uses the vector kernel, with {}-bit vectors", loaded.bits());
        }
        return true;
      }
      warnOnce(
          new KernelUnavailableException(
              "the vector kernel was no faster after " + LIMIT.toSeconds() + " seconds",
              "Use HotSpot with its C2 compiler, and check that the code cache is not full."));
    } catch (KernelUnavailableException e) {
      isBroken = true;
      warnOnce(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return false;
  }

  void warnOnce(KernelUnavailableException reason) {
    if (!hasWarned.getAndSet(true)) {
      // No static logger: setting up logging takes longer than a short JVM's whole coding.
      LoggerFactory.getLogger(Kernels.class)
          .warn("hadoop-ec uses its slower scalar kernel, because {}", reason.getMessage());
    }
  }
}
