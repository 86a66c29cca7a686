package io.hadoopec.internal.array;

import io.hadoopec.internal.codec.AbstractCodec;
import io.hadoopec.internal.coding.Coding;

/**
 * The codec {@code liber8tion}: Plank's minimum-density RAID-6 code with eight rows, the bits of
 * each byte, for m = 2 and k up to 8. The P block is the XOR of the data. The Q block follows a bit
 * matrix that was found by search, as Jerasure 2.0 produces it.
 *
 * <p>With all rows inside a byte, a repair cannot skip any. It reads as much as {@code rs} does.
 */
public final class Liber8tionCodec extends AbstractCodec {
  public Liber8tionCodec() {
    super("liber8tion", ArrayCode.LIBER8TION.shapes(), new ReadyMade(6, 2));
  }

  @Override
  protected Coding define(int k, int m) {
    return Coding.bytewise(ArrayCode.LIBER8TION.code(k, m));
  }
}
