package io.hadoopec.internal.client;

import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.hadoopec.internal.replica.Clock;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * What this JVM's readers know of the speed of one cluster's nodes: how long a wait is too long,
 * which nodes they avoid, and how much extra traffic they may still spend on that.
 */
final class Hedging {
  /** The extra bytes that may be spent before any are earned, and the most that can be saved up. */
  static final long ALLOWANCE = 128 << 20;

  private static final Map<String, Hedging> BY_BLOCK_POOL = new ConcurrentHashMap<>();

  /**
   * A node is late after this many times the median node's latency. That may be for one packet,
   * where the wait is for four.
   */
  private static final int FACTOR = 10;

  /** With fewer, a slow node could be the median. */
  private static final int FEWEST_NODES = 3;

  private static final int MOST_NODES = 16;
  private static final long RECENT = MINUTES.toNanos(1);
  private static final long SHORTEST_PAUSE = SECONDS.toNanos(1);
  private static final long LONGEST_PAUSE = MINUTES.toNanos(1);

  private record Timed(long nanos, long since) {}

  private final Clock clock;

  /** The latest latency of the nodes that were read last, the oldest first. */
  private final Map<DatanodeInfo, Timed> latencies = new LinkedHashMap<>();

  private final Map<DatanodeInfo, Timed> pauses = new ConcurrentHashMap<>();
  private final AtomicLong credit = new AtomicLong(ALLOWANCE);
  private volatile Timed median;

  Hedging(Clock clock) {
    this.clock = clock;
    median = new Timed(0, clock.nanos());
  }

  static Hedging of(String blockPool) {
    return BY_BLOCK_POOL.computeIfAbsent(blockPool, unused -> new Hedging(Clock.SYSTEM));
  }

  synchronized void noteLatency(DatanodeInfo node, long nanos) {
    long now = clock.nanos();
    latencies.remove(node);
    latencies.put(node, new Timed(nanos, now));
    latencies
        .values()
        .removeIf(latency -> latencies.size() > MOST_NODES || now - latency.since > RECENT);
    long[] sorted = latencies.values().stream().mapToLong(Timed::nanos).sorted().toArray();
    median = new Timed(sorted.length < FEWEST_NODES ? 0 : sorted[(sorted.length - 1) / 2], now);
  }

  /** The nanoseconds after which a node is late. */
  long threshold(long least) {
    Timed usual = median;
    return clock.nanos() - usual.since > RECENT ? least : Math.max(least, FACTOR * usual.nanos);
  }

  /**
   * Has readers avoid the node: briefly after a single hiccup, and twice as long each time that it
   * is late again. Returns whether it had been on time until now.
   */
  synchronized boolean noteLate(DatanodeInfo node) {
    long now = clock.nanos();
    pauses.values().removeIf(pause -> now - pause.since > pause.nanos + RECENT);
    Timed last = pauses.get(node);
    if (!avoids(node)) {
      long nanos = last == null ? Math.max(SHORTEST_PAUSE, 10 * threshold(0)) : 2 * last.nanos;
      pauses.put(node, new Timed(Math.min(nanos, LONGEST_PAUSE), now));
    }
    return last == null;
  }

  boolean avoids(DatanodeInfo node) {
    Timed pause = pauses.isEmpty() ? null : pauses.get(node);
    return pause != null && clock.nanos() - pause.since < pause.nanos;
  }

  boolean canAfford() {
    return credit.get() > 0;
  }

  void earn(long bytes) {
    if (credit.get() < ALLOWANCE) {
      credit.updateAndGet(old -> Math.min(ALLOWANCE, old + bytes));
    }
  }

  void spend(long extraBytes) {
    credit.addAndGet(-extraBytes);
  }
}
