package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Lattice;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Adds classes of strands. They go into new files, which count once the marker is renamed. */
public final class Upgrade {
  public static final int DEFAULT_P = 5;

  private Upgrade() {}

  /**
   * Raises alpha, and returns the new code.
   *
   * @param p the number of helical strands, which only an archive of alpha 1 is free to choose
   */
  public static Lattice raise(
      Store store, Path directory, int alpha, @Nullable Integer p, Duration patience)
      throws IOException {
    try (Transaction transaction = new Transaction(store, directory, patience)) {
      Archive archive = transaction.begin();
      archive.requireWhole();
      Lattice old = archive.lattice();
      Lattice raised = raised(old, alpha, p);
      Creation.tryPlacement(store, archive.directory(), raised);
      try {
        for (Put put : archive.puts()) {
          addLanes(transaction, archive, put, raised);
        }
      } catch (IOException e) {
        undo(transaction, e);
        throw e;
      }
      transaction.commit(new Path(archive.directory(), Format.marker(old)), Format.marker(raised));
      return raised;
    }
  }

  private static void addLanes(Transaction transaction, Archive archive, Put put, Lattice raised)
      throws IOException {
    Store store = archive.store();
    Lattice old = archive.lattice();
    byte[] index = put.readIndex(store, old);
    for (List<Path> group : Format.indexGroups(put.directory(), raised)) {
      transaction.writeCopies(
          index,
          group.subList(old.lanes(), group.size()),
          around(store, group.subList(0, old.lanes())));
    }
    for (int number = 0; number < archive.index(put.number()).roots().size(); number++) {
      Segment segment = archive.segment(put.number(), number);
      Map<Integer, Path> added = new TreeMap<>();
      for (int lane = old.lanes(); lane < raised.lanes(); lane++) {
        added.put(lane, Format.packs(put.directory(), number, raised).get(lane));
      }
      transaction.writePacks(segment, raised, added, around(store, segment.packs()));
    }
  }

  /** If this fails too, the next writer does it. */
  private static void undo(Transaction transaction, IOException cause) {
    try {
      transaction.withoutUnfinishedUpgrade();
    } catch (IOException e) {
      cause.addSuppressed(e);
    }
  }

  private static Lattice raised(Lattice old, int alpha, @Nullable Integer p) {
    if (alpha <= old.alpha()) {
      throw new IllegalArgumentException(
          "The archive is " + old + ", and alpha can only be raised.");
    }
    if (old.alpha() == 1) {
      return new Lattice(alpha, 1, p == null ? DEFAULT_P : p);
    }
    if (p != null && p != old.p()) {
      throw new IllegalArgumentException("The archive is " + old + ", and its p cannot change.");
    }
    return new Lattice(alpha, old.s(), old.p());
  }

  private static Placement around(Store store, List<Path> files) throws IOException {
    Placement placement = new Placement(store);
    for (Path file : files) {
      if (!store.fs().exists(file) || !placement.claim(file)) {
        throw new IOException(file + " is missing or misplaced. Run archive repair first.");
      }
    }
    return placement;
  }
}
