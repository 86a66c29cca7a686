package io.hadoopec.internal.code;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Where the symbols of a sector code lie in a stripe's array: block by block, and then the global
 * parity if it is outside.
 *
 * @param globals the place of each global parity symbol
 */
public record SectorLayout(Geometry geometry, List<Integer> globals) {
  /** The most blocks, rows and global parity symbols. */
  public static final int LIMIT = 128;

  public SectorLayout {
    globals = List.copyOf(globals);
    if (globals.get(0) < geometry.symbols() && globals.size() >= geometry.k() * geometry.r()) {
      throw new IllegalArgumentException(
          "s = "
              + globals.size()
              + " global parity symbols inside the stripe leave no room for data."
              + " Use more rows, or keep them outside.");
    }
  }

  public static SectorLayout outside(Geometry geometry, int s) {
    int first = geometry.symbols();
    return new SectorLayout(geometry, IntStream.range(first, first + s).boxed().toList());
  }

  /** Refuses a shape that is past the limits of every sector code. */
  public static void checkShape(int n, int m, int s, int r) {
    checkRange("n", n, 2, LIMIT);
    checkRange("m", m, 1, n - 1);
    checkRange("r", r, 1, LIMIT);
    checkRange("s", s, 1, Math.min(LIMIT, (n - m) * r));
  }

  public static void checkRange(String name, int value, int min, int max) {
    if (value < min || value > max) {
      throw new IllegalArgumentException(
          name + " must be from " + min + " to " + max + ", but is " + value);
    }
  }

  public int s() {
    return globals.size();
  }

  public boolean isOutside() {
    return globals.get(0) >= geometry.symbols();
  }

  public int symbols() {
    return geometry.symbols() + (isOutside() ? s() : 0);
  }

  public boolean isData(int symbol) {
    return symbol < geometry.k() * geometry.r() && !globals.contains(symbol);
  }

  /** The row parity and the global parity. */
  public BitSet parity() {
    BitSet parity = new BitSet();
    parity.set(geometry.k() * geometry.r(), geometry.symbols());
    globals.forEach(parity::set);
    return parity;
  }
}
