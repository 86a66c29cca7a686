package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Block;
import io.hadoopec.internal.entangle.lattice.Section;
import java.util.List;
import org.apache.hadoop.fs.Path;

/**
 * Up to 256 MiB of a put, entangled and closed on their own, in one pack file for each lane.
 *
 * @param root in hex, the digest of its root page
 */
record Segment(List<Path> packs, Section section, String root) {
  /** The blocks in one copy of the digest table: its pages, and then the root page. */
  int tableLength() {
    return Format.pages(section.size()) + 1;
  }

  /** A pack holds its lane, and then the digest table twice. */
  int packLength(int lane) {
    return section.length(lane) + 2 * tableLength();
  }

  Block tableBlock(int lane, int copy, int page) {
    return new Block(lane, section.length(lane) + copy * tableLength() + page + 1);
  }
}
