package io.hadoopec.internal.program;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Schedules XOR sums so that they reuse each other's work, in two greedy passes. A sum starts from
 * a finished one where their difference is shorter. Then terms that several sums still have in
 * common are summed once, into a temporary.
 */
final class SharedSums {
  private final Program.Builder steps;

  /** By slot, the slots that it is the sum of. */
  private final Map<Integer, BitSet> sums = new LinkedHashMap<>();

  private SharedSums(Program.Builder steps) {
    this.steps = steps;
  }

  /** {@code terms} has the inputs of each output. */
  static void addTo(Program.Builder steps, Map<Integer, BitSet> terms) {
    SharedSums shared = new SharedSums(steps);
    shared.chain(terms);
    // The first temporaries save the most, and each one makes the next slower to find.
    for (int left = 2 * terms.size(); left > 0; left--) {
      BitSet common = shared.largestCommon();
      if (!shared.pays(common)) {
        break;
      }
      shared.extract(common);
    }
    List.copyOf(shared.sums.keySet()).forEach(shared::emit);
  }

  private void chain(Map<Integer, BitSet> terms) {
    Map<Integer, BitSet> open = new LinkedHashMap<>();
    terms.forEach((output, inputs) -> open.put(output, (BitSet) inputs.clone()));
    Comparator<Map.Entry<Integer, BitSet>> shortest =
        Comparator.comparingInt(sum -> sum.getValue().cardinality());
    while (!open.isEmpty()) {
      int done = Collections.min(open.entrySet(), shortest).getKey();
      sums.put(done, open.remove(done));
      open.replaceAll(
          (output, soFar) -> {
            BitSet difference = new BitSet();
            difference.or(terms.get(output));
            difference.xor(terms.get(done));
            difference.set(done);
            return difference.cardinality() < soFar.cardinality() ? difference : soFar;
          });
    }
  }

  /** The most terms that two sums share. */
  private BitSet largestCommon() {
    List<BitSet> all = new ArrayList<>(sums.values());
    BitSet largest = new BitSet();
    BitSet common = new BitSet();
    for (int i = 0; i < all.size(); i++) {
      for (int j = 0; j < i; j++) {
        common.clear();
        common.or(all.get(i));
        common.and(all.get(j));
        if (common.cardinality() > largest.cardinality()) {
          largest = (BitSet) common.clone();
        }
      }
    }
    return largest;
  }

  /** In loads and stores: the temporary is written once, and read by each sum that uses it. */
  private boolean pays(BitSet common) {
    int size = common.cardinality();
    long users = sums.values().stream().filter(sum -> holds(sum, common)).count();
    return users * (size - 1) > size + 1;
  }

  private static boolean holds(BitSet sum, BitSet part) {
    int term = part.nextSetBit(0);
    while (term >= 0 && sum.get(term)) {
      term = part.nextSetBit(term + 1);
    }
    return term < 0;
  }

  private void extract(BitSet common) {
    int temporary = steps.temporary();
    for (BitSet sum : sums.values()) {
      if (holds(sum, common)) {
        sum.andNot(common);
        sum.set(temporary);
      }
    }
    sums.put(temporary, common);
  }

  /** Adds a slot's step after those of its terms, unless it is an input or is done. */
  private void emit(int slot) {
    BitSet terms = sums.remove(slot);
    if (terms != null) {
      terms.stream().forEach(this::emit);
      steps.xor(slot, terms.stream().toArray());
    }
  }
}
