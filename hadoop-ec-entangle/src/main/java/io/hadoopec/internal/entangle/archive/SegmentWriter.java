package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Block;
import io.hadoopec.internal.entangle.lattice.Deal;
import io.hadoopec.internal.entangle.lattice.Entangler;
import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Section;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.IOUtils;

/** Entangles the data blocks of one segment, and writes some or all of its packs. */
final class SegmentWriter implements Closeable {
  private final PackMap map;
  private final Lattice lattice;
  private final Placement placement;
  private final Map<Integer, Path> packs;
  private final Map<Integer, FSDataOutputStream> streams = new TreeMap<>();
  private final byte[] pages;
  private Entangler entangler;
  private int section;

  /** A writer that fails leaves its files to its {@link Transaction}, which deletes them. */
  SegmentWriter(PackMap map, Placement placement, Map<Integer, Path> packs) {
    this.map = map;
    this.placement = placement;
    this.packs = packs;
    lattice = map.layout().lattice();
    pages = new byte[Format.pages(map.size()) * Format.BLOCK];
    entangler = new Entangler(lattice, Format.BLOCK);
  }

  /** Takes the next data block in the order of the lattice. */
  void add(byte[] data) throws IOException {
    int i = entangler.add(data);
    System.arraycopy(
        Format.digest(data), 0, pages, map.number(section, i) * Format.DIGEST, Format.DIGEST);
    for (int lane = 0; lane < lattice.lanes(); lane++) {
      write(map.layout().pack(lane, i), lane == Lattice.DATA ? data : entangler.head(lane, i));
    }
    if (i == map.deal(section).section().size()) {
      closeStrands(map.deal(section++));
      entangler = new Entangler(lattice, Format.BLOCK);
    }
  }

  private void closeStrands(Deal deal) throws IOException {
    Section closed = deal.section();
    for (int lane = 1; lane < lattice.lanes(); lane++) {
      for (int i = closed.size() + 1; i <= closed.length(lane); i++) {
        Block cap = new Block(lane, i);
        write(deal.pack(cap), entangler.head(lane, closed.origin(cap)));
      }
    }
  }

  /** Appends to a pack, if it is one of those to write. */
  void write(int pack, byte[] bytes) throws IOException {
    FSDataOutputStream out = streams.get(pack);
    Path path = packs.get(pack);
    if (out != null) {
      out.write(bytes);
    } else if (path != null) {
      streams.put(pack, placement.begin(pack, path, map.bytes(pack), bytes));
    }
  }

  /** Adds the digest table, closes the files, and returns the root page's digest. */
  String finish() throws IOException {
    return finish(pages);
  }

  /** Likewise, for a caller that has written the blocks itself, and has their digests. */
  String finish(byte[] digests) throws IOException {
    ByteBuffer root = ByteBuffer.allocate(Format.BLOCK);
    for (int at = 0; at < digests.length; at += Format.BLOCK) {
      root.put(Format.digest(Arrays.copyOfRange(digests, at, at + Format.BLOCK)));
    }
    for (int pack : packs.keySet()) {
      for (int copy = 0; copy < map.tableCopies(); copy++) {
        write(pack, digests);
        write(pack, root.array());
      }
    }
    for (FSDataOutputStream out : streams.values()) {
      out.close();
    }
    return Format.hexDigest(root.array());
  }

  /** Lets go of the files that are not finished. It throws nothing, and so hides no cause. */
  @Override
  public void close() {
    streams.values().forEach(IOUtils::closeStream);
  }
}
