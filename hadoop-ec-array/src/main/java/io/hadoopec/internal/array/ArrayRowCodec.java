package io.hadoopec.internal.array;

import io.hadoopec.internal.coder.RowCodec;
import io.hadoopec.internal.search.ReadPlanner;
import java.util.List;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/** An array code with its usual r and w, as the codec {@code NAME-rows}. */
public abstract class ArrayRowCodec extends RowCodec {
  private final ArrayCode code;

  protected ArrayRowCodec(ArrayCode code) {
    super(code.label() + "-rows", code.shapes());
    this.code = code;
  }

  @Override
  protected final ReadPlanner planner(int k, int m) {
    return code.planner(code.code(k, m));
  }

  @Override
  public List<ErasureCodingPolicy> policies() {
    return List.of();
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
