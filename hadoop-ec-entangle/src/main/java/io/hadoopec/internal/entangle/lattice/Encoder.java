package io.hadoopec.internal.entangle.lattice;

/** Entangles a stream of data blocks. It holds the newest parity of each strand, and one spare. */
public final class Encoder {
  private final Lattice lattice;
  private final Xor xor = new Xor();
  private final byte[][][] heads;
  private byte[] spare;
  private int count;

  public Encoder(Lattice lattice, int blockSize) {
    this.lattice = lattice;
    heads = new byte[lattice.lanes()][0][];
    for (int lane = 1; lane < heads.length; lane++) {
      heads[lane] = new byte[lattice.strands(lane)][blockSize];
    }
    spare = new byte[blockSize];
  }

  /** Entangles the next data block, and returns its index. */
  public int add(byte[] data) {
    count++;
    for (int lane = 1; lane < heads.length; lane++) {
      int strand = lattice.strand(lane, count);
      byte[] input = heads[lane][strand];
      xor.run(data, input, spare);
      heads[lane][strand] = spare;
      spare = input;
    }
    return count;
  }

  /** The newest parity on the strand through data block i. Valid until the next {@link #add}. */
  public byte[] head(int lane, int i) {
    return heads[lane][lattice.strand(lane, i)];
  }
}
