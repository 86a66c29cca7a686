package io.hadoopec.internal.projection;

import static java.util.stream.Collectors.joining;

import io.hadoopec.internal.map.SplitMap;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Eight equations that give a lost byte. Equation b has bit b alone as its mask on the lost block.
 * A survivor sends, for each of its bytes, as many bits as the rank of its eight masks. Immutable.
 */
public final class Scheme {
  private final int lost;
  private final List<int[]> equations;
  private final SplitMap map;

  Scheme(int lost, List<int[]> equations) {
    this.lost = lost;
    this.equations = equations;
    int[][] masks = new int[equations.get(0).length][];
    Arrays.setAll(
        masks,
        block -> equations.stream().mapToInt(all -> block == lost ? 0 : all[block]).toArray());
    map = SplitMap.ofBits(masks);
  }

  /** Reads what {@link #equations} gives. */
  static Scheme parse(int lost, List<String> hex) {
    return new Scheme(
        lost,
        hex.stream()
            .map(HexFormat.of()::parseHex)
            .map(masks -> IntStream.range(0, masks.length).map(i -> masks[i] & 0xFF).toArray())
            .toList());
  }

  boolean fits(Dual dual) {
    return equations.size() == Byte.SIZE
        && IntStream.range(0, Byte.SIZE)
            .allMatch(
                bit -> dual.contains(equations.get(bit)) && equations.get(bit)[lost] == 1 << bit);
  }

  /** The sum of this map is the lost block. */
  public SplitMap map() {
    return map;
  }

  /** What all survivors send for one lost byte. A plain rebuild takes 8k. */
  public int bits() {
    return IntStream.range(0, equations.get(0).length).map(map::runsFrom).sum();
  }

  /** Each with its masks in hex, block 0 first. */
  public List<String> equations() {
    return equations.stream()
        .map(masks -> IntStream.of(masks).mapToObj("%02x"::formatted).collect(joining()))
        .toList();
  }
}
