package io.hadoopec.internal.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.io.erasurecode.rawcoder.util.GF256;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FieldTest {
  static Stream<Field> fields() {
    return Stream.of(Field.GF2, Field.GF16, Field.GF256);
  }

  @Test
  void gf256MultipliesAsHadoopDoes() {
    for (int pair = 0; pair < 1 << 16; pair++) {
      assertThat(Field.GF256.multiply(pair >> 8, pair & 255))
          .isEqualTo(GF256.gfMul((byte) (pair >> 8), (byte) pair) & 255);
    }
  }

  @Test
  void gf16FollowsItsPolynomial() {
    assertThat(IntStream.range(0, 15).map(Field.GF16::powerOfTwo))
        .containsExactly(1, 2, 4, 8, 3, 6, 12, 11, 5, 10, 7, 14, 15, 13, 9);
  }

  @ParameterizedTest
  @MethodSource("fields")
  void multiplicationCommutesAssociatesAndDistributes(Field field) {
    int size = 1 << field.w();
    int held = 0;
    for (int x = 0; x < size; x++) {
      for (int y = 0; y < size; y++) {
        int product = field.multiply(x, y);
        for (int z = 0; z < size; z++) {
          if (product == field.multiply(y, x)
              && field.multiply(product, z) == field.multiply(x, field.multiply(y, z))
              && field.multiply(x, y ^ z) == (product ^ field.multiply(x, z))) {
            held++;
          }
        }
      }
    }
    assertThat(held).isEqualTo(size * size * size);
  }

  @ParameterizedTest
  @MethodSource("fields")
  void everyElementButZeroHasAnInverse(Field field) {
    for (int x = 1; x < 1 << field.w(); x++) {
      assertThat(field.multiply(x, field.inverse(x))).isOne();
      assertThat(field.multiply(field.powerOfTwo(x), field.powerOfTwo(-x))).isOne();
    }
    assertThatThrownBy(() -> field.inverse(0)).isInstanceOf(ArithmeticException.class);
  }

  @ParameterizedTest
  @CsvSource({"16, 0x1100B", "32, 0x100400007"})
  void wideFieldFollowsItsPolynomial(int w, long polynomial) {
    Field field = Field.ofWords(w);
    Random random = new Random(w);
    for (int sample = 0; sample < 10_000; sample++) {
      int x = Math.max(1, random.nextInt(1 << 16)) << random.nextInt(w - 15);
      int y = random.nextInt() >>> (32 - w);
      long product = 0;
      for (int bit = w - 1; bit >= 0; bit--) {
        product = (product << 1) ^ (product >> (w - 1)) * polynomial;
        product ^= (y >> bit & 1) * Integer.toUnsignedLong(x);
      }
      assertThat(field.multiply(x, y)).isEqualTo((int) product);
      assertThat(field.multiply(x, field.inverse(x))).isOne();
      assertThat(field.multiply(field.power(x, -3), field.multiply(x, x)))
          .isEqualTo(field.inverse(x));
    }
  }

  /** 2^w - 1 is the product of the first Fermat primes. */
  @ParameterizedTest
  @ValueSource(ints = {16, 32})
  void twoGeneratesAWideField(int w) {
    Field field = Field.ofWords(w);
    for (int bits = 1; bits < w; bits *= 2) {
      int prime = (1 << bits) + 1;
      int root = field.powerOfTwo((int) (((1L << w) - 1) / prime));
      assertThat(root).isNotEqualTo(1);
      assertThat(field.power(root, prime)).isOne();
    }
  }
}
