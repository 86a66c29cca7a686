package io.hadoopec.internal.entangle.lattice;

/**
 * How the blocks of a code are dealt into packs. Packs are numbered lane by lane.
 *
 * @param ways the number of packs for each lane
 * @param span the number of data blocks after which every strand is closed, and a new {@link
 *     Section} begins
 */
public record Layout(Lattice lattice, int ways, int span) {
  /** Each lane in one pack. Any one pack is enough, as any one replica is. */
  public static Layout whole(Lattice lattice) {
    return new Layout(lattice, 1, 65_536);
  }

  /**
   * Each lane over three packs. After the worst losses a block follows only from a chain of repairs
   * that starts at an end of its section, so sections are short.
   */
  public static Layout dealt(Lattice lattice) {
    return new Layout(lattice, 3, 768);
  }

  public int packs() {
    return lattice.lanes() * ways;
  }

  public int lane(int pack) {
    return pack / ways;
  }

  /** The pack of data block i, or of the parity that leaves it. */
  public int pack(int lane, int i) {
    return lane * ways + (i - 1) % ways;
  }

  /** A cap goes to the pack after that of the parity which it copies. */
  public int pack(Section section, Block block) {
    return pack(block.lane(), section.origin(block) + (block.index() > section.size() ? 1 : 0));
  }
}
