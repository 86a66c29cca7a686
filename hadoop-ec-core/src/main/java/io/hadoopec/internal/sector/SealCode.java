package io.hadoopec.internal.sector;

import io.hadoopec.SectorCode;
import java.util.Map;

/** A codec whose block groups can be sealed. A seal stores the options that it was made with. */
public interface SealCode {
  /** The options that the codec's policies carry, and that apply where a policy names none. */
  Map<String, String> options(int k, int m);

  /**
   * The code of a seal. It works on single bytes, its global parity is outside the stripe, and its
   * row parity is the codec's.
   *
   * @param options has every key of {@link #options}
   * @throws IllegalArgumentException naming an option that is malformed or out of range
   */
  SectorCode sealCode(int k, int m, Map<String, String> options);
}
