package io.hadoopec.internal.sd;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.hadoopec.SectorCode;
import io.hadoopec.sd.SdCode;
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

class SdSealTest {
  private final SdCodec codec = new SdCodec();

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
    "6, 2, 2, 24, 71170494 d7d8b0fd",
    "6, 2, 2, 31, a9ccfc85 d0330969",
    "10, 4, 2, 18, b608cd94 fbaedc5f",
    "6, 3, 1, 128, 76dc8a9f",
    "1, 1, 2, 127, 3a137fc6 4c8a6a90"
  })
  void globalParityIsTheKnownAnswer(int k, int m, String s, String r, String expected) {
    SectorCode code = codec.sealCode(k, m, Map.of("s", s, "r", r, "sectorSize", "ignored"));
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
