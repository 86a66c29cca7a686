package io.hadoopec.internal.projection;

import io.hadoopec.internal.coding.BytewiseCode;
import io.hadoopec.internal.field.Field;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The binary equations of a bytewise code. An equation has a mask for each block, and says that the
 * parities of mask AND byte add up to zero in every stripe.
 */
final class Dual {
  private final int k;
  private final int n;

  /** Byte 8i + b of each block, in the stripe whose data is bit b of block i alone. */
  private final byte[][] stripes;

  Dual(BytewiseCode code) {
    k = code.k();
    n = code.symbols();
    stripes = new byte[n][k * Byte.SIZE];
    for (int i = 0; i < k * Byte.SIZE; i++) {
      stripes[i / Byte.SIZE][i] = (byte) (1 << i % Byte.SIZE);
    }
    code.encoding().run(Stream.of(stripes).map(ByteBuffer::wrap).toArray(ByteBuffer[]::new));
  }

  int k() {
    return k;
  }

  int n() {
    return n;
  }

  boolean contains(int[] equation) {
    return equation.length == n
        && IntStream.range(0, k * Byte.SIZE).allMatch(stripe -> parity(equation, stripe) == 0);
  }

  /** One equation for each bit of each parity block. */
  List<int[]> basis() {
    List<int[]> basis = new ArrayList<>();
    for (int bit = k * Byte.SIZE; bit < n * Byte.SIZE; bit++) {
      int[] equation = new int[n];
      equation[bit / Byte.SIZE] = 1 << bit % Byte.SIZE;
      for (int i = 0; i < k * Byte.SIZE; i++) {
        equation[i / Byte.SIZE] |= parity(equation, i) << i % Byte.SIZE;
      }
      basis.add(equation);
    }
    return basis;
  }

  /**
   * For Hadoop's Reed-Solomon with m = 4, a part of the equations in which a search does far
   * better: v(i)·g(i + lost), where g is of degree 3 and has no square. Empty for other codes.
   */
  List<int[]> promising(int lost) {
    Field field = Field.GF256;
    List<int[]> basis = new ArrayList<>();
    for (int degree : new int[] {0, 1, 3}) {
      for (int scale = 1; scale < 256; scale *= 2) {
        int[] equation = new int[n];
        for (int i = 0; i < n; i++) {
          int factor = degree == 0 ? scale : field.multiply(scale, power(i ^ lost, degree));
          for (int x = k; x < n; x++) {
            factor = x == i ? factor : field.multiply(factor, field.inverse(x ^ i));
          }
          for (int bit = 0; bit < Byte.SIZE; bit++) {
            equation[i] |= (field.multiply(factor, 1 << bit) & 1) << bit;
          }
        }
        basis.add(equation);
      }
    }
    return n - k == 4 && basis.stream().allMatch(this::contains) ? basis : List.of();
  }

  private static int power(int y, int degree) {
    return y == 0 ? 0 : Field.GF256.power(y, degree);
  }

  private int parity(int[] equation, int stripe) {
    int sum = 0;
    for (int block = 0; block < n; block++) {
      sum ^= equation[block] & stripes[block][stripe];
    }
    return Integer.bitCount(sum & 0xFF) & 1;
  }
}
