package io.hadoopec.internal.inspect;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.ReplicaDirectory.Absence;
import io.hadoopec.internal.inspect.Finding.Kind;
import io.hadoopec.internal.recovery.Checksums;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.seal.Seal;
import io.hadoopec.internal.seal.SealBand;
import io.hadoopec.internal.seal.SealSpec;
import io.hadoopec.internal.verify.Asker;
import io.hadoopec.internal.verify.Patcher;
import io.hadoopec.internal.verify.Screen;
import io.hadoopec.internal.verify.Sealed;
import io.hadoopec.internal.verify.Shares;
import io.hadoopec.internal.verify.Verifier;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a block group, a window at a time. Sealing and healing ride on it. It reads every
 * byte, unless it is told to {@link #screen}.
 */
public final class Inspection {

  /** Takes each window, decoded as far as it can be. Returns whether to go on. */
  @FunctionalInterface
  public interface Consumer {
    boolean accept(Window window) throws IOException;
  }

  private final FileAccess access;
  private final Fetcher fetcher;
  private final Asker asker;
  private final BlockGroup group;
  private final @Nullable Seal seal;
  private final Findings findings = new Findings();
  private final Margins margins;
  private final SortedSet<Integer> badBlocks = new TreeSet<>();
  private final Set<Integer> missingBlocks = new HashSet<>();
  private final Set<Replica> badReplicas = new HashSet<>();
  private final Map<Integer, Absence> away = new HashMap<>();
  private final Set<Integer> maybeAway = new HashSet<>();

  /** The starts of the windows in which anything was found. */
  private final Set<Long> damagedWindows = new HashSet<>();

  private long blamings;
  private boolean isAllChecked = true;
  private boolean screens;
  private @Nullable Patcher patcher;

  public Inspection(FileAccess access, BlockGroup group, @Nullable Seal seal) {
    this.access = access;
    fetcher = new Fetcher(access.io(), access.onBytes());
    asker = Asker.thorough(access.io(), access.clock(), fetcher);
    this.group = group;
    this.seal = seal;
    margins = new Margins(group, findings, access.directory());
  }

  /** Has it read only the columns that fingerprints do not clear. The others stand as zeros. */
  public Inspection screen(boolean isOn) {
    screens = isOn;
    return this;
  }

  /**
   * Has it heal in place each window that it can decode whole. It still reports what was damaged.
   */
  public Inspection patch(boolean isOn) {
    Patcher.Tokens tokens =
        replica ->
            access
                .directory()
                .replicaAt(group, group.indexOf(replica), replica.node(), replica.storageType());
    patcher = isOn ? new Patcher(access.io(), tokens) : null;
    return this;
  }

  /** Windows are the seal's bands, if there is a seal. */
  public Inspection run(Consumer consumer) throws IOException {
    return pass(seal == null ? null : seal.spec(), window -> true, consumer);
  }

  /**
   * For a group that has no seal yet. It adds each band's global parity to one, and stops at the
   * first damage.
   */
  public Inspection seal(SealSpec spec, Shares shares, Seal.Writer writer) throws IOException {
    return pass(
        spec,
        band -> {
          Optional<byte[]> parity = shares.parity(asker, band, access.onBytes());
          if (parity.isPresent()) {
            writer.add(parity.get());
          }
          return parity.isEmpty();
        },
        band -> {
          writer.add(new SealBand(band, spec.code()).encode());
          return !findings.hasDamage();
        });
  }

  /** What is left after patches: a new pass over the windows that were damaged. */
  public Inspection again() throws IOException {
    return new Inspection(access, group, seal)
        .screen(screens)
        .pass(
            seal == null ? null : seal.spec(),
            window -> damagedWindows.contains(window.from()),
            window -> true);
  }

  /** Inspects the windows that {@code chooser} accepts. */
  private Inspection pass(@Nullable SealSpec bands, Consumer chooser, Consumer consumer)
      throws IOException {
    for (int block : group.unlisted()) {
      noteMissing(block, null, "the NameNode lists no node for it");
    }
    for (Replica replica : group.replicas()) {
      if (replica.isRetired()) {
        String cause =
            "the NameNode had it deleted, and " + replica.node() + " has kept its good sectors";
        blameWhole(Kind.MISSING_BLOCK, group.indexOf(replica), null, cause);
      }
    }
    int step = bands == null ? Window.step(group) : bands.bandBytes();
    for (long from = 0; from < group.span(); from += step) {
      Window window =
          bands == null
              ? new Window(group, from, Math.min(from + step, group.span()))
              : SealBand.at(group, bands, from).window();
      if (chooser.accept(window)) {
        inspect(window);
        if (!consumer.accept(window)) {
          break;
        }
      }
    }
    return this;
  }

  public boolean hasPatched() {
    return patcher != null && patcher.hasPatched();
  }

  public BlockGroup group() {
    return group;
  }

  public Findings findings() {
    return findings;
  }

  /** The blocks that are damaged or missing. */
  public SortedSet<Integer> badBlocks() {
    return badBlocks;
  }

  public boolean isBad(Replica replica) {
    return badReplicas.stream().anyMatch(replica::isSameAs);
  }

  /** Whether no node gave any of the block. */
  public boolean isMissing(int block) {
    return missingBlocks.contains(block);
  }

  /** The blocks that are on nodes in maintenance. They are not among the bad ones. */
  public Map<Integer, Absence> away() {
    return away;
  }

  /** Whether a missing block may be on a node in maintenance. */
  public boolean mayBeAway(int block) {
    return maybeAway.contains(block);
  }

  /** Whether every byte of every block is known for sure. */
  public boolean isRecoverable() {
    return !findings.has(Kind.LOST) && !findings.has(Kind.INCONSISTENT);
  }

  /** See {@link Findings#margin}. */
  public int margin() {
    return isRecoverable() ? margins.spareBlocks() : -1;
  }

  /** See {@link Verifier#isAllChecked}. */
  public boolean isAllChecked() {
    return isAllChecked;
  }

  /**
   * For a group that reads well: blames what the NameNode will not serve, going by its own list.
   */
  public void blameUncounted(BlockGroup listed) throws IOException {
    if (listed.isCorrupt()) {
      for (Replica replica : group.replicas()) {
        String cause = "the NameNode holds this group to be corrupt, although it reads well";
        blameWhole(Kind.REPORTED_BAD, group.indexOf(replica), replica, cause);
      }
    }
    for (int block : listed.unlisted()) {
      if (!badBlocks.contains(block)) {
        noteMissing(block, null, "the NameNode does not list its replica, which reads well");
      }
    }
  }

  private void noteMissing(int block, @Nullable Replica replica, String cause) throws IOException {
    long length = group.blockLength(block);
    Absence absence =
        away.containsKey(block)
            ? away.get(block)
            : access.directory().absence(group, block).orElse(null);
    if (absence == null) {
      blameWhole(Kind.MISSING_BLOCK, block, replica, cause);
    } else if (absence.isSure()) {
      away.put(block, absence);
      String node = absence.node() == null ? null : absence.node().getXferAddr();
      findings.add(
          new Finding(Kind.MAINTENANCE, group.number(), block, node, 0, length, absence.cause()));
    } else {
      maybeAway.add(block);
      blameWhole(Kind.MISSING_BLOCK, block, replica, cause + ": " + absence.cause());
    }
  }

  private void inspect(Window window) throws IOException {
    Sealed sealed = sealed(window);
    if (screens) {
      BitSet suspects = new Screen(asker, window, sealed, access.onBytes()).suspects();
      if (suspects.isEmpty()) {
        return;
      }
      window.skipAllBut(suspects);
      sealed = sealed == null ? null : sealed.within(suspects);
    }
    long before = blamings;
    window.wantAll();
    fetcher.fetchEverything(window);
    noteFaults(window);
    Verifier verifier = new Verifier(window, sealed);
    isAllChecked &= verifier.isAllChecked();
    List<Strip.Fault> wrongParity = noteWrongParity(window, verifier);
    noteLosses(window, verifier);
    boolean isSound = window.open().isEmpty() && verifier.inconsistent().isEmpty();
    if (blamings > before || !isSound) {
      damagedWindows.add(window.from());
    }
    if (patcher != null && isSound && !findings.has(Kind.INCONSISTENT)) {
      patcher.patch(window, window.faults());
      patcher.patch(window, wrongParity);
    }
  }

  private void noteFaults(Window window) throws IOException {
    for (Strip.Fault fault : window.faults()) {
      if (fault.units().isEmpty()) {
        noteMissing(group.indexOf(fault.replica()), fault.replica(), fault.cause());
      }
      blame(Kind.BAD_SECTORS, fault.replica(), window, fault.units(), fault.cause());
    }
    for (int block : Checksums.missing(window)) {
      for (Replica replica : group.replicasOf(block)) {
        blameWhole(Kind.BAD_SECTORS, block, replica, "its checksums are gone");
      }
    }
  }

  private List<Strip.Fault> noteWrongParity(Window window, Verifier verifier) {
    String cause = "its checksums are good, but it does not match the data";
    List<Strip.Fault> faults = new ArrayList<>();
    for (int block = group.k(); block < group.n(); block++) {
      for (Replica replica : group.replicasOf(block)) {
        blame(Kind.WRONG_PARITY, replica, window, verifier.wrongParity(block), cause);
        faults.add(new Strip.Fault(replica, verifier.wrongParity(block), cause));
      }
    }
    return faults;
  }

  private void noteLosses(Window window, Verifier verifier) throws IOException {
    List<String> awaited = window.open().isEmpty() ? List.of() : margins.awaited(window, away);
    String loss =
        !awaited.isEmpty()
            ? "too many of its nodes are stopped. Bring back " + Nodes.list(awaited)
            : "more than "
                + group.m()
                + " blocks are bad there, "
                + (seal == null ? "and there is no seal" : "and the seal does not cover that");
    loss += away.isEmpty() ? "" : ". Scrub again once the nodes in maintenance are back";
    String dispute = "data, parity and checksums disagree, and nothing tells which is right";
    for (int block = 0; block < group.k(); block++) {
      for (long[] range :
          inFile(block, window, window.strip(block).where(Strip.State::isUnknown))) {
        findings.add(
            new Finding(Kind.LOST, group.number(), null, null, range[0], range[1], loss, awaited));
      }
      for (long[] range : inFile(block, window, verifier.inconsistent())) {
        findings.add(
            new Finding(
                Kind.INCONSISTENT, group.number(), null, null, range[0], range[1], dispute));
      }
    }
  }

  private @Nullable Sealed sealed(Window window) throws IOException {
    if (seal == null) {
      return null;
    }
    try {
      return new Sealed(new SealBand(window, seal.spec().code()), seal.parity(window.from()));
    } catch (IOException e) {
      Interrupts.check(e);
      findings.add(Finding.ofGroup(Kind.BAD_SEAL, group, e.getMessage()));
      return null;
    }
  }

  private void blame(Kind kind, Replica replica, Window window, BitSet units, String cause) {
    int block = group.indexOf(replica);
    for (int first = units.nextSetBit(0), end; first >= 0; first = units.nextSetBit(end)) {
      end = units.nextClearBit(first);
      long to = Math.min(offset(window, end), group.blockLength(block));
      blame(kind, block, replica, offset(window, first), to, cause);
    }
  }

  private void blameWhole(Kind kind, int block, @Nullable Replica replica, String cause) {
    blame(kind, block, replica, 0, group.blockLength(block), cause);
  }

  private void blame(
      Kind kind, int block, @Nullable Replica replica, long from, long to, String cause) {
    blamings++;
    badBlocks.add(block);
    if (kind == Kind.MISSING_BLOCK) {
      missingBlocks.add(block);
    }
    if (replica != null) {
      badReplicas.add(replica);
    }
    String node = replica == null ? null : replica.node().getXferAddr();
    findings.add(new Finding(kind, group.number(), block, node, from, to, cause));
  }

  /** A data block's units as ranges of the file, which break at each cell. */
  private List<long[]> inFile(int block, Window window, BitSet units) {
    List<long[]> ranges = new ArrayList<>();
    int cell = group.policy().getCellSize();
    for (int first = units.nextSetBit(0); first >= 0; ) {
      int end = units.nextClearBit(first);
      long limit = Math.min(offset(window, end), group.blockLength(block));
      for (long from = offset(window, first), to; from < limit; from = to) {
        to = Math.min(limit, (from / cell + 1) * cell);
        long start = group.fileOffset(block, from);
        ranges.add(new long[] {start, start + to - from});
      }
      first = units.nextSetBit(end);
    }
    return ranges;
  }

  private static long offset(Window window, int unit) {
    return window.from() + (long) unit * UNIT;
  }
}
