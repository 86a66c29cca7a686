package io.hadoopec.internal.entangle.archive;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Layout;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.apache.hadoop.fs.Path;

/** An archive as it was when it was opened. Immutable. */
public final class Archive {
  private final Store store;
  private final Path directory;
  private final Listing listing;
  private final Map<Integer, Index> indexes = new HashMap<>();

  /** For each put that has removed members, the others. */
  private final Map<Integer, List<Member>> kept = new HashMap<>();

  private final NavigableMap<String, Member> members = new TreeMap<>();
  private final List<String> gaps = new ArrayList<>();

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
    Archive archive = new Archive(store, qualified, Listing.of(store, qualified));
    // A compaction may have replaced a put between the listing and the reading of its index.
    while (!archive.gaps.isEmpty()) {
      Listing now = Listing.of(store, qualified);
      if (now.equals(archive.listing)) {
        break;
      }
      archive = new Archive(store, qualified, now);
    }
    return archive;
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

  /** This archive if nothing has changed and all of it was readable, and otherwise a newer one. */
  public Archive refreshed() throws IOException {
    return gaps.isEmpty() && Listing.of(store, directory).equals(listing)
        ? this
        : open(store, directory);
  }

  /** Whether a put has been written anew since this was opened. */
  boolean isReplaced(int number) throws IOException {
    Put known = requireNonNull(listing.puts().get(number));
    if (store.fs().exists(known.directory())) {
      return false;
    }
    Put now = Listing.of(store, directory).puts().get(number);
    return now != null && now.generation() > known.generation();
  }

  private void load(Put put) throws IOException {
    try {
      Index index = Index.decode(put.readIndex(store, lattice()), put.number());
      if (index.format() != put.format()) {
        throw new IOException(
            "The index of put "
                + put.number()
                + " is not in the format that its directory's name says.");
      }
      indexes.put(put.number(), index);
      applyRemovals(put, index);
      for (Member member : members(put)) {
        if (members.put(member.name(), member) != null) {
          throw new IOException(directory + " has two members named " + member.name() + ".");
        }
      }
    } catch (LostException e) {
      gaps.add(String.valueOf(e.getMessage()));
    }
  }

  private void applyRemovals(Put put, Index index) {
    if (listing.removals().isEmpty()) {
      return;
    }
    Set<String> goneDirectories = new HashSet<>();
    List<Member> left = new ArrayList<>();
    for (int i = 0; i < index.members().size(); i++) {
      Member member = index.members().get(i);
      if (!listing.removals().contains(new Removal(put.number(), put.generation(), i))
          && !goneDirectories.contains(member.parent())) {
        left.add(member);
      } else if (member.isDirectory()) {
        goneDirectories.add(member.name());
      }
    }
    if (left.size() < index.members().size()) {
      kept.put(put.number(), left);
    }
  }

  /** Those that have not been removed, in the order of their bytes. */
  List<Member> members(Put put) {
    return kept.getOrDefault(put.number(), index(put.number()).members());
  }

  boolean hasRemovals(Put put) {
    return kept.containsKey(put.number());
  }

  /** The bytes of removed members that a compaction has yet to free. */
  public long removedBytes() {
    return indexes.values().stream().mapToLong(Index::length).sum()
        - members.values().stream().mapToLong(Member::length).sum();
  }

  Listing listing() {
    return listing;
  }

  /** That of new puts. */
  public int format() {
    return listing.format();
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
    Put own = requireNonNull(listing.puts().get(put));
    Layout layout = own.layout(lattice());
    return new Segment(
        Format.packs(own.directory(), number, layout),
        new PackMap(layout, Index.blocks(index(put).length(), number)),
        index(put).roots().get(number));
  }
}
