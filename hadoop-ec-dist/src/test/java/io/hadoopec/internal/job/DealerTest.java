package io.hadoopec.internal.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LongSummaryStatistics;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class DealerTest {
  @Test
  void tasksDifferByNoMoreThanTheLargestItem() {
    Dealer dealer = new Dealer(8);
    Random random = new Random(1);
    long[] loads = new long[8];
    for (int item = 0; item < 10_000; item++) {
      // Dealing in turn would give all the large ones to one task.
      long bytes = random.nextLong(item % 8 == 0 ? 1L << 36 : 1 << 10);
      loads[dealer.deal(bytes)] += bytes + Dealer.OVERHEAD_BYTES;
    }
    LongSummaryStatistics all = LongStream.of(loads).summaryStatistics();
    assertThat(all.getMax() - all.getMin()).isLessThan((1L << 36) + Dealer.OVERHEAD_BYTES);
  }

  @Test
  void emptyItemsAreSpreadAndNoTaskIsIdle() {
    Dealer dealer = new Dealer(3);
    assertThat(IntStream.range(0, 2).map(item -> dealer.deal(0))).containsExactly(0, 1);
    assertThat(dealer.tasks()).isEqualTo(2);
    assertThat(IntStream.range(0, 4).map(item -> dealer.deal(0))).containsExactly(2, 0, 1, 2);
  }
}
