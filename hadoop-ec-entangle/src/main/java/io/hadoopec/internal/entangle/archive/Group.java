package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.FatalLosses;
import io.hadoopec.internal.entangle.lattice.Layout;
import java.util.List;
import org.apache.hadoop.fs.Path;

/** Files that protect each other, lane by lane, and so are placed together. */
record Group(List<Path> files, FatalLosses fatal) {
  static Group ofPacks(List<Path> packs, Layout layout) {
    return new Group(packs, FatalLosses.of(layout));
  }

  static Group ofCopies(List<Path> copies, Layout layout) {
    return new Group(copies, FatalLosses.ofCopies(layout.lattice().lanes(), copies.size()));
  }

  /** As in format 1. Such files must be on distinct DataNodes, and are moved for nothing else. */
  boolean hasOneFilePerLane() {
    return files.size() == fatal.lanes();
  }
}
