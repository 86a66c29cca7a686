package io.hadoopec.internal.stair;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StairSealTest {
  private final StairCodec codec = new StairCodec();

  @ParameterizedTest
  @CsvSource({
    "'1,,2', 64, option e must be whole numbers",
    "'', 64, option e must be a whole number",
    "'0,1', 64, option e must be from 1 to 64",
    "5, 4, option e must be from 1 to 4",
    "'1,1,1,1,1,1,1', 64, option e must be from 1 to 6",
    "'32,33', 64, sum of the option e must be from 1 to 64",
    "1, 129, option r must be from 1 to 128",
    "1, many, option r must be a whole number"
  })
  void badOptionIsNamed(String e, String r, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> codec.sealCode(6, 2, Map.of("e", e, "r", r)))
        .withMessageContaining(message);
  }
}
