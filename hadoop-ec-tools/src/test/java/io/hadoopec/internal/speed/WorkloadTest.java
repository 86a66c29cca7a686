package io.hadoopec.internal.speed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.codec.Codecs;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.io.erasurecode.rawcoder.DummyRawErasureCoderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the benchmarks time, and how they sum it up. Nothing here reads a clock. */
class WorkloadTest {
  /** Rows, and a tail after them, for every row layout. */
  private static final int CELL = 5000;

  @ParameterizedTest
  @CsvSource({"rs, 3, false", "rs, 3, true", "liber8tion-rows, 2, false", "gen-rdp-rows, 3, true"})
  void decodingGivesTheDataBack(String codec, int m, boolean direct) throws IOException {
    Workload workload = new Workload(Codecs.get(codec), 6, m, CELL, direct);
    assertThat(workload.encode()).isEqualTo(6 * CELL);
    assertThat(workload.decode()).isEqualTo(6 * CELL);
    assertThat(workload.outputs()).isEqualTo(workload.inputs().subList(0, m));
  }

  @Test
  void coderThatDoesNothingFailsTheCheck() {
    Workload workload = new Workload(new DummyRawErasureCoderFactory(), 6, 3, CELL, false);
    assertThatThrownBy(workload::verify).hasMessageContaining("decoded wrong bytes");
  }

  @Test
  void ratioComparesWithinEachRound() {
    Speed ours = new Speed(List.of(2.0, 8.0, 4.0));
    assertThat(ours.median()).isEqualTo(4.0);
    assertThat(ours.ratioTo(new Speed(List.of(1.0, 4.0, 8.0)))).isEqualTo(2.0);
  }
}
