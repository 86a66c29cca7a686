package io.hadoopec.internal.speed;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.kernel.Kernels;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Times several pieces of work in short turns, so that a noisy spell falls on all of them. */
public final class Turns {
  private static final Duration TURN = Duration.ofMillis(10);

  /** Untimed, before each turn: it brings the work's buffers back into the caches. */
  private static final Duration LEAD_IN = Duration.ofMillis(3);

  private static final Duration WARM_UP = Duration.ofMillis(60);
  private static final Duration POLL = Duration.ofMillis(10);

  private Turns() {}

  /** Warms each up, and returns their speeds in the same order. */
  public static List<Speed> measure(List<Work> works, int rounds) throws IOException {
    List<List<Double>> speeds = new ArrayList<>();
    for (Work work : works) {
      warmUp(work);
      speeds.add(new ArrayList<>());
    }
    for (int round = 0; round < rounds; round++) {
      for (int i = 0; i < works.size(); i++) {
        repeat(works.get(i), LEAD_IN, 0);
        speeds.get(i).add(repeat(works.get(i), TURN, 0));
      }
    }
    return speeds.stream().map(Speed::new).toList();
  }

  /** Runs the work until it has the kernel that it would have in a long-lived JVM. */
  public static void warmUp(Work work) throws IOException {
    long missing = Kernels.WARM_UP_AFTER_BYTES - Kernels.usage().scalarBytes();
    repeat(work, Duration.ZERO, missing);
    do {
      awaitKernel();
      repeat(work, WARM_UP, 0);
    } while (Kernels.isWarmingUp());
  }

  private static void awaitKernel() throws InterruptedIOException {
    while (Kernels.isWarmingUp()) {
      Interrupts.sleep(POLL);
    }
  }

  /** Runs the work for at least this long and this many bytes, and returns its GB/s. */
  private static double repeat(Work work, Duration time, long minBytes) throws IOException {
    Interrupts.check();
    long minNanos = time.toNanos();
    long start = System.nanoTime();
    long bytes = 0;
    long nanos;
    do {
      bytes += work.run();
      nanos = System.nanoTime() - start;
    } while (nanos < minNanos || bytes < minBytes);
    return (double) bytes / nanos;
  }
}
