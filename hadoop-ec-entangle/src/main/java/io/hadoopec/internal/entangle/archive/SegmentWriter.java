package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Block;
import io.hadoopec.internal.entangle.lattice.Entangler;
import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Section;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.IOUtils;

/** Entangles the data blocks of one segment, and writes the packs of some or all of its lanes. */
final class SegmentWriter implements Closeable {
  private final Lattice lattice;
  private final Placement placement;
  private final Map<Integer, Path> packs;
  private final Map<Integer, FSDataOutputStream> streams = new TreeMap<>();
  private final Entangler entangler;
  private final ByteArrayOutputStream digests = new ByteArrayOutputStream();
  private int size;

  /** A writer that fails leaves its files to its {@link Transaction}, which deletes them. */
  SegmentWriter(Lattice lattice, Placement placement, Map<Integer, Path> packs) {
    this.lattice = lattice;
    this.placement = placement;
    this.packs = packs;
    entangler = new Entangler(lattice, Format.BLOCK);
  }

  void add(byte[] data) throws IOException {
    size = entangler.add(data);
    digests.writeBytes(Format.digest(data));
    for (Map.Entry<Integer, Path> pack : packs.entrySet()) {
      int lane = pack.getKey();
      byte[] block = lane == Lattice.DATA ? data : entangler.head(lane, size);
      FSDataOutputStream out = streams.get(lane);
      if (out == null) {
        streams.put(lane, placement.begin(pack.getValue(), block));
      } else {
        out.write(block);
      }
    }
  }

  boolean isFull() {
    return size == Format.SEGMENT_BLOCKS;
  }

  /** Adds the caps and the digest table, closes the files, and returns the root page's digest. */
  String finish() throws IOException {
    Section section = new Section(lattice, size);
    byte[] pages = Arrays.copyOf(digests.toByteArray(), Format.pages(size) * Format.BLOCK);
    ByteBuffer root = ByteBuffer.allocate(Format.BLOCK);
    for (int at = 0; at < pages.length; at += Format.BLOCK) {
      root.put(Format.digest(Arrays.copyOfRange(pages, at, at + Format.BLOCK)));
    }
    for (Map.Entry<Integer, FSDataOutputStream> stream : streams.entrySet()) {
      int lane = stream.getKey();
      FSDataOutputStream out = stream.getValue();
      for (int cap = size + 1; cap <= section.length(lane); cap++) {
        out.write(entangler.head(lane, section.origin(new Block(lane, cap))));
      }
      for (int copy = 0; copy < 2; copy++) {
        out.write(pages);
        out.write(root.array());
      }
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
