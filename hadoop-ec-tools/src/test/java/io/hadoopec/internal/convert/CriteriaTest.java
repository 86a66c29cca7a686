package io.hadoopec.internal.convert;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.convert.Request.Flag;
import java.time.Duration;
import java.util.Random;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CriteriaTest {
  private static final long MIB = 1 << 20;
  private static final long HOUR = Duration.ofHours(1).toMillis();
  private static final long NOW = 1000 * HOUR;

  private static Target target(String policy) {
    return new Target(SystemErasureCodingPolicies.getByName(policy), (short) 3, true);
  }

  private static Criteria criteria(String policy, Flag... flags) {
    return new Criteria(
        Request.of(policy, Duration.ZERO, flags), target(policy), true, Criteria.DEFAULT_PREFETCH);
  }

  private static HdfsFileStatus replicated(long length, long modified, long accessed) {
    return new HdfsFileStatus.Builder()
        .length(length)
        .replication(3)
        .blocksize(128 * MIB)
        .mtime(modified)
        .atime(accessed)
        .build();
  }

  @Test
  void footprintIsTheSumOfHadoopsOwnBlockLengths() {
    Random random = new Random(1);
    int tried = 0;
    for (ErasureCodingPolicy policy : SystemErasureCodingPolicies.getPolicies()) {
      int k = policy.getNumDataUnits();
      for (int i = 0; i < 200; i++, tried++) {
        long length = random.nextLong(40) * MIB + (i % 2 == 0 ? 0 : random.nextLong(MIB));
        Footprint expected = Footprint.NONE;
        for (long left = length; left > 0; left -= 2 * MIB * k) {
          expected = expected.plus(new Footprint(0, 1, 0));
          for (int block = 0; block < k + policy.getNumParityUnits(); block++) {
            long stored =
                StripedBlockUtil.getInternalBlockLength(Math.min(left, 2 * MIB * k), policy, block);
            expected = expected.plus(new Footprint(stored, 0, Long.signum(stored)));
          }
        }
        assertThat(Footprint.of(policy, 1, 2 * MIB, length)).isEqualTo(expected);
      }
    }
    assertThat(tried).isEqualTo(1000);
  }

  /** The sizes that the manual gives. */
  @ParameterizedTest
  @CsvSource({"RS-6-3-1024k, 1572864", "RS-10-4-1024k, 2097152"})
  void fileIsLeftUntilStripingTakesNoMoreThanThreeReplicas(String policy, long even) {
    assertThat(criteria(policy).unwise(replicated(even - 1, 0, 0), NOW)).contains(Skip.LARGER);
    assertThat(criteria(policy).unwise(replicated(even, 0, 0), NOW)).isEmpty();
    assertThat(criteria(policy, Flag.EVEN_IF_LARGER).unwise(replicated(1, 0, 0), NOW)).isEmpty();
  }

  @Test
  void fileThatHadoopsClientMayStillHaveToLocateIsLeftWhileItIsRead() {
    String policy = "RS-6-3-1024k";
    long large = 1280 * MIB + 1;
    HdfsFileStatus inUse = replicated(large, 0, NOW - HOUR);
    assertThat(criteria(policy).unwise(inUse, NOW)).contains(Skip.IN_USE);
    assertThat(criteria(policy, Flag.EVEN_IF_IN_USE).unwise(inUse, NOW)).isEmpty();
    assertThat(criteria(policy).unwise(replicated(large - 1, 0, NOW - HOUR), NOW)).isEmpty();
    assertThat(criteria(policy).unwise(replicated(large, 0, NOW - 2 * HOUR), NOW)).isEmpty();
    assertThat(criteria(policy).unwise(replicated(large, NOW, NOW - 1000), NOW)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "RS-6-3-1024k, 8, 1, false, needs 9 nodes",
    "RS-6-3-1024k, 9, 1, true, leaves none to rebuild on",
    "RS-6-3-1024k, 12, 2, false, only with 3 racks",
    "RS-6-3-1024k, 12, 3, true, 'loss of 3 nodes, or of a rack'",
    "RS-10-4-1024k, 20, 3, false, only with 4 racks"
  })
  void policyFitsOnlyIfRacksAreNoLessSafe(
      String policy, int nodes, int racks, boolean fits, String reason) {
    Advice advice = Advice.on(target(policy), new Topology(nodes, racks, false));
    assertThat(advice.fits()).isEqualTo(fits);
    assertThat(advice.reason()).contains(reason);
  }
}
