package io.hadoopec.dist;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawErasureCoderFactory;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;
import org.apache.hadoop.io.erasurecode.rawcoder.XORRawErasureCoderFactory;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(ExpectedKernel.class)
class KnownAnswersTest {
  /** Repeats each 16-byte block, so that it fills the widest vectors too. */
  @ParameterizedTest
  @ValueSource(ints = {1, 13})
  void parityEqualsTheStoredCorpus(int repeats) throws IOException {
    List<String> lines;
    try (InputStream in = getClass().getResourceAsStream("/parity-vectors.txt")) {
      lines =
          new String(in.readAllBytes(), UTF_8)
              .lines()
              .filter(line -> !line.startsWith("#"))
              .toList();
    }
    assertThat(lines)
        .hasSizeGreaterThanOrEqualTo(10)
        .extracting(line -> line.split(" ")[0])
        .hasSameElementsAs(Shape.usual().map(Shape::codecName).toList());
    for (String line : lines) {
      String[] words = line.split(" ");
      Shape shape = new Shape(words[0], Integer.parseInt(words[1]), Integer.parseInt(words[2]));
      Stripe known =
          new Stripe(
              shape.k(),
              Stream.of(words)
                  .skip(3)
                  .map(hex -> HexFormat.of().parseHex(hex.repeat(repeats)))
                  .toArray(byte[][]::new));
      assertThat(Stripe.encode(shape.encoder(), known.data()).parity())
          .as("%s", shape)
          .isEqualTo(known.parity());
    }
  }

  @ParameterizedTest
  @CsvSource({"rs, 120", "stair, 120", "xor, 15"})
  void parityEqualsHadoopsAndEachDecodesTheOthers(String codecName, int shapes) throws IOException {
    RawErasureCoderFactory hadoop =
        codecName.equals("xor") ? new XORRawErasureCoderFactory() : new RSRawErasureCoderFactory();
    Random random = new Random(11);
    assertThat(Shape.allowed(codecName)).hasSize(shapes);
    for (Shape shape : Shape.allowed(codecName)) {
      Stripe ours = shape.stripe(131);
      Stripe theirs = Stripe.encode(hadoop.createEncoder(shape.options()), ours.data());
      assertThat(ours.parity()).as("%s", shape).isEqualTo(theirs.parity());

      int[] lost = random.ints(0, shape.n()).distinct().limit(shape.m()).sorted().toArray();
      assertThat(ours.isRecoveredBy(hadoop.createDecoder(shape.options()), lost)).isTrue();
      assertThat(theirs.isRecoveredBy(shape.decoder(), lost)).isTrue();
    }
  }
}
