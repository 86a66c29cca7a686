package io.hadoopec.internal.verify;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.seal.SealBand;
import java.util.Arrays;
import java.util.BitSet;

/** A band, and its global parity as the seal has it. */
@SuppressWarnings("ArrayRecordComponent")
public record Sealed(SealBand band, byte[] parity) {
  /** As if all other columns of the band were zeros. */
  public Sealed within(BitSet units) {
    byte[] kept = parity.clone();
    for (int unit = 0; unit < kept.length / UNIT; unit++) {
      if (!units.get(unit % band.columns())) {
        Arrays.fill(kept, unit * UNIT, (unit + 1) * UNIT, (byte) 0);
      }
    }
    return new Sealed(band, kept);
  }
}
