package io.hadoopec.internal.sd;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.util.GF256;
import org.junit.jupiter.api.Test;

class SdCodecTest {
  @Test
  void everyShapeSatisfiesTheRowEquations() throws IOException {
    Random random = new Random(3);
    int equations = 0;
    for (int n = 2; n <= 16; n++) {
      for (int k = 1; k < n; k++) {
        byte[][] blocks = new byte[n][20];
        Arrays.stream(blocks).forEach(random::nextBytes);
        new SdCodec()
            .createEncoder(new ErasureCoderOptions(k, n - k))
            .encode(Arrays.copyOf(blocks, k), Arrays.copyOfRange(blocks, k, n));
        byte base = 1;
        for (int x = 0; x < n - k; x++, equations++) {
          assertThat(polynomial(blocks, base)).as("k=%d n=%d x=%d", k, n, x).containsOnly(0);
          base = GF256.gfMul(base, (byte) 2);
        }
      }
    }
    assertThat(equations).isEqualTo(680);
  }

  /** The sum over i of base^i times block i, by Horner's rule in Hadoop's arithmetic. */
  private static byte[] polynomial(byte[][] blocks, byte base) {
    byte[] sum = new byte[blocks[0].length];
    for (int i = blocks.length - 1; i >= 0; i--) {
      for (int t = 0; t < sum.length; t++) {
        sum[t] = (byte) (GF256.gfMul(sum[t], base) ^ blocks[i][t]);
      }
    }
    return sum;
  }
}
