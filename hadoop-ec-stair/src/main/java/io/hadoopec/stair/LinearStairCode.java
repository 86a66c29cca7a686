package io.hadoopec.stair;

import io.hadoopec.internal.sector.LinearSectorCode;
import java.util.List;

/** Keeps the internal base class out of {@link StairCode}. */
final class LinearStairCode extends LinearSectorCode implements StairCode {
  private final List<Integer> e;

  LinearStairCode(StairEquations equations) {
    super(equations, Byte.SIZE);
    e = equations.e();
  }

  @Override
  public List<Integer> e() {
    return e;
  }

  @Override
  public String toString() {
    return "STAIR(n=" + n() + ", m=" + m() + ", e=" + e + ", r=" + r() + ")";
  }
}
