package io.hadoopec.internal.map;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.coding.CellLayout;
import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class FingerprintTest {
  private static final int CELL = 5 << 10;

  /** The definition, with the JDK's SplitMix64. */
  private static byte[] plainly(long seed, byte[] input) {
    long[] ofUnits = new SplittableRandom(seed).longs(512 + input.length / 512).skip(512).toArray();
    byte[] bytes = new byte[32 * 512];
    for (int i = 0; i < input.length; i++) {
      for (int t = 0; t < 32; t++) {
        bytes[t * 512 + i % 512] ^= (ofUnits[i / 512] >> (t ^ 3) & 1) == 1 ? input[i] : 0;
      }
    }
    SplittableRandom numbers = new SplittableRandom(seed);
    byte[] sums = new byte[1024];
    for (int run = 0; run < bytes.length; run += 32) {
      long number = numbers.nextLong();
      for (int t = 0; t < 32; t++) {
        for (int i = 0; (number >> (t ^ 7) & 1) == 1 && i < 32; i++) {
          sums[t * 32 + i] ^= bytes[run + i];
        }
      }
    }
    byte[] result = new byte[256];
    for (int word = 0; word < 128; word++) {
      long number = new SplittableRandom(seed - (word + 1) * 0x9E3779B97F4A7C15L).nextLong();
      for (int i = 0; i < 256; i++) {
        result[i] ^= (number >> i / 8 & 1) == 1 ? sums[8 * word + i % 8] : 0;
      }
    }
    return result;
  }

  private static byte[] random(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  @Test
  void bytewiseOneIsAsDefined() {
    byte[] bytes = random(1 << 16);

    assertThat(new Fingerprint(7, new CellLayout(0), bytes.length, bytes.length).apply(bytes))
        .isEqualTo(plainly(7, bytes));
  }

  @Test
  void everyByteOfEveryRowAndTailCounts() {
    Fingerprint print = new Fingerprint(3, new CellLayout(4), CELL, CELL + 2500);
    byte[] bytes = random(print.inputBytes());
    byte[] before = print.apply(bytes);

    int noticed = 0;
    for (int at = 0; at < print.length(); at++) {
      bytes[at] ^= 1;
      noticed += Arrays.equals(print.apply(bytes), before) ? 0 : 1;
      bytes[at] ^= 1;
    }

    assertThat(noticed).isEqualTo(CELL + 2500);
  }

  @Test
  void twoSectorsThatHaveChangedPlacesAreNoticed() {
    byte[] bytes = random(1 << 16);
    Fingerprint print = new Fingerprint(5, new CellLayout(0), bytes.length, bytes.length);

    for (int other = 4096; other < bytes.length; other += 4096) {
      byte[] swapped = bytes.clone();
      System.arraycopy(bytes, 0, swapped, other, 4096);
      System.arraycopy(bytes, other, swapped, 0, 4096);
      assertThat(print.apply(swapped)).isNotEqualTo(print.apply(bytes));
    }
  }
}
