package io.hadoopec.internal.entangle.lattice;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Where each block of one section lies. A pack has its data or parity in order, and then caps. */
public final class Deal {
  private final Layout layout;
  private final Section section;

  /** By pack, the indices of its caps. */
  private final int[][] caps;

  public Deal(Layout layout, int size) {
    this.layout = layout;
    section = new Section(layout.lattice(), size);
    caps = IntStream.range(0, layout.packs()).mapToObj(this::capsOf).toArray(int[][]::new);
  }

  private int[] capsOf(int pack) {
    int lane = layout.lane(pack);
    return IntStream.rangeClosed(section.size() + 1, section.length(lane))
        .filter(cap -> pack(new Block(lane, cap)) == pack)
        .toArray();
  }

  public Section section() {
    return section;
  }

  public int pack(Block block) {
    return layout.pack(section, block);
  }

  /** How many blocks of the section a pack has. */
  public int count(int pack) {
    return beforeCaps(pack) + caps[pack].length;
  }

  /** How many blocks of the section come before this one in its pack. */
  public int position(Block block) {
    int pack = pack(block);
    return block.index() <= section.size()
        ? (block.index() - 1) / layout.ways()
        : beforeCaps(pack) + Arrays.binarySearch(caps[pack], block.index());
  }

  /** The inverse of {@link #position}. */
  public Block block(int pack, int position) {
    return new Block(
        layout.lane(pack),
        position < beforeCaps(pack)
            ? position * layout.ways() + pack % layout.ways() + 1
            : caps[pack][position - beforeCaps(pack)]);
  }

  private int beforeCaps(int pack) {
    return (section.size() + layout.ways() - 1 - pack % layout.ways()) / layout.ways();
  }
}
