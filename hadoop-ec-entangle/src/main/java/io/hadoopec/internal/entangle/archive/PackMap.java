package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Block;
import io.hadoopec.internal.entangle.lattice.Deal;
import io.hadoopec.internal.entangle.lattice.Layout;

/**
 * Where each block of a segment lies in its packs. Positions in a pack, and the <em>numbers</em> of
 * data blocks in the order of the members' bytes, count from 0.
 *
 * <p>The lattice takes a block from each data pack in turn, but each of those packs holds one
 * unbroken run of the members' bytes. So a healthy read needs one DataNode, as a plain file's does.
 */
final class PackMap {
  private final Layout layout;
  private final int size;
  private final int sections;
  private final Deal first;
  private final Deal last;

  PackMap(Layout layout, int size) {
    this.layout = layout;
    this.size = size;
    sections = (size + layout.span() - 1) / layout.span();
    last = new Deal(layout, size - (sections - 1) * layout.span());
    first = sections == 1 ? last : new Deal(layout, layout.span());
  }

  Layout layout() {
    return layout;
  }

  /** The number of data blocks. */
  int size() {
    return size;
  }

  int sections() {
    return sections;
  }

  Deal deal(int section) {
    return section == sections - 1 ? last : first;
  }

  /** The position in a pack at which a section starts. */
  int start(int pack, int section) {
    return section * first.count(pack);
  }

  int position(int section, Block block) {
    return start(deal(section).pack(block), section) + deal(section).position(block);
  }

  /** The section that a position before the digest table belongs to. */
  int sectionAt(int pack, int position) {
    return sections == 1 ? 0 : Math.min(sections - 1, position / first.count(pack));
  }

  /** The number of the first block of a data pack. For the pack after the last, the size. */
  int firstNumber(int pack) {
    return pack * (size / layout.ways()) + Math.min(pack, size % layout.ways());
  }

  /** The data pack that has this block. */
  int packOf(int number) {
    int pack = 0;
    while (firstNumber(pack + 1) <= number) {
      pack++;
    }
    return pack;
  }

  /** The number of a section's data block i. */
  int number(int section, int i) {
    int before = section * layout.span() + i - 1;
    return firstNumber(before % layout.ways()) + before / layout.ways();
  }

  /** The inverse of {@link #number}: how many data blocks come before it in all sections. */
  int rank(int number) {
    int pack = packOf(number);
    return (number - firstNumber(pack)) * layout.ways() + pack;
  }

  /** How many blocks a pack has before its digest table. */
  int latticeBlocks(int pack) {
    return start(pack, sections - 1) + last.count(pack);
  }

  /** The blocks in one copy of the digest table: its pages, and then the root page. */
  int tableLength() {
    return Format.pages(size) + 1;
  }

  /** In each pack. Every lane has at least two. */
  int tableCopies() {
    return layout.ways() == 1 ? 2 : 1;
  }

  int tablePosition(int pack, int copy, int page) {
    return latticeBlocks(pack) + copy * tableLength() + page;
  }

  /** In blocks. */
  int length(int pack) {
    return tablePosition(pack, tableCopies(), 0);
  }

  long bytes(int pack) {
    return (long) length(pack) * Format.BLOCK;
  }
}
