package io.hadoopec.internal.entangle.archive;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.Path;

/**
 * That a member is gone, with all that is below it. It is stored as the name of an empty file, and
 * so outlives every DataNode. It counts until its put is written anew, without the member.
 *
 * @param member how many come before it in the index of that put
 */
public record Removal(int put, int generation, int member) {
  private static final Pattern NAME = Pattern.compile("removed-([0-9]{6})-([0-9]{6})-([0-9]{6})");

  static Optional<Removal> named(String name) {
    Matcher parts = NAME.matcher(name);
    return parts.matches()
        ? Optional.of(
            new Removal(
                Integer.parseInt(parts.group(1)),
                Integer.parseInt(parts.group(2)),
                Integer.parseInt(parts.group(3))))
        : Optional.empty();
  }

  String fileName() {
    return String.format(Locale.ROOT, "removed-%06d-%06d-%06d", put, generation, member);
  }

  /** Checks all of the names, then removes each in one step, and returns the members that went. */
  public static Collection<Member> remove(
      Store store, Path directory, List<String> names, boolean isRecursive, Duration patience)
      throws IOException {
    try (Transaction transaction = new Transaction(store, directory, patience)) {
      Archive archive = transaction.begin();
      if (archive.format() == Format.FIRST) {
        throw new IOException(
            archive.directory()
                + " is in format 1, which cannot remove a member. Run archive migrate first.");
      }
      Set<Member> named = new HashSet<>();
      Set<Member> gone = new HashSet<>();
      for (String name : names) {
        named.add(archive.member(name));
        if (!isRecursive && !archive.below(name).isEmpty()) {
          throw new IOException(
              name + " is a directory with members. Add --recursive to remove them too.");
        }
        gone.addAll(archive.below(name));
      }
      named.removeAll(gone);
      gone.addAll(named);
      if (archive.listing().removals().size() + named.size() > Format.MAX_REMOVALS) {
        throw new IOException(
            "At most "
                + Format.MAX_REMOVALS
                + " removed names can wait for archive compact. Run that, or remove fewer at once.");
      }
      for (Removal removal : of(archive, named)) {
        transaction.commitEmpty(removal.fileName());
      }
      return gone;
    }
  }

  private static List<Removal> of(Archive archive, Set<Member> named) {
    List<Removal> removals = new ArrayList<>();
    for (Put put : archive.puts()) {
      List<Member> members = archive.index(put.number()).members();
      for (int i = 0; i < members.size(); i++) {
        if (named.contains(members.get(i))) {
          removals.add(new Removal(put.number(), put.generation(), i));
        }
      }
    }
    return removals;
  }
}
