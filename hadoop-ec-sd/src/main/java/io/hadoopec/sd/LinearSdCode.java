package io.hadoopec.sd;

import io.hadoopec.GlobalParity;
import io.hadoopec.internal.sector.LinearSectorCode;

/** Keeps the internal base class out of {@link SdCode}. */
final class LinearSdCode extends LinearSectorCode implements SdCode {
  private final SdConstruction construction;

  LinearSdCode(SdConstruction construction, GlobalParity where) {
    super(SdEquations.of(construction, where), construction.w());
    this.construction = construction;
  }

  @Override
  public SdConstruction construction() {
    return construction;
  }

  @Override
  public String toString() {
    return construction.toString();
  }
}
