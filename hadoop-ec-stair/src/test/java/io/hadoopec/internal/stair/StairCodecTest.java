package io.hadoopec.internal.stair;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StairCodecTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"1 | 2", "2 | 1,2", "3 | 1,1,2", "14 | 1,1,2"})
  void coverageNamesNoMoreBlocksThanSurvive(int k, String e) {
    assertThat(new StairCodec().policy(k, 2, 1024).getSchema().getExtraOptions())
        .containsEntry("e", e);
  }
}
