package io.hadoopec.internal.entangle.lattice;

/** Entangles a stream of data blocks. It holds the newest parity of each strand. */
public final class Entangler {
  private final Lattice lattice;
  private final Xor xor = new Xor();
  private final byte[][][] heads;
  private int count;

  public Entangler(Lattice lattice, int blockSize) {
    this.lattice = lattice;
    heads = new byte[lattice.lanes()][0][];
    for (int lane = 1; lane < heads.length; lane++) {
      heads[lane] = new byte[lattice.strands(lane)][blockSize];
    }
  }

  /** Entangles the next data block, and returns its index. */
  public int add(byte[] data) {
    count++;
    for (int lane = 1; lane < heads.length; lane++) {
      byte[] head = head(lane, count);
      xor.run(head, data, head);
    }
    return count;
  }

  /** The newest parity on the strand through data block i. Valid until the next {@link #add}. */
  public byte[] head(int lane, int i) {
    return heads[lane][lattice.strand(lane, i)];
  }
}
