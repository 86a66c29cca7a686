package io.hadoopec.internal.entangle.archive;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Section;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** An archive as it was when it was opened. Immutable. */
public final class Archive {
  private final Store store;
  private final Path directory;
  private final Listing listing;
  private final Map<Integer, Index> indexes = new HashMap<>();
  private final NavigableMap<String, Member> members = new TreeMap<>();
  private final List<String> gaps = new ArrayList<>();

  private record Listing(Lattice lattice, NavigableMap<Integer, Put> puts) {}

  private Archive(Store store, Path directory, Listing listing) throws IOException {
    this.store = store;
    this.directory = directory;
    this.listing = listing;
    for (int number = 1; number < nextPut(); number++) {
      Put put = listing.puts().get(number);
      if (put == null) {
        gaps.add("The directory of put " + number + " is gone from " + directory + ".");
      } else {
        load(put);
      }
    }
  }

  public static Archive open(Store store, Path directory) throws IOException {
    Path qualified = store.fs().makeQualified(directory);
    return new Archive(store, qualified, list(store, qualified));
  }

  public static boolean isAt(Store store, Path directory) throws IOException {
    return store.fs().exists(new Path(directory, Format.LOCK));
  }

  /** The file that this directory has if it is an archive. */
  public static String lockOf(Path directory) {
    return new Path(directory, Format.LOCK).toUri().getPath();
  }

  /** The archive that a file is the lock of, by its name alone. */
  public static Optional<String> lockedBy(String file) {
    Path path = new Path(null, null, file);
    return path.getName().equals(Format.LOCK)
        ? Optional.of(path.getParent().toUri().getPath())
        : Optional.empty();
  }

  /** The archive that a file of a put belongs to, by its name alone. */
  public static Optional<String> holding(String file) {
    Path put = new Path(null, null, file).getParent();
    return put != null && Format.PUT.matcher(put.getName()).matches()
        ? Optional.of(put.getParent().toUri().getPath())
        : Optional.empty();
  }

  /**
   * From listings alone: whether the NameNode has every file of every group, each on a node of its
   * own. A group that is gone whole does not show.
   */
  public static boolean isWellPlaced(Store store, Path directory) throws IOException {
    Listing listing = list(store, directory);
    for (Put put : listing.puts().values()) {
      if (!Placement.isSpread(store, put.directory(), listing.lattice())) {
        return false;
      }
    }
    return true;
  }

  /** This archive if nothing was added and all of it was readable, and otherwise a newer one. */
  public Archive refreshed() throws IOException {
    Listing now = list(store, directory);
    return now.equals(listing) && gaps.isEmpty() ? this : new Archive(store, directory, now);
  }

  private static Listing list(Store store, Path directory) throws IOException {
    List<Lattice> codes = new ArrayList<>();
    NavigableMap<Integer, Put> puts = new TreeMap<>();
    for (FileStatus status : store.fs().listStatus(directory)) {
      Matcher marker = Format.MARKER.matcher(status.getPath().getName());
      Matcher put = Format.PUT.matcher(status.getPath().getName());
      if (marker.matches()) {
        codes.add(code(marker, directory));
      } else if (put.matches()) {
        int number = Integer.parseInt(put.group(1));
        if (number < 1 || number > Format.MAX_PUTS) {
          throw new IOException(
              directory
                  + " has "
                  + put.group()
                  + ", but puts count from 1 to "
                  + Format.MAX_PUTS
                  + ".");
        } else if (puts.put(number, new Put(number, status.getPath(), put.group(2))) != null) {
          throw new IOException(directory + " has two puts numbered " + number + ".");
        }
      }
    }
    if (codes.size() != 1) {
      throw new IOException(
          directory + " is not an archive: it has " + codes.size() + " format markers, not one.");
    }
    return new Listing(codes.get(0), puts);
  }

  private static Lattice code(Matcher marker, Path directory) throws IOException {
    Matcher code = Format.CODE.matcher(marker.group(2));
    if (Integer.parseInt(marker.group(1)) != Format.VERSION || !code.matches()) {
      throw new IOException(
          directory
              + " is in "
              + marker.group()
              + ", and this release reads format "
              + Format.VERSION
              + ".");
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

  private void load(Put put) throws IOException {
    try {
      Index index = Index.decode(put.readIndex(store, lattice()), put.number());
      indexes.put(put.number(), index);
      for (Member member : index.members()) {
        if (members.put(member.name(), member) != null) {
          throw new IOException(directory + " has two members named " + member.name() + ".");
        }
      }
    } catch (LostException e) {
      gaps.add(String.valueOf(e.getMessage()));
    }
  }

  public Path directory() {
    return directory;
  }

  public Lattice lattice() {
    return listing.lattice();
  }

  /** A sentence for each put whose members are unknown. */
  public List<String> gaps() {
    return Collections.unmodifiableList(gaps);
  }

  /** Throws unless every member is known. */
  public void requireWhole() throws IOException {
    if (!gaps.isEmpty()) {
      throw new IOException("Some members are unknown. " + gaps.get(0));
    }
  }

  /** Throws {@link FileNotFoundException} only if the name is certain not to exist. */
  public Member member(String name) throws IOException {
    Member member = members.get(name);
    if (member == null) {
      int slash = name.indexOf('/');
      if (slash < 0 || !has(name.substring(0, slash))) {
        requireWhole();
      }
      throw new FileNotFoundException(directory + " has no member named " + name + ".");
    }
    return member;
  }

  boolean has(String name) {
    return members.containsKey(name);
  }

  /** All that is below a directory, by name. The empty name is the whole archive. */
  public Collection<Member> below(String name) {
    // '0' is the character after '/'.
    return Collections.unmodifiableCollection(
        (name.isEmpty() ? members : members.subMap(name + "/", name + "0")).values());
  }

  Store store() {
    return store;
  }

  int nextPut() {
    return listing.puts().isEmpty() ? 1 : listing.puts().lastKey() + 1;
  }

  /** Those whose index could be read. */
  List<Put> puts() {
    return listing.puts().values().stream()
        .filter(put -> indexes.containsKey(put.number()))
        .toList();
  }

  /** Empty unless its index could be read. */
  Optional<Put> put(int number) {
    return Optional.ofNullable(indexes.containsKey(number) ? listing.puts().get(number) : null);
  }

  Index index(int put) {
    return requireNonNull(indexes.get(put));
  }

  Segment segment(int put, int number) {
    return new Segment(
        Format.packs(requireNonNull(listing.puts().get(put)).directory(), number, lattice()),
        new Section(lattice(), index(put).blocks(number)),
        index(put).roots().get(number));
  }
}
