package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Lattice;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * What the names in an archive's directory say.
 *
 * @param format that of the archive, in which new puts are written
 * @param puts by number, each in its latest generation
 * @param replaced the earlier generations, which a writer that was killed has left
 */
record Listing(
    int format,
    Lattice lattice,
    NavigableMap<Integer, Put> puts,
    List<Put> replaced,
    Set<Removal> removals) {
  static Listing of(Store store, Path directory) throws IOException {
    List<Matcher> markers = new ArrayList<>();
    List<FileStatus> others = new ArrayList<>();
    for (FileStatus status : store.fs().listStatus(directory)) {
      Matcher marker = Format.MARKER.matcher(status.getPath().getName());
      if (marker.matches()) {
        markers.add(marker);
      } else {
        others.add(status);
      }
    }
    Path qualified = store.fs().makeQualified(directory);
    if (markers.size() != 1) {
      throw new IOException(
          qualified + " is not an archive: it has " + markers.size() + " format markers, not one.");
    }
    Listing listing =
        new Listing(
            Integer.parseInt(markers.get(0).group(1)),
            code(markers.get(0), qualified),
            new TreeMap<>(),
            new ArrayList<>(),
            new HashSet<>());
    for (FileStatus status : others) {
      listing.add(status.getPath(), qualified);
    }
    return listing;
  }

  private void add(Path path, Path directory) throws IOException {
    Removal.named(path.getName()).ifPresent(removals::add);
    Put put = Put.at(path).orElse(null);
    if (put == null) {
      return;
    }
    if (put.number() < 1 || put.number() > Format.MAX_PUTS) {
      throw new IOException(
          directory
              + " has "
              + path.getName()
              + ", but puts count from 1 to "
              + Format.MAX_PUTS
              + ".");
    }
    Put other = puts.putIfAbsent(put.number(), put);
    if (other == null) {
      return;
    }
    if (other.generation() == put.generation()) {
      throw new IOException(directory + " has two puts numbered " + put.number() + ".");
    }
    boolean isLater = put.generation() > other.generation();
    puts.put(put.number(), isLater ? put : other);
    replaced.add(isLater ? other : put);
  }

  private static Lattice code(Matcher marker, Path directory) throws IOException {
    Matcher code = Format.CODE.matcher(marker.group(2));
    if (!Format.isKnown(Integer.parseInt(marker.group(1))) || !code.matches()) {
      throw new IOException(directory + " is in " + marker.group() + ", and " + Format.KNOWN);
    }
    try {
      return new Lattice(
          Integer.parseInt(code.group(1)),
          Integer.parseInt(code.group(2)),
          Integer.parseInt(code.group(3)));
    } catch (IllegalArgumentException e) {
      throw new IOException(directory + " has a bad format marker. " + e.getMessage(), e);
    }
  }
}
