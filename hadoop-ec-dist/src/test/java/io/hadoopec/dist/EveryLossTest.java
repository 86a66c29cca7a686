package io.hadoopec.dist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.fail;

import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(ExpectedKernel.class)
class EveryLossTest {
  @Tag("long")
  @ParameterizedTest
  @ValueSource(strings = {"sd", "stair"})
  void soItDoesForTheSectorCodecs(String codecName) throws IOException {
    everyPatternOfUpToMLossesDecodesForEveryShape(codecName, 982905);
  }

  /** The counts are the sums, over all shapes, of C(k + m, 1) + ... + C(k + m, m). */
  @ParameterizedTest
  @CsvSource({"rs, 982905", "xor, 135", "rotated-rs, 3997", "liber8tion, 216"})
  void everyPatternOfUpToMLossesDecodesForEveryShape(String codecName, int patterns)
      throws IOException {
    int tried = 0;
    for (Shape shape : Shape.allowed(codecName)) {
      Stripe stripe = shape.stripe(64);
      RawErasureDecoder decoder = shape.decoder();
      for (long set = 1; set < 1 << shape.n(); set++) {
        if (Long.bitCount(set) <= shape.m()) {
          int[] lost = BitSet.valueOf(new long[] {set}).stream().toArray();
          if (!stripe.isRecoveredBy(decoder, lost)) {
            fail(shape + " decodes " + Arrays.toString(lost) + " wrongly");
          }
          tried++;
        }
      }
    }
    assertThat(tried).isEqualTo(patterns);
  }
}
