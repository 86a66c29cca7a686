package io.hadoopec.internal.sd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.hadoopec.sd.SdCode;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SdSealTest {
  private final SdCodec codec = new SdCodec();

  @Test
  void everyShapeIsSdAtTheMostRowsThatItAllows() {
    for (int n = 2; n <= 16; n++) {
      for (int k = 1; k < n; k++) {
        SdCode code = (SdCode) codec.sealCode(k, n - k, Map.of("s", "2", "r", "" + 255 / n));
        assertThat(code.construction().countUndecodable()).as("%s", code).isZero();
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"2, 32", "3, 4", "0, 4", "1, 129", "1, 0", "2, 2147483647"})
  void whatIsNotProvenIsRefusedWithTheRange(String s, String r) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> codec.sealCode(6, 2, Map.of("s", s, "r", r)))
        .withMessageContainingAll(
            "s = 1 with r from 1 to 128", "s = 2 with r from 1 to 31", "stair");
  }

  @ParameterizedTest
  @CsvSource({"two, 4, option s", "'1,1', 4, option s", "2, '', option r"})
  void malformedOptionIsNamed(String s, String r, String name) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> codec.sealCode(6, 2, Map.of("s", s, "r", r)))
        .withMessageContaining(name);
  }
}
