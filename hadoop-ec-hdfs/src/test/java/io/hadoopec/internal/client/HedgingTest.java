package io.hadoopec.internal.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.replica.Clock;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.junit.jupiter.api.Test;

class HedgingTest {
  private static final long MS = 1_000_000;
  private static final long SECOND = 1000 * MS;

  private long now = -5 * SECOND;
  private final Hedging hedging =
      new Hedging(
          new Clock() {
            @Override
            public long nanos() {
              return now;
            }
          });

  private static DatanodeInfo node(int number) {
    return new DatanodeInfo.DatanodeInfoBuilder()
        .setIpAddr("127.0.0.1")
        .setXferPort(1000 + number)
        .setDatanodeUuid("node" + number)
        .build();
  }

  @Test
  void thresholdFollowsMostNodesAndNotOneHoweverOftenItIsRead() {
    for (int i = 0; i < 100; i++) {
      hedging.noteLatency(node(0), SECOND);
    }
    assertThat(hedging.threshold(100 * MS)).isEqualTo(100 * MS);
    hedging.noteLatency(node(1), 2 * MS);
    hedging.noteLatency(node(2), 3 * MS);
    assertThat(hedging.threshold(100 * MS)).isEqualTo(100 * MS);

    hedging.noteLatency(node(1), 500 * MS);
    assertThat(hedging.threshold(100 * MS)).isEqualTo(5 * SECOND);
    now += 61 * SECOND;
    assertThat(hedging.threshold(100 * MS)).isEqualTo(100 * MS);
  }

  @Test
  void nodeThatStaysSlowIsTriedLessAndLessAndOneThatRecoversIsForgiven() {
    List<Integer> seconds = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      seconds.add(secondsAvoidedAfterBeingLate());
    }
    assertThat(seconds).containsExactly(1, 2, 4, 8, 16, 32, 60, 60);
    now += 61 * SECOND;
    assertThat(secondsAvoidedAfterBeingLate()).isOne();
  }

  /** Several threads find it late at once. */
  private int secondsAvoidedAfterBeingLate() {
    hedging.noteLate(node(0));
    hedging.noteLate(node(0));
    assertThat(hedging.avoids(node(1))).isFalse();
    int seconds = 0;
    for (; hedging.avoids(node(0)); now += SECOND) {
      seconds++;
    }
    return seconds;
  }

  @Test
  void extraTrafficStopsAtTheAllowanceHoweverMuchWasReadBefore() {
    hedging.earn(100 * Hedging.ALLOWANCE);
    hedging.spend(Hedging.ALLOWANCE - 1);
    assertThat(hedging.canAfford()).isTrue();
    hedging.spend(1001);
    hedging.earn(1000);
    assertThat(hedging.canAfford()).isFalse();
    hedging.earn(1);
    assertThat(hedging.canAfford()).isTrue();
  }
}
