package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Block;
import io.hadoopec.internal.entangle.lattice.Deal;
import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Layout;
import io.hadoopec.internal.entangle.lattice.Xor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Computes packs of a segment from its other packs. */
final class PackRebuild {
  private final Segment segment;
  private final PackMap map;
  private final SegmentReader reader;
  private final Xor xor = new Xor();

  private PackRebuild(Segment segment, SegmentReader reader) {
    this.segment = segment;
    this.reader = reader;
    map = segment.map();
  }

  /**
   * Writes these packs, and returns how many blocks of the lattice it read for them.
   *
   * @param layout the segment's, or the same with more lanes
   */
  static long write(
      Store store, Segment from, Layout layout, Map<Integer, Path> packs, Placement placement)
      throws IOException {
    try (SegmentReader reader = new SegmentReader(store, from)) {
      PackRebuild rebuild = new PackRebuild(from, reader);
      if (packs.size() == 1 && layout.equals(from.map().layout())) {
        try (SegmentWriter writer = new SegmentWriter(from.map(), placement, packs)) {
          if (rebuild.fromNeighbours(packs.keySet().iterator().next(), writer)) {
            return reader.blocksRead();
          }
        }
      }
      try (SegmentWriter writer =
          new SegmentWriter(new PackMap(layout, from.map().size()), placement, packs)) {
        rebuild.fromAllData(writer);
      }
      return reader.blocksRead();
    }
  }

  private void fromAllData(SegmentWriter writer) throws IOException {
    for (int section = 0; section < map.sections(); section++) {
      for (int i = 1; i <= map.deal(section).section().size(); i++) {
        writer.add(data(section, i));
      }
    }
    requireRoot(writer.finish());
  }

  /** Reads at most two blocks for each. False if a parity that it needs is damaged too. */
  private boolean fromNeighbours(int pack, SegmentWriter writer) throws IOException {
    for (int section = 0; section < map.sections(); section++) {
      Deal deal = map.deal(section);
      Map<Integer, byte[]> heads = new HashMap<>();
      for (int position = 0; position < deal.count(pack); position++) {
        Block block = deal.block(pack, position);
        byte[] bytes =
            block.lane() == Lattice.DATA
                ? data(section, block.index())
                : parity(section, block, heads);
        if (bytes == null) {
          return false;
        }
        writer.write(pack, bytes);
      }
    }
    ByteBuffer pages = ByteBuffer.allocate(Format.pages(map.size()) * Format.BLOCK);
    for (int number = 0; pages.hasRemaining(); number++) {
      byte[] page = reader.page(number, Integer.MAX_VALUE);
      if (page == null) {
        throw new LostException("The digest table of " + segment.packs().get(pack));
      }
      pages.put(page);
    }
    requireRoot(writer.finish(pages.array()));
    return true;
  }

  /** The heads are, by strand, the last parities that went into the pack that is being written. */
  private byte @Nullable [] parity(int section, Block block, Map<Integer, byte[]> heads)
      throws IOException {
    Deal deal = map.deal(section);
    Lattice lattice = map.layout().lattice();
    int origin = deal.section().origin(block);
    int strand = lattice.strand(block.lane(), origin);
    boolean isCap = origin != block.index();
    Block input = new Block(block.lane(), isCap ? origin : lattice.previous(block.lane(), origin));
    byte[] before;
    if (input.index() < 1) {
      before = new byte[Format.BLOCK];
    } else if (deal.pack(input) == deal.pack(block)) {
      before = heads.get(strand);
    } else {
      before = reader.stored(section, input, !isCap);
    }
    if (before == null || isCap) {
      return before;
    }
    byte[] sum = new byte[Format.BLOCK];
    xor.run(before, data(section, origin), sum);
    heads.put(strand, sum);
    return sum;
  }

  private byte[] data(int section, int i) throws IOException {
    byte[] data = reader.data(map.number(section, i), Integer.MAX_VALUE);
    if (data == null) {
      throw new LostException(
          "Block d"
              + (section * map.layout().span() + i)
              + " of "
              + segment.packs().get(map.layout().pack(Lattice.DATA, i)));
    }
    return data;
  }

  private void requireRoot(String root) throws IOException {
    if (!root.equals(segment.root())) {
      throw new IOException(
          "The new packs of " + segment.packs().get(Lattice.DATA) + " do not match the index.");
    }
  }
}
