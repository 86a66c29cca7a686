package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Arrangement;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Verifies an archive, and heals it if asked to. */
public final class Inspector {
  /** Hears of everything that is or was wrong. */
  public interface Listener {
    void found(Fault fault, boolean isHealed);

    void lost(Member member);

    /** Something that is no fault of a single file. */
    void failed(String cause);

    /** A put that cannot be read at all. */
    default void gap(String cause) {
      failed(cause);
    }

    /** Hears of each part's stored bytes before they are read, and may hold that back. */
    default void reading(long bytes) {}
  }

  /** Tells the listener of a part's faults, and returns the members that it has lost. */
  @FunctionalInterface
  public interface PartCheck {
    List<Member> run(Part part) throws IOException;
  }

  /** How a repair looks for faults. */
  public enum Depth {
    /** It reads everything. */
    FULL,
    /** It asks the NameNode, and whether each pack answers. It does not see rot or forgery. */
    QUICK
  }

  private interface Rewrite {
    /** Returns how many blocks of the lattice it read. */
    long run(Transaction transaction, Map<Integer, Path> files, Placement placement)
        throws IOException;
  }

  private final Archive archive;
  private final Store store;
  private final @Nullable Transaction transaction;
  private final Depth depth;
  private final Listener listener;

  private Inspector(
      Archive archive, @Nullable Transaction transaction, Depth depth, Listener listener) {
    this.archive = archive;
    this.transaction = transaction;
    this.depth = depth;
    this.listener = listener;
    store = archive.store();
  }

  public static void verify(Store store, Path directory, Listener listener) throws IOException {
    new Inspector(Archive.open(store, directory), null, Depth.FULL, listener).run();
  }

  /** Verifies a part that another process found in this archive. */
  public static void verify(Archive archive, Part part, Listener listener) throws IOException {
    if (archive.put(part.put()).isEmpty()) {
      listener.failed(
          "The index of put "
              + part.put()
              + " in "
              + archive.directory()
              + " cannot be read any more.");
    } else if (part.segment() >= archive.index(part.put()).roots().size()) {
      listener.failed(replaced(archive, part));
    } else {
      new Inspector(archive, null, Depth.FULL, listener).inspect(part).forEach(listener::lost);
    }
  }

  public static void repair(
      Store store, Path directory, Depth depth, Duration patience, Listener listener)
      throws IOException {
    try (Transaction transaction = new Transaction(store, directory, patience)) {
      repair(transaction, transaction.begin(), depth, listener);
    }
  }

  static void repair(Transaction transaction, Archive archive, Depth depth, Listener listener)
      throws IOException {
    new Inspector(archive, transaction, depth, listener).run();
  }

  /** Goes through all parts, and names each lost member once. */
  public static void report(Archive archive, Listener listener, PartCheck check)
      throws IOException {
    archive.gaps().forEach(listener::gap);
    for (Put put : archive.puts()) {
      Set<Member> lost = new LinkedHashSet<>();
      for (Part part : Part.of(archive, put)) {
        lost.addAll(check.run(part));
      }
      lost.forEach(listener::lost);
    }
  }

  private void run() throws IOException {
    report(archive, listener, this::inspect);
  }

  private List<Member> inspect(Part part) throws IOException {
    Put put = archive.put(part.put()).orElseThrow();
    if (part.isIndex()) {
      inspectIndex(put, part);
      return List.of();
    }
    Segment segment = archive.segment(part.put(), part.segment());
    if (depth == Depth.QUICK && mendQuickly(segment, part)) {
      return List.of();
    }
    listener.reading(part.bytes() * archive.lattice().lanes());
    SegmentScan scan = SegmentScan.of(store, segment);
    List<List<Fault>> damage =
        IntStream.range(0, segment.packs().size()).mapToObj(scan::faults).toList();
    if (isReplaced(part, damage)) {
      return List.of();
    }
    // A segment with lost blocks is left as it is: its files may yet come back with their nodes.
    new Care(segment.group(), damage).settle(scan.lost().isEmpty() ? rewriteOf(segment) : null);
    long start = part.segment() * Format.SEGMENT_BYTES;
    if (scan.lost().isEmpty()) {
      return List.of();
    }
    List<Member> lost =
        archive.members(put).stream().filter(one -> touches(one, start, scan.lost())).toList();
    if (lost.isEmpty() && archive.hasRemovals(put)) {
      listener.failed(
          "Put %s has lost blocks of removed members, so repair cannot heal it. Run archive compact."
              .formatted(put.number()));
    }
    return lost;
  }

  /** A verify takes no lock, so a compaction can delete the files that it is reading. */
  private boolean isReplaced(Part part, List<List<Fault>> damage) throws IOException {
    if (damage.stream().allMatch(List::isEmpty) || !archive.isReplaced(part.put())) {
      return false;
    }
    listener.failed(replaced(archive, part));
    return true;
  }

  private static String replaced(Archive archive, Part part) {
    return "Put "
        + part.put()
        + " of "
        + archive.directory()
        + " was written anew during this check. Run it again.";
  }

  private static boolean touches(Member member, long segmentStart, BitSet blocks) {
    long from = Math.max(0, member.offset() - segmentStart);
    long to = Math.min(Format.SEGMENT_BYTES, member.offset() + member.length() - segmentStart);
    if (from >= to) {
      return false;
    }
    int next = blocks.nextSetBit((int) (from / Format.BLOCK));
    return next >= 0 && next <= (to - 1) / Format.BLOCK;
  }

  private static Rewrite rewriteOf(Segment segment) {
    return (writer, files, placement) ->
        writer.writePacks(segment, segment.map().layout(), files, placement);
  }

  /** False if the segment has lost blocks, which only a scan can name. */
  private boolean mendQuickly(Segment segment, Part part) throws IOException {
    List<List<Fault>> damage = new ArrayList<>();
    try (SegmentReader reader = new SegmentReader(store, segment)) {
      for (int pack = 0; pack < segment.packs().size(); pack++) {
        Path file = segment.packs().get(pack);
        int blocks = segment.map().latticeBlocks(pack);
        damage.add(
            reader.pack(pack).hasEnd()
                ? List.of()
                : List.of(new Fault(file, Fault.Kind.MISSING, "the file", List.of(), blocks, 0)));
      }
    }
    Care care = new Care(segment.group(), damage);
    try {
      care.heal(
          (writer, files, placement) -> {
            listener.reading(part.bytes());
            return rewriteOf(segment).run(writer, files, placement);
          });
    } catch (LostException e) {
      return false;
    }
    care.reportWithItsOwnCost();
    return true;
  }

  private void inspectIndex(Put put, Part part) throws IOException {
    for (Group group : put.indexGroups(archive.lattice())) {
      List<List<Fault>> damage = new ArrayList<>();
      for (Path copy : group.files()) {
        boolean isGood = put.readCopy(store.fs(), copy) != null;
        damage.add(isGood ? List.of() : List.of(Fault.ofFile(copy, diagnose(copy))));
      }
      if (isReplaced(part, damage)) {
        return;
      }
      new Care(group, damage)
          .settle(
              (writer, files, placement) -> {
                writer.writeCopies(put.readIndex(store, archive.lattice()), files, placement);
                return 0;
              });
    }
  }

  private Fault.Kind diagnose(Path copy) throws IOException {
    if (Put.digestOf(store.unchecked(), copy) == null) {
      return Fault.Kind.MISSING;
    }
    return Put.digestOf(store.fs(), copy) == null ? Fault.Kind.ROTTEN : Fault.Kind.TAMPERED;
  }

  /** Checks where the sound files of a group lie, replaces the others, and reports. */
  private final class Care {
    private final Group group;
    private final Arrangement standing;
    private final Map<Integer, List<Fault>> faults = new TreeMap<>();
    private @Nullable Placement placement;
    private boolean isHealed;
    private long blocksRead;

    Care(Group group, List<List<Fault>> damage) throws IOException {
      this.group = group;
      List<Location> locations = new ArrayList<>();
      for (int file = 0; file < damage.size(); file++) {
        locations.add(
            damage.get(file).isEmpty()
                ? Location.of(store.hdfs(), group.files().get(file))
                : Location.NOWHERE);
      }
      standing = Placement.standing(group, locations);
      for (int file = 0; file < damage.size(); file++) {
        if (!damage.get(file).isEmpty()) {
          faults.put(file, damage.get(file));
        } else if (standing.node(file) == null) {
          note(file, locations.get(file).isCondemned() ? Fault.Kind.ROTTEN : Fault.Kind.MISPLACED);
        }
      }
      if (faults.isEmpty()) {
        Placement.better(store, archive.directory(), group, standing).ifPresent(this::adopt);
      }
    }

    private void note(int file, Fault.Kind kind) {
      faults.put(file, List.of(Fault.ofFile(group.files().get(file), kind)));
    }

    private Placement adopt(Placement planned) {
      placement = planned;
      planned.moved().forEach(file -> note(file, Fault.Kind.MISPLACED));
      return planned;
    }

    void settle(@Nullable Rewrite rewrite) throws IOException {
      try {
        if (rewrite != null) {
          heal(rewrite);
        }
      } catch (LostException e) {
        fail(e);
      }
      all().forEach(fault -> listener.found(fault, isHealed));
    }

    /** It throws if there is too little left to heal from, and reports any other failure. */
    void heal(Rewrite rewrite) throws IOException {
      if (transaction == null || faults.isEmpty()) {
        return;
      }
      Map<Integer, Path> files = new TreeMap<>();
      try {
        Placement planned =
            placement != null
                ? placement
                : adopt(Placement.ofRepair(store, archive.directory(), group, standing));
        faults.keySet().forEach(file -> files.put(file, group.files().get(file)));
        blocksRead = rewrite.run(transaction, files, planned);
        isHealed = true;
      } catch (IOException e) {
        Interrupts.check(e);
        transaction.discard(files.values());
        if (e instanceof LostException) {
          throw e;
        }
        fail(e);
      }
    }

    private void fail(IOException cause) {
      listener.failed("Could not heal " + all().get(0).file() + ": " + Errors.message(cause));
    }

    /** Shares out what was really read, since no scan has counted the sources of each block. */
    void reportWithItsOwnCost() {
      long read = blocksRead;
      long blocks = all().stream().mapToLong(Fault::blocks).sum();
      for (Fault fault : all()) {
        long share = fault.blocks() == 0 ? 0 : read * fault.blocks() / blocks;
        read -= share;
        blocks -= fault.blocks();
        listener.found(fault.withSources(share), isHealed);
      }
    }

    private List<Fault> all() {
      return faults.values().stream().flatMap(List::stream).toList();
    }
  }
}
