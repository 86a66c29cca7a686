package io.hadoopec.internal.array;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArrayCodecsTest {
  private static byte[][] parity(RawErasureCoderFactory codec, byte[][] data, int m)
      throws IOException {
    byte[][] parity = new byte[m][data[0].length];
    codec.createEncoder(new ErasureCoderOptions(data.length, m)).encode(data, parity);
    return parity;
  }

  @Test
  void rotatedRsFollowsEquationTwoForEveryShape() throws IOException {
    Random random = new Random(5);
    int shapes = 0;
    for (int m = 2; m <= 3; m++) {
      for (int k = 1; k + m <= 16; k++, shapes++) {
        byte[][] data = new byte[k][40];
        Arrays.stream(data).forEach(random::nextBytes);
        byte[][] expected = new byte[m][40];
        for (int j = 0; j < m; j++) {
          for (int i = 0; i < k; i++) {
            for (int t = 0; t < 40; t++) {
              int low = doubled(data[i][t] & 15, j * i);
              int high = doubled(data[i][t] >> 4 & 15, j * i);
              expected[j][t] ^= (byte) (i < k * j / m ? low << 4 | high : high << 4 | low);
            }
          }
        }
        assertThat(parity(new RotatedRsCodec(), data, m)).isEqualTo(expected);
      }
    }
    assertThat(shapes).isEqualTo(14 + 13);
  }

  private static int doubled(int nibble, int times) {
    return times == 0 ? nibble : doubled(nibble << 1 ^ (nibble >> 3) * 0x13, times - 1);
  }

  /** A minimum-density code has kr ones for P, and kr + k - 1 for Q. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void liber8tionHasMinimumDensity(int k) throws IOException {
    byte[][] singleBits = new byte[k][8 * k];
    for (int t = 0; t < 8 * k; t++) {
      singleBits[t / 8][t] = (byte) (1 << t % 8);
    }
    assertThat(
            Arrays.stream(parity(new Liber8tionCodec(), singleBits, 2)).map(ArrayCodecsTest::ones))
        .containsExactly(8 * k, 8 * k + k - 1);
  }

  private static int ones(byte[] block) {
    return BitSet.valueOf(block).cardinality();
  }
}
