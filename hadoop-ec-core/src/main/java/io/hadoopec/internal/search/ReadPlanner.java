package io.hadoopec.internal.search;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Solver;
import io.hadoopec.internal.code.UndecodableException;
import java.util.BitSet;

/** Chooses the symbols to read. */
public final class ReadPlanner {
  private final Code code;

  public ReadPlanner(Code code) {
    this.code = code;
  }

  public Code code() {
    return code;
  }

  public Reads quick(BitSet wanted, BitSet lost, BitSet inHand) throws UndecodableException {
    BitSet gone = (BitSet) lost.clone();
    gone.andNot(inHand);
    BitSet targets = (BitSet) wanted.clone();
    targets.and(gone);
    BitSet free = (BitSet) wanted.clone();
    free.or(inHand);
    BitSet reads = (BitSet) wanted.clone();
    for (int[] equation : Solver.reduce(code, targets, gone, free).decoding()) {
      for (int symbol = 0; symbol < equation.length; symbol++) {
        if (equation[symbol] != 0) {
          reads.set(symbol);
        }
      }
    }
    reads.andNot(lost);
    reads.andNot(inHand);
    return new Reads(reads, false);
  }
}
