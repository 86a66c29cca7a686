package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Arrangement;
import io.hadoopec.internal.entangle.lattice.FatalLosses;
import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Layout;
import io.hadoopec.internal.entangle.lattice.Tolerance;
import io.hadoopec.internal.error.Interrupts;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.fs.LocatedFileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.jspecify.annotations.Nullable;

/**
 * What losses an archive survives, by the NameNode's listings alone.
 *
 * @param format that of its oldest put
 * @param fullNodes how many DataNodes it may lose, if it is sound and each pack has its own
 * @param packs how many packs a segment has
 * @param now as its files lie. Null if it has none, and this user cannot try where they would.
 */
public record Guarantee(
    Lattice lattice, int format, int fullNodes, int packs, @Nullable Tolerance now) {
  @FunctionalInterface
  private interface Visitor {
    /** Gets the files of an index, or of a segment, by name. False ends the walk. */
    boolean visit(Put put, int segment, Map<String, Location> files) throws IOException;
  }

  static Guarantee of(int format, Lattice lattice, @Nullable Tolerance now) {
    Layout layout = Format.layout(format, lattice);
    int full = FatalLosses.of(layout).tolerated();
    return new Guarantee(
        lattice,
        format,
        full,
        layout.packs(),
        now == null ? null : now.and(new Tolerance(full, full)));
  }

  /** A damaged file counts as lost, though most of it may still serve. */
  public static Guarantee of(Store store, Path directory, Set<Path> damaged) throws IOException {
    Listing listing = Listing.of(store, directory);
    Lattice lattice = listing.lattice();
    if (listing.puts().isEmpty()) {
      return of(listing.format(), lattice, tried(store, directory, listing));
    }
    Tolerance[] least = {new Tolerance(Integer.MAX_VALUE, Integer.MAX_VALUE)};
    walk(
        store,
        listing,
        (put, segment, files) -> {
          Group group =
              segment == Part.INDEX
                  ? Group.ofCopies(put.indexCopies(lattice), put.layout(lattice))
                  : put.packs(segment, lattice);
          group.files().stream()
              .filter(damaged::contains)
              .forEach(file -> files.remove(file.getName()));
          least[0] = least[0].and(standing(group, files).tolerance());
          return true;
        });
    return of(
        listing.puts().values().stream().mapToInt(Put::format).min().orElseThrow(),
        lattice,
        least[0]);
  }

  private static @Nullable Tolerance tried(Store store, Path directory, Listing listing)
      throws IOException {
    try {
      return Creation.tryPlacement(store, directory, listing.format(), listing.lattice());
    } catch (IOException e) {
      Interrupts.check(e);
      return null;
    }
  }

  /** For an archive that has lost something already. */
  public Guarantee spent() {
    return new Guarantee(lattice, format, fullNodes, packs, Tolerance.NONE);
  }

  /**
   * Whether the NameNode has every file of every group, and no move would raise the guarantee. A
   * group that is gone whole does not show.
   */
  public static boolean isWellPlaced(Store store, Path directory) throws IOException {
    Listing listing = Listing.of(store, directory);
    Lattice lattice = listing.lattice();
    return walk(
        store,
        listing,
        (put, segment, files) -> {
          for (Group group :
              segment == Part.INDEX
                  ? put.indexGroups(lattice)
                  : List.of(put.packs(segment, lattice))) {
            Arrangement standing = standing(group, files);
            if (!standing.isWhole()
                || Placement.better(store, directory, group, standing).isPresent()) {
              return false;
            }
          }
          return true;
        });
  }

  private static Arrangement standing(Group group, Map<String, Location> files) {
    return Placement.standing(
        group,
        group.files().stream()
            .map(file -> files.getOrDefault(file.getName(), Location.NOWHERE))
            .toList());
  }

  private static boolean walk(Store store, Listing listing, Visitor visitor) throws IOException {
    for (Put put : listing.puts().values()) {
      try {
        if (!walk(store, put, visitor)) {
          return false;
        }
      } catch (FileNotFoundException replaced) {
        // A compaction has just written it anew, and placed it as well as can be.
      }
    }
    return true;
  }

  /** In a listing the index comes first, and the files of a segment follow each other. */
  private static boolean walk(Store store, Put put, Visitor visitor) throws IOException {
    int segment = Part.INDEX;
    Map<String, Location> files = new HashMap<>();
    for (RemoteIterator<LocatedFileStatus> all = store.hdfs().listLocatedStatus(put.directory());
        all.hasNext(); ) {
      LocatedFileStatus file = all.next();
      String name = file.getPath().getName();
      int own = Format.segmentOf(name).orElse(segment);
      if (own != segment) {
        if (!visitor.visit(put, segment, files)) {
          return false;
        }
        segment = own;
        files.clear();
      }
      if (file instanceof HdfsLocatedFileStatus located) {
        files.put(name, Location.of(located.getLocatedBlocks()));
      }
    }
    return visitor.visit(put, segment, files);
  }
}
