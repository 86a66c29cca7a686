package io.hadoopec.internal.care;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.care.Finding.Kind;
import io.hadoopec.internal.care.Maintenance.Absence;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.Replica;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.seal.Seal;
import io.hadoopec.internal.seal.SealSpec;
import java.io.IOException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One pass over every byte of a block group, a window at a time. Sealing and healing ride on it.
 */
final class Inspection {

  /** Takes each window, decoded as far as it can be. Returns whether to go on. */
  @FunctionalInterface
  interface Consumer {
    boolean accept(Window window) throws IOException;
  }

  private final Site site;
  private final StripedFile file;
  private final Fetcher fetcher;
  private final BlockGroup group;
  private final @Nullable Seal seal;
  private final Findings findings = new Findings();
  private final SortedSet<Integer> badBlocks = new TreeSet<>();
  private final Set<Integer> missingBlocks = new HashSet<>();
  private final Set<Replica> badReplicas = new HashSet<>();
  private final Map<Integer, Absence> away = new HashMap<>();
  private final Set<Integer> maybeAway = new HashSet<>();
  private boolean isAllChecked = true;

  Inspection(Site site, StripedFile file, BlockGroup group, @Nullable Seal seal) {
    this.site = site;
    this.file = file;
    fetcher = site.newFetcher();
    this.group = group;
    this.seal = seal;
  }

  /** Windows are the seal's bands, if there is a seal. */
  Inspection run(Consumer consumer) throws IOException {
    return run(seal == null ? null : seal.spec(), consumer);
  }

  /** Windows are the bands of {@code bands}, for a group that has no seal yet. */
  Inspection run(@Nullable SealSpec bands, Consumer consumer) throws IOException {
    for (int block : group.unlisted()) {
      noteMissing(block, null, "the NameNode lists no node for it");
    }
    int step = bands == null ? Window.step(group) : bands.bandBytes();
    for (long from = 0; from < group.span(); from += step) {
      Window window =
          bands == null
              ? new Window(group, from, Math.min(from + step, group.span()))
              : Window.band(group, bands, from);
      inspect(window);
      if (!consumer.accept(window)) {
        break;
      }
    }
    return this;
  }

  BlockGroup group() {
    return group;
  }

  Findings findings() {
    return findings;
  }

  /** The blocks that are damaged or missing. */
  SortedSet<Integer> badBlocks() {
    return badBlocks;
  }

  boolean isBad(Replica replica) {
    return badReplicas.stream().anyMatch(replica::isSameAs);
  }

  /** Whether no node gave any of the block. */
  boolean isMissing(int block) {
    return missingBlocks.contains(block);
  }

  /** The blocks that are on nodes in maintenance. They are not among the bad ones. */
  Map<Integer, Absence> away() {
    return away;
  }

  /** Whether a missing block may be on a node in maintenance. */
  boolean mayBeAway(int block) {
    return maybeAway.contains(block);
  }

  /** Whether every byte of every block is known for sure. */
  boolean isRecoverable() {
    return !findings.has(Kind.LOST) && !findings.has(Kind.INCONSISTENT);
  }

  /** See {@link Verifier#isAllChecked}. */
  boolean isAllChecked() {
    return isAllChecked;
  }

  /** For a group that reads well, but that the NameNode will not serve or rebuild. */
  void blameAll() {
    for (Replica replica : group.replicas()) {
      int block = group.indexOf(replica);
      blame(
          Kind.REPORTED_BAD,
          block,
          replica,
          0,
          group.blockLength(block),
          "the NameNode holds this group to be corrupt, although it reads well");
    }
  }

  private void noteMissing(int block, @Nullable Replica replica, String cause) throws IOException {
    long length = group.blockLength(block);
    Absence absence =
        away.containsKey(block)
            ? away.get(block)
            : site.maintenance().of(file, group, block).orElse(null);
    if (absence == null) {
      blame(Kind.MISSING_BLOCK, block, replica, 0, length, cause);
    } else if (absence.isSure()) {
      away.put(block, absence);
      String node = absence.node() == null ? null : absence.node().getXferAddr();
      findings.add(
          new Finding(Kind.MAINTENANCE, group.number(), block, node, 0, length, absence.cause()));
    } else {
      maybeAway.add(block);
      blame(Kind.MISSING_BLOCK, block, replica, 0, length, cause + ": " + absence.cause());
    }
  }

  /** The bytes of such a block count only where nothing else is left. */
  private void useUnchecksummedLast(Window window) {
    for (int block : window.unchecksummed()) {
      Strip strip = window.strip(block);
      for (Replica replica : group.replicasOf(block)) {
        blame(
            Kind.BAD_SECTORS,
            block,
            replica,
            0,
            group.blockLength(block),
            "its checksums are gone");
      }
      IntStream.range(0, (strip.stored() + UNIT - 1) / UNIT)
          .filter(unit -> Integer.bitCount(window.unknownAt(unit)) < group.m())
          .forEach(strip.unknown()::set);
    }
  }

  private void inspect(Window window) throws IOException {
    window.wantAll();
    fetcher.fetchEverything(window);
    for (int block = 0; block < group.n(); block++) {
      for (Strip.Fault fault : window.strip(block).faults()) {
        if (fault.units().isEmpty()) {
          noteMissing(block, fault.replica(), fault.cause());
        }
        blame(Kind.BAD_SECTORS, block, fault.replica(), window, fault.units(), fault.cause());
      }
    }
    useUnchecksummedLast(window);
    Verifier verifier = new Verifier(window, sealed(window));
    isAllChecked &= verifier.isAllChecked();
    for (int block = group.k(); block < group.n(); block++) {
      for (Replica replica : group.replicasOf(block)) {
        blame(
            Kind.WRONG_PARITY,
            block,
            replica,
            window,
            verifier.wrongParity(block),
            "its checksums are good, but it does not match the data");
      }
    }
    for (int block = 0; block < group.k(); block++) {
      inFile(
          Kind.LOST,
          block,
          window,
          window.strip(block).unknown(),
          "more than "
              + group.m()
              + " blocks are bad there, "
              + (seal == null ? "and there is no seal" : "and the seal does not cover that")
              + (away.isEmpty() ? "" : ". Scrub again once the nodes in maintenance are back"));
      inFile(
          Kind.INCONSISTENT,
          block,
          window,
          verifier.inconsistent(),
          "data, parity and checksums disagree, and nothing tells which is right");
    }
  }

  private Verifier.@Nullable Sealed sealed(Window window) throws IOException {
    if (seal == null) {
      return null;
    }
    try {
      return new Verifier.Sealed(seal.spec().code(), seal.parity(window.from()));
    } catch (IOException e) {
      Interrupts.check(e);
      findings.add(badSeal(group, e.getMessage()));
      return null;
    }
  }

  static Finding badSeal(BlockGroup group, @Nullable String cause) {
    return new Finding(
        Kind.BAD_SEAL,
        group.number(),
        null,
        null,
        group.start(),
        group.end(),
        String.valueOf(cause));
  }

  private void blame(
      Kind kind, int block, Replica replica, Window window, BitSet units, String cause) {
    for (int first = units.nextSetBit(0); first >= 0; ) {
      int end = units.nextClearBit(first);
      blame(
          kind,
          block,
          replica,
          offset(window, first),
          Math.min(offset(window, end), group.blockLength(block)),
          cause);
      first = units.nextSetBit(end);
    }
  }

  private void blame(
      Kind kind, int block, @Nullable Replica replica, long from, long to, String cause) {
    badBlocks.add(block);
    if (kind == Kind.MISSING_BLOCK) {
      missingBlocks.add(block);
    }
    if (replica != null) {
      badReplicas.add(replica);
    }
    findings.add(
        new Finding(
            kind,
            group.number(),
            block,
            replica == null ? null : replica.node().getXferAddr(),
            from,
            to,
            cause));
  }

  /** Reports a data block's units as ranges of the file, which break at each cell. */
  private void inFile(Kind kind, int block, Window window, BitSet units, String cause) {
    int cell = group.policy().getCellSize();
    for (int first = units.nextSetBit(0); first >= 0; ) {
      int end = units.nextClearBit(first);
      long limit = Math.min(offset(window, end), group.blockLength(block));
      for (long from = offset(window, first), to; from < limit; from = to) {
        to = Math.min(limit, (from / cell + 1) * cell);
        long start = group.fileOffset(block, from);
        findings.add(
            new Finding(kind, group.number(), null, null, start, start + to - from, cause));
      }
      first = units.nextSetBit(end);
    }
  }

  private static long offset(Window window, int unit) {
    return window.from() + (long) unit * UNIT;
  }
}
