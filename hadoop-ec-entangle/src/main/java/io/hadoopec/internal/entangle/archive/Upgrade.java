package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Arrangement;
import io.hadoopec.internal.entangle.lattice.Lattice;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Adds classes of strands. They go into new files, which count once the marker is renamed. */
public final class Upgrade {
  public static final int DEFAULT_P = 5;

  private final Transaction transaction;
  private final Archive archive;
  private final Lattice raised;

  private Upgrade(Transaction transaction, Archive archive, Lattice raised) {
    this.transaction = transaction;
    this.archive = archive;
    this.raised = raised;
  }

  /**
   * Raises alpha.
   *
   * @param p the number of helical strands, which only an archive of alpha 1 is free to choose
   * @param listener hears of old files that are moved afterwards, because that raises the guarantee
   */
  public static void raise(
      Store store,
      Path directory,
      int alpha,
      @Nullable Integer p,
      Duration patience,
      Inspector.Listener listener)
      throws IOException {
    try (Transaction transaction = new Transaction(store, directory, patience)) {
      Archive archive = transaction.begin();
      archive.requireWhole();
      Lattice old = archive.lattice();
      Lattice raised = raised(old, alpha, p);
      Creation.tryPlacement(store, archive.directory(), archive.format(), raised);
      try {
        for (Put put : archive.puts()) {
          new Upgrade(transaction, archive, raised).addLanes(put);
        }
      } catch (IOException e) {
        undo(transaction, e);
        throw e;
      }
      transaction.commit(
          new Path(archive.directory(), Format.marker(archive.format(), old)),
          Format.marker(archive.format(), raised));
      if (archive.format() != Format.FIRST && !Guarantee.isWellPlaced(store, directory)) {
        Inspector.repair(
            transaction, Archive.open(store, directory), Inspector.Depth.QUICK, listener);
      }
    }
  }

  private void addLanes(Put put) throws IOException {
    byte[] index = put.readIndex(archive.store(), archive.lattice());
    for (Group group : put.indexGroups(raised)) {
      transaction.writeCopies(index, added(group), place(group));
    }
    for (int number = 0; number < archive.index(put.number()).roots().size(); number++) {
      Group group = put.packs(number, raised);
      transaction.writePacks(
          archive.segment(put.number(), number), put.layout(raised), added(group), place(group));
    }
  }

  private int oldFiles(Group group) {
    return group.files().size() / raised.lanes() * archive.lattice().lanes();
  }

  private Map<Integer, Path> added(Group group) {
    Map<Integer, Path> added = new TreeMap<>();
    for (int file = oldFiles(group); file < group.files().size(); file++) {
      added.put(file, group.files().get(file));
    }
    return added;
  }

  private Placement place(Group group) throws IOException {
    List<Location> locations = new ArrayList<>();
    for (Path file : group.files().subList(0, oldFiles(group))) {
      locations.add(Location.of(archive.store().hdfs(), file));
    }
    Arrangement standing = Placement.standing(group, locations);
    for (int file = 0; file < locations.size(); file++) {
      if (standing.node(file) == null) {
        throw new IOException(
            group.files().get(file) + " is missing or misplaced. Run archive repair first.");
      }
    }
    return Placement.ofUpgrade(archive.store(), archive.directory(), group, standing);
  }

  /** If this fails too, the next writer does it. */
  private static void undo(Transaction transaction, IOException cause) {
    try {
      transaction.withoutLeftovers();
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
}
