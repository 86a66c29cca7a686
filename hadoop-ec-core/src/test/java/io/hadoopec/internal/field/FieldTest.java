package io.hadoopec.internal.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.io.erasurecode.rawcoder.util.GF256;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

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
}
