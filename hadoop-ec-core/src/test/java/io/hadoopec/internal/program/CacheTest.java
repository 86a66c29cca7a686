package io.hadoopec.internal.program;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class CacheTest {
  private record Entry(long bytes) implements Cache.Sized {}

  /** Asks a cache of capacity 10 for values that weigh what they are. */
  private static List<Integer> misses(int... keys) {
    Cache cache = new Cache(10);
    List<Integer> misses = new ArrayList<>();
    for (int key : keys) {
      cache.get(
          new Entry(key),
          () -> {
            misses.add(key);
            return new Entry(key);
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
