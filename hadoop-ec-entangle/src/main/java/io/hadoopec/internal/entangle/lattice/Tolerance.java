package io.hadoopec.internal.entangle.lattice;

/** The loss of any so many nodes, or else of any so many racks, loses nothing. */
public record Tolerance(int nodes, int racks) {
  public static final Tolerance NONE = new Tolerance(0, 0);

  /** Nodes count first. */
  public boolean isBelow(Tolerance other) {
    return nodes == other.nodes ? racks < other.racks : nodes < other.nodes;
  }

  /** What holds for both. */
  public Tolerance and(Tolerance other) {
    return new Tolerance(Math.min(nodes, other.nodes), Math.min(racks, other.racks));
  }
}
