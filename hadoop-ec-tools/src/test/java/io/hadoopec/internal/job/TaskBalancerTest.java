package io.hadoopec.internal.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LongSummaryStatistics;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class TaskBalancerTest {
  @Test
  void tasksDifferByNoMoreThanTheLargestItem() {
    TaskBalancer balancer = new TaskBalancer(8);
    Random random = new Random(1);
    long[] loads = new long[8];
    for (int item = 0; item < 10_000; item++) {
      // Dealing in turn would give all the large ones to one task.
      long bytes = random.nextLong(item % 8 == 0 ? 1L << 36 : 1 << 10);
      loads[balancer.assign(bytes)] += bytes + TaskBalancer.OVERHEAD_BYTES;
    }
    LongSummaryStatistics all = LongStream.of(loads).summaryStatistics();
    assertThat(all.getMax() - all.getMin()).isLessThan((1L << 36) + TaskBalancer.OVERHEAD_BYTES);
  }

  @Test
  void emptyItemsAreSpreadAndNoTaskIsIdle() {
    TaskBalancer balancer = new TaskBalancer(3);
    assertThat(IntStream.range(0, 2).map(item -> balancer.assign(0))).containsExactly(0, 1);
    assertThat(balancer.tasks()).isEqualTo(2);
    assertThat(IntStream.range(0, 4).map(item -> balancer.assign(0))).containsExactly(2, 0, 1, 2);
  }
}
