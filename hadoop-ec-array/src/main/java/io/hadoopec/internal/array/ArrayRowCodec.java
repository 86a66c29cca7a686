package io.hadoopec.internal.array;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.codec.AbstractCodec;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.field.Field;

/**
 * An array code with its usual r and w, as the codec {@code NAME-rows}. In a cell's tail, parity
 * block j is the sum over i of (2^j)^i·d[i] in GF(2^8), which is MDS for m up to 3.
 */
public abstract class ArrayRowCodec extends AbstractCodec {
  private final ArrayCode code;

  protected ArrayRowCodec(ArrayCode code, ReadyMade... readyMade) {
    super(code.label() + "-rows", code.shapes(), readyMade);
    this.code = code;
  }

  @Override
  protected final Coding define(int k, int m) {
    Geometry bytes = new Geometry(k, m, 1, Field.GF256);
    Code tail = Code.ofParities(bytes, (j, row, i, dataRow) -> Field.GF256.powerOfTwo(j * i));
    return Coding.inRows(code.planner(code.code(k, m)), tail);
  }

  /** The codec {@code rotated-rs-rows}. */
  public static final class Rotated extends ArrayRowCodec {
    public Rotated() {
      super(ArrayCode.ROTATED_RS, new ReadyMade(6, 3));
    }
  }

  /** The codec {@code liber8tion-rows}. */
  public static final class Liber8tion extends ArrayRowCodec {
    public Liber8tion() {
      super(ArrayCode.LIBER8TION, new ReadyMade(6, 2));
    }
  }

  /** The codec {@code gen-rdp-rows}. */
  public static final class GenRdp extends ArrayRowCodec {
    public GenRdp() {
      super(ArrayCode.GEN_RDP, new ReadyMade(6, 3));
    }
  }

  /** The codec {@code evenodd-rows}. */
  public static final class EvenOdd extends ArrayRowCodec {
    public EvenOdd() {
      super(ArrayCode.EVENODD);
    }
  }

  /** The codec {@code rdp-rows}. */
  public static final class Rdp extends ArrayRowCodec {
    public Rdp() {
      super(ArrayCode.RDP);
    }
  }

  /** The codec {@code blaum-roth-rows}. */
  public static final class BlaumRoth extends ArrayRowCodec {
    public BlaumRoth() {
      super(ArrayCode.BLAUM_ROTH);
    }
  }

  /** The codec {@code liberation-rows}. */
  public static final class Liberation extends ArrayRowCodec {
    public Liberation() {
      super(ArrayCode.LIBERATION);
    }
  }

  /** The codec {@code star-rows}. */
  public static final class Star extends ArrayRowCodec {
    public Star() {
      super(ArrayCode.STAR);
    }
  }

  /** The codec {@code cauchy-rs-rows}. */
  public static final class CauchyRs extends ArrayRowCodec {
    public CauchyRs() {
      super(ArrayCode.CAUCHY_RS);
    }
  }
}
