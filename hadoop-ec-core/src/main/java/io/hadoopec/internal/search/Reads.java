package io.hadoopec.internal.search;

import io.hadoopec.internal.program.Cache;
import java.util.BitSet;

/**
 * The symbols that a plan reads. Immutable.
 *
 * @param isFewest whether the search ran to its end, so that no plan of its kind reads less
 */
public record Reads(BitSet symbols, boolean isFewest) implements Cache.Sized {
  public Reads {
    symbols = (BitSet) symbols.clone();
  }

  @Override
  public BitSet symbols() {
    return (BitSet) symbols.clone();
  }

  public int count() {
    return symbols.cardinality();
  }

  @Override
  public long bytes() {
    return 512;
  }
}
