package io.hadoopec.internal.job;

import java.util.Comparator;
import java.util.PriorityQueue;

/**
 * Gives each item to the task with the fewest bytes so far. No two tasks then differ by more than
 * the largest item, and neighbours, which tend to need the same work, go to different tasks.
 */
final class TaskBalancer {
  /** An item's calls to the NameNode take about as long as reading this much. */
  static final long OVERHEAD_BYTES = 1 << 20;

  private record Load(int task, long bytes) {}

  private final PriorityQueue<Load> loads =
      new PriorityQueue<>(Comparator.comparingLong(Load::bytes).thenComparingInt(Load::task));
  private final int maxTasks;

  TaskBalancer(int maxTasks) {
    this.maxTasks = maxTasks;
  }

  int assign(long bytes) {
    Load least = tasks() < maxTasks ? new Load(tasks(), 0) : loads.remove();
    loads.add(new Load(least.task(), least.bytes() + bytes + OVERHEAD_BYTES));
    return least.task();
  }

  /** How many tasks have an item. They count from 0. */
  int tasks() {
    return loads.size();
  }
}
