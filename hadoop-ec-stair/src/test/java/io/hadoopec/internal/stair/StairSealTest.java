package io.hadoopec.internal.stair;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.hadoopec.SectorCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StairSealTest {
  private final StairCodec codec = new StairCodec();

  private static byte[][] encoded(SectorCode code) {
    byte[][] stripe = new byte[code.symbols()][4];
    for (int i = 0; i < code.n(); i++) {
      for (int j = 0; j < code.r(); j++) {
        for (int t = 0; t < 4; t++) {
          stripe[code.symbol(i, j)][t] =
              (byte) (31 * i * i + 17 * j * j + 7 * i * j + 101 * t + j * t + 5);
        }
      }
    }
    code.encode(Arrays.stream(stripe).map(ByteBuffer::wrap).toArray(ByteBuffer[]::new));
    return stripe;
  }

  /** The answers come from a separate program, written from the equations. */
  @ParameterizedTest
  @CsvSource({
    "6, 2, '1,1,2', 64, f86afe84 2b53920b 4ac32a00 7576d8dd",
    "6, 3, ' 2, 1 , 1', 64, 2b53920b 4ac32a00 f93c6da5 ad80c2dc",
    "10, 4, '1,4', 128, f7769b1f 2b45d2d1 4b65b268 f01fc34e fa40138b",
    "3, 2, 1, 16, 6f4249e3",
    "1, 1, 2, 2, b475d511 040c1aef"
  })
  void globalParityIsTheKnownAnswer(int k, int m, String e, String r, String expected) {
    SectorCode code = codec.sealCode(k, m, Map.of("e", e, "r", r, "sectorSize", "ignored"));
    byte[][] stripe = encoded(code);
    assertThat(
            IntStream.range(0, code.s())
                .mapToObj(x -> HexFormat.of().formatHex(stripe[code.globalSymbol(x)]))
                .collect(joining(" ")))
        .isEqualTo(expected);
  }

  @Test
  void everyPolicyHasASealWithTheRawEncodersRowParity() throws IOException {
    int shapes = 0;
    for (int n = 2; n <= 16; n++) {
      for (int k = 1; k < n; k++, shapes++) {
        SectorCode code = codec.sealCode(k, n - k, codec.options(k, n - k));
        byte[][] stripe = encoded(code);
        for (int row = 0; row < code.r(); row++) {
          byte[][] blocks = new byte[n][];
          for (int block = 0; block < n; block++) {
            blocks[block] = stripe[code.symbol(block, row)];
          }
          byte[][] parity = new byte[n - k][4];
          codec
              .createEncoder(new ErasureCoderOptions(k, n - k))
              .encode(Arrays.copyOf(blocks, k), parity);
          assertThat(Arrays.copyOfRange(blocks, k, n)).isDeepEqualTo(parity);
        }
      }
    }
    assertThat(shapes).isEqualTo(120);
  }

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
