package io.hadoopec.internal.entangle.lattice;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Repair in rounds, of data and parity alike. A round uses only what the last one left. */
public final class Rounds {
  private Rounds() {}

  /**
   * Repairs until nothing changes.
   *
   * @param missing the missing indices of each lane. What is left in it is past repair.
   * @return the number of data blocks that each round repaired
   */
  public static List<Integer> repair(Section section, List<BitSet> missing) {
    List<Integer> rounds = new ArrayList<>();
    while (true) {
      List<BitSet> repaired =
          IntStream.range(0, missing.size())
              .mapToObj(lane -> repairable(section, missing, lane))
              .toList();
      if (repaired.stream().allMatch(BitSet::isEmpty)) {
        return rounds;
      }
      rounds.add(repaired.get(Lattice.DATA).cardinality());
      for (int lane = 0; lane < missing.size(); lane++) {
        missing.get(lane).andNot(repaired.get(lane));
      }
    }
  }

  private static BitSet repairable(Section section, List<BitSet> missing, int lane) {
    BitSet repairable = new BitSet();
    BitSet own = missing.get(lane);
    for (int i = own.nextSetBit(0); i >= 0; i = own.nextSetBit(i + 1)) {
      if (hasRepair(section, missing, new Block(lane, i))) {
        repairable.set(i);
      }
    }
    return repairable;
  }

  /** Whether the block could be rebuilt in one step. */
  public static boolean hasRepair(Section section, List<BitSet> missing, Block block) {
    for (List<Block> inputs : section.repairs(block)) {
      boolean isWhole = true;
      for (Block input : inputs) {
        isWhole &= !missing.get(input.lane()).get(input.index());
      }
      if (isWhole) {
        return true;
      }
    }
    return false;
  }
}
