package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Layout;
import io.hadoopec.internal.entangle.lattice.Tolerance;
import io.hadoopec.internal.error.Interrupts;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/** Makes empty archives. */
public final class Creation {
  /** Of alpha + 1 times the data. */
  private static final double MAX_SPACE = 1.05;

  private Creation() {}

  /** The newest, unless the code has so many strands that their caps would waste space in it. */
  public static int bestFormat(Lattice lattice) {
    Layout layout = Format.layout(Format.NEWEST, lattice);
    PackMap map = new PackMap(layout, Format.SEGMENT_BLOCKS);
    return IntStream.range(0, layout.packs()).map(map::length).sum()
            <= MAX_SPACE * lattice.lanes() * map.size()
        ? Format.NEWEST
        : Format.FIRST;
  }

  /** Throws unless this release can write the format. */
  public static void checkFormat(int format) {
    if (!Format.isKnown(format)) {
      throw new IllegalArgumentException("The format must be 1 or 2, not " + format + ".");
    }
  }

  /** The directory must be new or empty, and the cluster must pass a trial of the placement. */
  public static Guarantee create(Store store, Path directory, int format, Lattice lattice)
      throws IOException {
    DistributedFileSystem fs = store.hdfs();
    Path root = fs.makeQualified(directory);
    boolean existed = fs.exists(root);
    if (existed && fs.listStatusIterator(root).hasNext()) {
      throw new IOException(root + " exists, and is not an empty directory.");
    }
    Tolerance tolerance;
    try {
      fs.mkdirs(root);
      tolerance = tryPlacement(store, root, format, lattice);
    } catch (IOException e) {
      Interrupts.cleanUp(
          () -> {
            if (!existed && fs.exists(root) && fs.getFileStatus(root).isDirectory()) {
              fs.delete(root, false);
            }
          });
      throw e;
    }
    for (String name : List.of(Format.LOCK, Format.marker(format, lattice))) {
      fs.createFile(new Path(root, name)).overwrite(false).replicate().build().close();
    }
    return Guarantee.of(format, lattice, tolerance);
  }

  /** What a segment would survive. Throws unless alpha + 1 DataNodes take a file now. */
  static Tolerance tryPlacement(Store store, Path directory, int format, Lattice lattice)
      throws IOException {
    Layout layout = Format.layout(format, lattice);
    return Placement.ofNew(
            store, directory, Group.ofPacks(Format.packs(directory, 0, layout), layout))
        .tolerance();
  }
}
