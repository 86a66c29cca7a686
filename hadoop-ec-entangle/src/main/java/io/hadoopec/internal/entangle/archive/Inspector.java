package io.hadoopec.internal.entangle.archive;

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

    /** Hears of each part's stored bytes before they are read, and may hold that back. */
    default void reading(long bytes) {}
  }

  /** Tells the listener of a part's faults, and returns the members that it has lost. */
  @FunctionalInterface
  public interface PartCheck {
    List<Member> run(Part part) throws IOException;
  }

  private interface Rewrite {
    void run(Transaction transaction, Map<Integer, Path> files, Placement placement)
        throws IOException;
  }

  private final Archive archive;
  private final Store store;
  private final @Nullable Transaction transaction;
  private final Listener listener;

  private Inspector(Archive archive, @Nullable Transaction transaction, Listener listener) {
    this.archive = archive;
    this.transaction = transaction;
    this.listener = listener;
    store = archive.store();
  }

  public static void verify(Store store, Path directory, Listener listener) throws IOException {
    new Inspector(Archive.open(store, directory), null, listener).run();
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
    } else {
      new Inspector(archive, null, listener).inspect(part).forEach(listener::lost);
    }
  }

  public static void repair(Store store, Path directory, Duration patience, Listener listener)
      throws IOException {
    try (Transaction transaction = new Transaction(store, directory, patience)) {
      new Inspector(transaction.begin(), transaction, listener).run();
    }
  }

  /** Goes through all parts, and names each lost member once. */
  public static void report(Archive archive, Listener listener, PartCheck check)
      throws IOException {
    archive.gaps().forEach(listener::failed);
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
    if (part.isIndex()) {
      inspectIndex(archive.put(part.put()).orElseThrow());
      return List.of();
    }
    listener.reading(part.bytes() * archive.lattice().lanes());
    BitSet blocks = inspect(archive.segment(part.put(), part.segment()));
    long start = part.segment() * Format.SEGMENT_BYTES;
    return blocks.isEmpty()
        ? List.of()
        : archive.index(part.put()).members().stream()
            .filter(member -> touches(member, start, blocks))
            .toList();
  }

  private static boolean touches(Member member, long segmentStart, BitSet blocks) {
    long from = Math.max(0, member.offset() - segmentStart);
    long to = Math.min(Format.SEGMENT_BYTES, member.offset() + member.length() - segmentStart);
    if (from >= to) {
      return false;
    }
    int next = blocks.nextSetBit((int) (from / Format.BLOCK) + 1);
    return next > 0 && next <= (to - 1) / Format.BLOCK + 1;
  }

  private void inspectIndex(Put put) throws IOException {
    for (List<Path> group : Format.indexGroups(put.directory(), archive.lattice())) {
      List<List<Fault>> faults = new ArrayList<>();
      for (Path copy : group) {
        boolean isGood = put.readCopy(store.fs(), copy) != null;
        faults.add(isGood ? List.of() : List.of(Fault.ofFile(copy, diagnose(copy))));
      }
      settle(
          group,
          faults,
          (writer, files, placement) ->
              writer.writeCopies(
                  put.readIndex(store, archive.lattice()), files.values(), placement));
    }
  }

  private Fault.Kind diagnose(Path copy) throws IOException {
    if (Put.digestOf(store.unchecked(), copy) == null) {
      return Fault.Kind.MISSING;
    }
    return Put.digestOf(store.fs(), copy) == null ? Fault.Kind.ROTTEN : Fault.Kind.TAMPERED;
  }

  /** A segment with lost blocks is left as it is: its files may yet come back with their nodes. */
  private BitSet inspect(Segment segment) throws IOException {
    SegmentScan scan = SegmentScan.of(store, segment);
    settle(
        segment.packs(),
        IntStream.range(0, segment.packs().size()).mapToObj(scan::faults).toList(),
        scan.lost().isEmpty()
            ? (writer, files, placement) ->
                writer.writePacks(segment, archive.lattice(), files, placement)
            : null);
    return scan.lost();
  }

  /** Checks where the sound files of a group lie, replaces the others, and reports. */
  private void settle(List<Path> group, List<List<Fault>> damage, @Nullable Rewrite rewrite)
      throws IOException {
    Placement placement = new Placement(store);
    List<Fault> faults = new ArrayList<>();
    Map<Integer, Path> bad = new TreeMap<>();
    for (int lane = 0; lane < group.size(); lane++) {
      List<Fault> own =
          damage.get(lane).isEmpty() ? place(group.get(lane), placement) : damage.get(lane);
      if (!own.isEmpty()) {
        faults.addAll(own);
        bad.put(lane, group.get(lane));
      }
    }
    boolean isHealed = false;
    if (transaction != null && rewrite != null && !bad.isEmpty()) {
      try {
        rewrite.run(transaction, bad, placement);
        isHealed = true;
      } catch (IOException e) {

        Interrupts.check(e);
        listener.failed("Could not heal " + faults.get(0).file() + ": " + Errors.message(e));
        transaction.discard(bad.values());
      }
    }
    for (Fault fault : faults) {
      listener.found(fault, isHealed);
    }
  }

  private static List<Fault> place(Path file, Placement placement) throws IOException {
    if (placement.isCondemned(file)) {
      return List.of(Fault.ofFile(file, Fault.Kind.ROTTEN));
    }
    return placement.claim(file) ? List.of() : List.of(Fault.ofFile(file, Fault.Kind.MISPLACED));
  }
}
