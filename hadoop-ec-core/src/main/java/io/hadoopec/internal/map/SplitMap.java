package io.hadoopec.internal.map;

import io.hadoopec.internal.field.Field;
import io.hadoopec.internal.kernel.ByteMatrix;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A linear map of all blocks of a group, split into what each block's node sends and what the
 * receiver makes of that. Each block's range is cut into the same number of runs. Immutable.
 */
public final class SplitMap {
  private final List<ByteMatrix> parts;
  private final ByteMatrix sum;

  private SplitMap(List<ByteMatrix> parts, ByteMatrix sum) {
    this.parts = parts;
    this.sum = sum;
  }

  /**
   * Bit t of each byte is the XOR, over the blocks, of the parity of {@code masks[block][t]} AND
   * that block's byte. A range is cut into eight runs, and the bits of run b travel as bit b.
   */
  public static SplitMap ofBits(int[][] masks) {
    List<ByteMatrix> parts = new ArrayList<>();
    List<Integer> images = new ArrayList<>();
    for (int[] ofBlock : masks) {
      Span span =
          new Span(Field.GF2, IntStream.of(ofBlock).mapToObj(SplitMap::bits).toArray(int[][]::new));
      parts.add(new ByteMatrix(span.rank(), Byte.SIZE, (j, run, bit) -> span.basis(j, bit) << run));
      for (int j = 0; j < span.rank(); j++) {
        int[] factors = span.factors(j);
        images.add(IntStream.range(0, Byte.SIZE).map(t -> factors[t] << t).sum());
      }
    }
    return new SplitMap(
        parts,
        new ByteMatrix(Byte.SIZE, images.size(), (run, i, bit) -> bit == run ? images.get(i) : 0));
  }

  private static int[] bits(int mask) {
    return IntStream.range(0, Byte.SIZE).map(bit -> mask >> bit & 1).toArray();
  }

  /** Output x is the sum of {@code coefficients[block][x][run]} times each run, in GF(2^8). */
  public static SplitMap ofRuns(int[][][] coefficients) {
    Field field = Field.GF256;
    List<ByteMatrix> parts = new ArrayList<>();
    List<int[]> factors = new ArrayList<>();
    for (int[][] ofBlock : coefficients) {
      Span span = new Span(field, ofBlock);
      parts.add(
          new ByteMatrix(
              span.rank(),
              ofBlock[0].length,
              (j, run, bit) -> field.multiply(span.basis(j, run), 1 << bit)));
      IntStream.range(0, span.rank()).mapToObj(span::factors).forEach(factors::add);
    }
    return new SplitMap(
        parts,
        new ByteMatrix(
            coefficients[0].length,
            factors.size(),
            (x, i, bit) -> field.multiply(factors.get(i)[x], 1 << bit)));
  }

  /** How many runs a block's node sends. */
  public int runsFrom(int block) {
    return parts.get(block).outputs();
  }

  /** What a block's node applies to a range of this many bytes. */
  public RunMap part(int block, int rangeBytes) {
    return new RunMap(parts.get(block), rangeBytes / parts.get(block).inputs());
  }

  public int outputBytes(int rangeBytes) {
    return sum.outputs() * part(0, rangeBytes).runBytes();
  }

  /** Overwrites {@code output} from the results of all parts, in the order of the blocks. */
  public void sum(List<byte[]> results, byte[] output) {
    new RunMap(sum, output.length / sum.outputs()).apply(results, output);
  }
}
