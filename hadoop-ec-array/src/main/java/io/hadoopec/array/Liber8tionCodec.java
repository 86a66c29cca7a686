package io.hadoopec.array;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.coder.BytewiseCodec;
import io.hadoopec.internal.coder.ShapeRange;
import io.hadoopec.internal.field.Field;
import java.util.List;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/**
 * The codec {@code liber8tion}: Plank's minimum-density RAID-6 code with eight rows, the bits of
 * each byte, for m = 2 and k up to 8. The P block is the XOR of the data. The Q block follows a bit
 * matrix that was found by search, given here as Jerasure 2.0 produces it.
 *
 * <p>With all rows inside a byte, a repair cannot skip any. It reads as much as {@code rs} does.
 */
public final class Liber8tionCodec extends BytewiseCodec {
  private static final int ROWS = 8;

  /** A line for each row of Q, with a group for each data block: which of its rows are summed. */
  private static final String[] Q = {
    "10000000 00000001 00000010 00100000 00000100 01000000 00010000 00001000",
    "01000000 00010000 00110000 00000100 00000010 00100000 10000000 00000001",
    "00100000 10000000 00001000 00000001 11000000 00010000 00000010 01000000",
    "00010000 00100000 10000000 00000010 00000001 00001000 00000100 01000100",
    "00001000 00000011 00000001 10000000 00100000 00000100 01000000 00010000",
    "00000100 01000000 00010000 00011000 00001000 00000010 00000001 00100000",
    "00000010 00000100 01000000 00001000 00010000 00000001 00001100 10000000",
    "00000001 00001000 00000100 01000000 10000000 10100000 00100000 00000010",
  };

  /** Creates the codec. */
  public Liber8tionCodec() {
    super("liber8tion", new ShapeRange(ROWS, 2, 2));
  }

  @Override
  protected Code code(int k, int m) {
    return Code.ofParities(
        new Geometry(k, m, ROWS, Field.GF2),
        (parityBlock, parityRow, dataBlock, dataRow) -> {
          if (parityBlock == 0) {
            return parityRow == dataRow ? 1 : 0;
          }
          return Q[parityRow].charAt(dataBlock * (ROWS + 1) + dataRow) - '0';
        });
  }

  @Override
  public List<ErasureCodingPolicy> policies() {
    return List.of(policy(6, 2, DEFAULT_CELL_SIZE));
  }
}
