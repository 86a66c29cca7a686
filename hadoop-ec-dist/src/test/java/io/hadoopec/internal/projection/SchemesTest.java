package io.hadoopec.internal.projection;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.codec.Codecs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawEncoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each scheme rebuilds what its codec's raw encoder wrote. For rs that is Hadoop's own. */
class SchemesTest {
  private static final int LENGTH = 4096;

  private static Scheme assertRebuilds(String codec, int k, int m, int lost) throws IOException {
    byte[][] blocks = new byte[k + m][LENGTH];
    Stream.of(blocks).forEach(new Random(lost)::nextBytes);
    ErasureCoderOptions options = new ErasureCoderOptions(k, m);
    RawErasureEncoder encoder =
        codec.equals("rs") ? new RSRawEncoder(options) : Codecs.get(codec).createEncoder(options);
    encoder.encode(Arrays.copyOf(blocks, k), Arrays.copyOfRange(blocks, k, k + m));
    Scheme scheme = Schemes.of(Codecs.get(codec).coding(k, m).tail(), lost).join().orElseThrow();

    List<byte[]> sent = new ArrayList<>();
    for (int block = 0; block < k + m; block++) {
      sent.add(
          scheme.map().runsFrom(block) == 0
              ? new byte[0]
              : scheme.map().part(block, LENGTH).apply(blocks[block]));
    }
    byte[] rebuilt = new byte[LENGTH];
    scheme.map().sum(sent, rebuilt);

    assertThat(sent.get(lost)).isEmpty();
    assertThat(rebuilt).isEqualTo(blocks[lost]);
    assertThat(sent.stream().mapToInt(bytes -> bytes.length).sum())
        .isEqualTo(scheme.bits() * LENGTH / 8);
    return scheme;
  }

  @Test
  void everyStoredSchemeFitsItsCodecAndSendsTheBitsThatItStates() throws IOException {
    int tried = 0;
    for (List<String> words : Schemes.stored().toList()) {
      int[] numbers = words.subList(1, 5).stream().mapToInt(Integer::parseInt).toArray();
      for (String codec :
          words.get(0).equals("rs") ? List.of("rs", "stair") : words.subList(0, 1)) {
        Scheme scheme = assertRebuilds(codec, numbers[0], numbers[1], numbers[2]);

        assertThat(scheme.equations()).isEqualTo(words.subList(5, 13));
        assertThat(scheme.bits()).isEqualTo(numbers[3]);
        tried++;
      }
    }

    assertThat(tried).isEqualTo(2 * (5 + 8 + 9 + 14) + 8 + 9 + 8);
  }

  @ParameterizedTest
  @CsvSource({"rs, 8, 3, 2", "rs, 12, 4, 15", "sd, 4, 2, 0"})
  void otherShapeGetsOneThatSavesAFifth(String codec, int k, int m, int lost) throws IOException {
    assertThat(assertRebuilds(codec, k, m, lost).bits()).isLessThanOrEqualTo(8 * k * 4 / 5);
  }

  /** Dinh and others, 2022, have 0.71 of 48 bits and 0.78 of 80. */
  @ParameterizedTest
  @CsvSource({"6, 3, 34", "10, 4, 62"})
  void searchDoesAsWellAsThePublishedSchemes(int k, int m, int bits) {
    Dual dual = new Dual(Codecs.get("rs").coding(k, m).tail());

    Scheme found = SchemeSearch.best(dual, 0);

    assertThat(found.fits(dual)).isTrue();
    assertThat(found.bits()).isLessThanOrEqualTo(bits);
  }

  @Test
  void singleParityLeavesNothingToChoose() {
    assertThat(Schemes.of(Codecs.get("xor").coding(2, 1).tail(), 0).join()).isEmpty();
  }
}
