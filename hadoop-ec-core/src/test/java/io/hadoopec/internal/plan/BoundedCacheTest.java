package io.hadoopec.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BoundedCacheTest {
  /** Asks a cache of capacity 10 for values that weigh what they are. */
  private static List<Integer> misses(int... keys) {
    BoundedCache<Integer, Integer> cache = new BoundedCache<>(10, value -> value);
    List<Integer> misses = new ArrayList<>();
    for (int key : keys) {
      cache.get(
          key,
          missed -> {
            misses.add(missed);
            return missed;
          });
    }
    return misses;
  }

  @Test
  void dropsAsManyOldValuesAsTheNewOneNeeds() {
    assertThat(misses(2, 3, 4, 2, 8, 2, 4, 3)).containsExactly(2, 3, 4, 8, 4, 3);
  }

  @Test
  void keepsAnOversizedValueUntilTheNext() {
    assertThat(misses(1, 50, 50, 1, 50)).containsExactly(1, 50, 1, 50);
  }
}
