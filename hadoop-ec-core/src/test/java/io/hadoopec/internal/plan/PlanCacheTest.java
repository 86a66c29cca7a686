package io.hadoopec.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.code.Cauchy;
import io.hadoopec.internal.code.Code;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class PlanCacheTest {
  private final Code code = Cauchy.code(2, 3);
  private final PlanCache cache = new PlanCache(2);

  private Plan plan(int... wanted) throws IOException {
    return cache.get(new Request(code, 0b11, wanted));
  }

  @Test
  void dropsThePlanThatWasUsedLongestAgo() throws IOException {
    Plan first = plan(2);
    Plan second = plan(3);
    assertThat(plan(2)).isSameAs(first);
    plan(4);
    assertThat(plan(2)).isSameAs(first);
    assertThat(plan(3)).isNotSameAs(second);
  }

  @Test
  void requestsDifferByCodeSourcesAndOrder() {
    Request request = new Request(code, 0b11, new int[] {2, 3});
    assertThat(request)
        .isEqualTo(new Request(code, 0b11, new int[] {2, 3}))
        .isNotEqualTo(new Request(code, 0b11, new int[] {3, 2}))
        .isNotEqualTo(new Request(code, 0b10001, new int[] {2, 3}))
        .isNotEqualTo(new Request(Cauchy.code(2, 2), 0b11, new int[] {2, 3}));
  }
}
