package io.hadoopec.internal.entangle.simulate;

/**
 * What is left after a disaster and its repair. All counts are of data blocks.
 *
 * @param lost past repair
 * @param vulnerable present once data is repaired and parity is not, with nothing to rebuild them
 * @param repaired rebuilt
 * @param singles rebuilt as a single failure: in the first round, or as a stripe's only loss
 * @param rounds those before the first that repairs no data block
 */
public record Outcome(int lost, int vulnerable, int repaired, int singles, int rounds) {
  /** For data that is repaired side by side. */
  Outcome plus(Outcome other) {
    return new Outcome(
        lost + other.lost,
        vulnerable + other.vulnerable,
        repaired + other.repaired,
        singles + other.singles,
        Math.max(rounds, other.rounds));
  }

  /** The share of repairs that were of a single failure, or 0 if there were none. */
  public double singleShare() {
    return repaired == 0 ? 0 : (double) singles / repaired;
  }
}
