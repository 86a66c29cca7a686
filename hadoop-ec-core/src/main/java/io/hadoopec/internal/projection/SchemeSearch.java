package io.hadoopec.internal.projection;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Simulated annealing over a scheme's equations, on the bits that it sends. A step replaces one
 * equation by a random one that adds nothing to the ranks of as many survivors as it can. The
 * effort is fixed, a second or two, and the answer repeatable.
 */
final class SchemeSearch {
  private static final int RUNS = 4;
  private static final int STEPS = 80_000;
  private static final double HOT = 0.75;
  private static final double COLD = 0.2;

  private final int n;
  private final int lost;
  private final SplittableRandom random;
  private final int[] survivors;

  /**
   * An equation is two longs, with the mask of block i in byte i. The masks on the lost block are
   * independent.
   */
  private final long[][] chosen;

  /** A basis of the equations that leave the lost block out. */
  private final long[][] free;

  private SchemeSearch(List<int[]> basis, int lost, long seed) {
    n = basis.get(0).length;
    this.lost = lost;
    random = new SplittableRandom(seed);
    survivors = IntStream.range(0, n).filter(block -> block != lost).toArray();
    long[][] all = basis.stream().map(SchemeSearch::packed).toArray(long[][]::new);
    isolateBits(all);
    chosen = Arrays.copyOf(all, Byte.SIZE);
    free = Arrays.copyOfRange(all, Byte.SIZE, all.length);
  }

  static Scheme best(Dual dual, int lost) {
    List<int[]> basis = dual.promising(lost).isEmpty() ? dual.basis() : dual.promising(lost);
    return IntStream.range(0, RUNS)
        .mapToObj(seed -> new SchemeSearch(basis, lost, seed).run())
        .min(Comparator.comparingInt(Scheme::bits))
        .orElseThrow();
  }

  private Scheme run() {
    int bits = bits();
    int fewest = bits;
    long[][] best = copy(chosen);
    for (int step = 0; step < STEPS && free.length > 0; step++) {
      int t = random.nextInt(Byte.SIZE);
      for (int other = 0; other < Byte.SIZE; other++) {
        if (other != t && random.nextBoolean()) {
          add(chosen[other], chosen[t]);
        }
      }
      long[] old = chosen[t];
      chosen[t] = replacement(t);
      int now = bits();
      if (random.nextDouble()
          < StrictMath.exp((bits - now) / (HOT + (COLD - HOT) * step / STEPS))) {
        bits = now;
      } else {
        chosen[t] = old;
      }
      if (bits < fewest) {
        fewest = bits;
        best = copy(chosen);
      }
    }
    isolateBits(best);
    return new Scheme(
        lost,
        Stream.of(best)
            .map(one -> IntStream.range(0, n).map(i -> mask(one, i)).toArray())
            .toList());
  }

  /**
   * Goes through the survivors in a random order, and spends free equations on each that it can
   * suit.
   */
  private long[] replacement(int t) {
    long[] equation = chosen[t].clone();
    int left = free.length;
    for (int i = 0; i < survivors.length && left > 0; i++) {
      int pick = random.nextInt(i, survivors.length);
      int block = survivors[pick];
      survivors[pick] = survivors[i];
      survivors[i] = block;
      left = suit(equation, block, span(block, t), left);
    }
    for (int i = 0; i < left; i++) {
      if (random.nextBoolean()) {
        add(equation, free[i]);
      }
    }
    return equation;
  }

  /**
   * Brings the equation's mask into a span, if sums of the first {@code left} free equations can.
   * Returns how many of those leave it there; they come first afterwards.
   */
  private int suit(long[] equation, int block, int[] span, int left) {
    long[] suited = equation.clone();
    int[] rests = new int[left];
    Arrays.setAll(rests, i -> rest(mask(free[i], block), span));
    int rest = rest(mask(equation, block), span);
    int kept = left;
    for (int i = left - 1; i >= 0; i--) {
      int pivot = Integer.lowestOneBit(rests[i]);
      if (pivot != 0) {
        for (int j = 0; j < i; j++) {
          if ((rests[j] & pivot) != 0) {
            rests[j] ^= rests[i];
            add(free[j], free[i]);
          }
        }
        if ((rest & pivot) != 0) {
          rest ^= rests[i];
          add(suited, free[i]);
        }
        Collections.swap(Arrays.asList(free), i, --kept);
      }
    }
    if (rest != 0) {
      return left;
    }
    System.arraycopy(suited, 0, equation, 0, 2);
    return kept;
  }

  private int bits() {
    int bits = 0;
    for (int block : survivors) {
      for (int row : span(block, -1)) {
        bits += row == 0 ? 0 : 1;
      }
    }
    return bits;
  }

  /**
   * A basis of a block's masks, but for one equation's. Entry b is 0, or has b as its lowest bit.
   */
  private int[] span(int block, int except) {
    int[] span = new int[Byte.SIZE];
    for (int t = 0; t < Byte.SIZE; t++) {
      int rest = t == except ? 0 : rest(mask(chosen[t], block), span);
      if (rest != 0) {
        span[Integer.numberOfTrailingZeros(rest)] = rest;
      }
    }
    return span;
  }

  private static int rest(int mask, int[] span) {
    int rest = mask;
    for (int bit = 0; bit < Byte.SIZE; bit++) {
      rest ^= span[bit] & -(rest >> bit & 1);
    }
    return rest;
  }

  /** Afterwards equation b has bit b alone on the lost block, and those past the eighth nothing. */
  private void isolateBits(long[][] equations) {
    for (int bit = 0; bit < Byte.SIZE; bit++) {
      int found = bit;
      while ((mask(equations[found], lost) >> bit & 1) == 0) {
        found++;
      }
      Collections.swap(Arrays.asList(equations), bit, found);
      for (int i = 0; i < equations.length; i++) {
        if (i != bit && (mask(equations[i], lost) >> bit & 1) != 0) {
          add(equations[i], equations[bit]);
        }
      }
    }
  }

  private static long[] packed(int[] masks) {
    long[] equation = new long[2];
    for (int block = 0; block < masks.length; block++) {
      equation[block / Long.BYTES] |= (long) masks[block] << (block % Long.BYTES * Byte.SIZE);
    }
    return equation;
  }

  private static int mask(long[] equation, int block) {
    return (int) (equation[block / Long.BYTES] >>> (block % Long.BYTES * Byte.SIZE)) & 0xFF;
  }

  private static void add(long[] equation, long[] other) {
    equation[0] ^= other[0];
    equation[1] ^= other[1];
  }

  private static long[][] copy(long[][] equations) {
    return Stream.of(equations).map(long[]::clone).toArray(long[][]::new);
  }
}
