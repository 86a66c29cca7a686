package io.hadoopec.dist;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.SectorCode;
import io.hadoopec.internal.codec.Codecs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The codes of seals. */
class SealCodeTest {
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
    "sd, 6, 2, s, 2, 24, 71170494 d7d8b0fd",
    "sd, 6, 2, s, 2, 31, a9ccfc85 d0330969",
    "sd, 10, 4, s, 2, 18, b608cd94 fbaedc5f",
    "sd, 6, 3, s, 1, 128, 76dc8a9f",
    "sd, 1, 1, s, 2, 127, 3a137fc6 4c8a6a90",
    "stair, 6, 2, e, '1,1,2', 64, f86afe84 2b53920b 4ac32a00 7576d8dd",
    "stair, 6, 3, e, ' 2, 1 , 1', 64, 2b53920b 4ac32a00 f93c6da5 ad80c2dc",
    "stair, 10, 4, e, '1,4', 128, f7769b1f 2b45d2d1 4b65b268 f01fc34e fa40138b",
    "stair, 3, 2, e, 1, 16, 6f4249e3",
    "stair, 1, 1, e, 2, 2, b475d511 040c1aef"
  })
  void globalParityIsTheKnownAnswer(
      String codec, int k, int m, String option, String value, String r, String expected) {
    SectorCode code =
        Codecs.sealCode(codec)
            .orElseThrow()
            .sealCode(k, m, Map.of(option, value, "r", r, "sectorSize", "ignored"));
    byte[][] stripe = encoded(code);
    assertThat(
            IntStream.range(0, code.s())
                .mapToObj(x -> HexFormat.of().formatHex(stripe[code.globalSymbol(x)]))
                .collect(joining(" ")))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"sd", "stair"})
  void everyPolicyHasASealWithTheRawEncodersRowParity(String codec) throws IOException {
    int shapes = 0;
    for (int n = 2; n <= 16; n++) {
      for (int k = 1; k < n; k++, shapes++) {
        SectorCode code =
            Codecs.sealCode(codec)
                .orElseThrow()
                .sealCode(k, n - k, Codecs.sealCode(codec).orElseThrow().options(k, n - k));
        byte[][] stripe = encoded(code);
        for (int row = 0; row < code.r(); row++) {
          byte[][] blocks = new byte[n][];
          for (int block = 0; block < n; block++) {
            blocks[block] = stripe[code.symbol(block, row)];
          }
          byte[][] parity = new byte[n - k][4];
          Codecs.get(codec)
              .createEncoder(new ErasureCoderOptions(k, n - k))
              .encode(Arrays.copyOf(blocks, k), parity);
          assertThat(Arrays.copyOfRange(blocks, k, n)).isDeepEqualTo(parity);
        }
      }
    }
    assertThat(shapes).isEqualTo(120);
  }
}
