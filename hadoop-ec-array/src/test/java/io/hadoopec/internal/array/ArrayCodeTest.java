package io.hadoopec.internal.array;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.Solver;
import io.hadoopec.internal.field.Field;
import io.hadoopec.internal.program.Program;
import io.hadoopec.internal.program.RowPrograms;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ArrayCodeTest {
  @ParameterizedTest
  @CsvSource({
    "liber8tion, 8, 2, 8",
    "liberation, 6, 2, 7",
    "blaum-roth, 6, 2, 6",
    "cauchy-rs, 6, 2, 4",
    "cauchy-rs, 6, 3, 4"
  })
  void encodingFollowsJerasuresMatrix(String name, int k, int m, int r) throws IOException {
    List<String> published;
    try (InputStream in = getClass().getResourceAsStream("/bit-matrices.txt")) {
      published = new String(in.readAllBytes(), UTF_8).lines().toList();
    }
    int heading = published.indexOf(name + " k=" + k + " m=" + m + " r=" + r);
    Program encoding = encoding(ArrayCode.named(name).code(k, m, r, 1));
    for (int parity = 0; parity < m * r; parity++) {
      StringBuilder line = new StringBuilder();
      for (int data = 0; data < k * r; data++) {
        line.append(data % r == 0 ? " " : "").append(encoding.responseTo(data)[k * r + parity]);
      }
      assertThat(line.toString().strip()).isEqualTo(published.get(heading + 1 + parity));
    }
  }

  /** Every k, m and r that an XOR code accepts. Rotated RS makes this check itself. */
  @ParameterizedTest
  @CsvSource({
    "evenodd, 67",
    "rdp, 62",
    "blaum-roth, 62",
    "liberation, 67",
    "liber8tion, 8",
    "star, 65",
    "gen-rdp, 60",
    "cauchy-rs, 149"
  })
  void everyAcceptedShapeIsMds(String name, int shapes) {
    List<Code> accepted = new ArrayList<>();
    for (int i = 0; i < 17 * 5 * 25; i++) {
      try {
        accepted.add(ArrayCode.named(name).code(i % 17, i / 17 % 5, i / 17 / 5, 1));
      } catch (IllegalArgumentException e) {
        assertThat(e).hasMessageContaining(name);
      }
    }
    assertThat(accepted).hasSize(shapes);
    assertThat(accepted.parallelStream().filter(code -> !Solver.isMds(code)).map(Code::geometry))
        .isEmpty();
  }

  @Test
  void rotatedRsIsMdsAtEveryShapeOfItsCodecAndOfTheComparison() {
    int shapes = 0;
    for (int m = 2; m <= 3; m++) {
      for (int k = 1; k + m <= 16; k++, shapes++) {
        assertThat(Solver.isMds(RotatedRs.code(new Geometry(k, m, 4, Field.GF256)))).isTrue();
        assertThat(Solver.isMds(RotatedRs.code(new Geometry(k, m, 6, Field.ofWords(16))))).isTrue();
      }
    }
    assertThat(shapes).isEqualTo(27);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "evenodd | 6 | 2 | 4 | 1 | k <= r + 1",
        "rdp | 7 | 2 | 6 | 1 | k <= r <= 18",
        "rdp | 6 | 2 | 8 | 1 | r + 1 is an odd prime",
        "rdp | 6 | 2 | 2147483647 | 1 | r + 1 is an odd prime",
        "rdp | 6 | 3 | 6 | 1 | m = 2",
        "rdp | 6 | 2 | 6 | 8 | is an XOR code",
        "liberation | 6 | 2 | 9 | 1 | r is an odd prime",
        "liber8tion | 6 | 2 | 7 | 1 | r = 8",
        "cauchy-rs | 6 | 3 | 3 | 1 | k + m <= 2^r",
        "rotated-rs | 6 | 3 | 49 | 8 | 1 <= r <= 48",
        "rotated-rs | 6 | 3 | 4 | 32 | w = 4, 8 or 16",
        // The paper names r = 15 as an exception.
        "rotated-rs | 13 | 3 | 15 | 16 | does not survive every loss of 3 blocks"
      })
  void otherParametersAreRefused(String name, int k, int m, int r, int w, String message) {
    assertThatThrownBy(() -> ArrayCode.named(name).code(k, m, r, w))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll(name, message);
  }

  /** Each bound is one sum of k terms for each parity symbol, and the adjusters once each. */
  @ParameterizedTest
  @CsvSource({"rdp, 2, 72", "gen-rdp, 3, 108", "evenodd, 2, 78", "star, 3, 120"})
  void encodingReusesSharedSums(String name, int m, int terms) throws IOException {
    assertThat(encoding(ArrayCode.named(name).code(6, m)).multiplyXors())
        .isLessThanOrEqualTo(terms);
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 8, 16})
  void rotatedRsCodesBytesInEveryField(int w) throws IOException {
    Code code = ArrayCode.ROTATED_RS.code(6, 3, 8, w);
    Random random = new Random(w);
    byte[][] symbols = new byte[9 * 8][66];
    Arrays.stream(symbols).forEach(random::nextBytes);
    ByteBuffer[] buffers = Arrays.stream(symbols).map(ByteBuffer::wrap).toArray(ByteBuffer[]::new);
    encoding(code).compile().run(buffers);
    byte[][] before = Arrays.stream(symbols).map(byte[]::clone).toArray(byte[][]::new);

    BitSet lost = new BitSet();
    IntStream.of(0, 3, 5).forEach(block -> lost.or(code.geometry().block(block)));
    lost.stream().forEach(symbol -> random.nextBytes(symbols[symbol]));
    BitSet known = (BitSet) lost.clone();
    known.flip(0, symbols.length);
    RowPrograms.decoding(code, known, lost).compile().run(buffers);
    assertThat(symbols).isEqualTo(before);
  }

  private static Program encoding(Code code) throws IOException {
    Geometry geometry = code.geometry();
    BitSet data = new BitSet();
    data.set(0, geometry.symbol(geometry.k(), 0));
    BitSet parity = new BitSet();
    parity.set(data.length(), geometry.symbols());
    return RowPrograms.decoding(code, data, parity);
  }
}
