package io.hadoopec.internal.recovery;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.coding.StripeCode;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.seal.Seal;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Gets what a window wants, and goes only as far as it must: the cheapest plan, a new one around
 * whatever fails, and last the seal.
 */
public final class Recovery {
  /** Finds the group's seal, once it is needed. */
  @FunctionalInterface
  public interface SealFinder {
    Optional<Seal> find() throws IOException;
  }

  private final Fetcher fetcher;
  private final SealFinder sealFinder;

  public Recovery(Fetcher fetcher, SealFinder sealFinder) {
    this.fetcher = fetcher;
    this.sealFinder = sealFinder;
  }

  /** The first step: reads what it takes, or else all that there is. */
  public void fetch(Window window) throws IOException {
    fetcher.ruleOutUnreachable(window);
    do {
      discardUnchecksummed(window);
      window.openRuns().forEach(Recovery::plan);
    } while (fetcher.fetchPlanned(window));
    fetcher.warnOfFaults(window);
  }

  /** Rot in such a block would pass into all that is decoded from it. */
  private static void discardUnchecksummed(Window window) {
    for (int block : window.unchecksummed()) {
      window
          .strip(block)
          .discard(window.group().replicasOf(block).get(0), "its checksums are gone");
    }
  }

  private static void plan(Columns run) {
    BitSet reads;
    try {
      BitSet lost = run.lost();
      BitSet known = run.known();
      int[] costs = new int[run.coder().symbols()];
      Arrays.setAll(
          costs, i -> known.get(i) ? StripeCode.IN_HAND : lost.get(i) ? StripeCode.LOST : 1);
      reads = run.coder().reads(run.open(), costs);
    } catch (UndecodableException e) {
      // Some of it may still decode, and the error is to name all that is bad.
      reads = run.symbols(Strip::unknown);
      reads.andNot(run.lost());
    }
    run.mark(reads, Strip::planned, true);
  }

  /**
   * The second step: afterwards all that the window wants is right.
   *
   * @throws IOException saying what is wrong with each block, and with the seal
   */
  public void decode(Window window) throws IOException {
    Decoding.byParity(window);
    if (!window.open().isEmpty()) {
      String aboutSeal = useSeal(window);
      if (!window.open().isEmpty()) {
        throw new IOException(explain(window.openRuns().get(0), aboutSeal));
      }
    }
    window.countRecoveredSectors();
  }

  /** Returns why the seal did not help, in case it does not. */
  private String useSeal(Window window) throws InterruptedIOException {
    BlockGroup group = window.group();
    try {
      Optional<Seal> seal = sealFinder.find();
      if (seal.isEmpty()) {
        return "It has no seal.";
      }
      int bandBytes = seal.get().spec().bandBytes();
      long[] starts =
          window.open().stream()
              .mapToLong(unit -> (window.from() + (long) unit * UNIT) / bandBytes * bandBytes)
              .distinct()
              .toArray();
      for (long start : starts) {
        Window band = Window.band(group, seal.get().spec(), start);
        fill(window, band, seal.get());
      }
      return "The damage is past what its seal covers (" + seal.get().spec() + ").";
    } catch (IOException e) {
      Interrupts.check(e);
      return "Its seal cannot be used: " + Errors.message(e).replaceFirst("\\.?$", ".");
    }
  }

  private void fill(Window window, Window band, Seal seal) throws IOException {
    Runnable giveBack = MemoryBudget.BANDS.take(band.bytes());
    try {
      band.wantAll();
      fetch(band);
      Decoding.byParity(band);
      Decoding.bySeal(band, seal.spec().code(), seal.parity(band.from()));
      IntStream.range(0, window.group().n()).forEach(block -> copyKnown(band, window, block));
    } finally {
      giveBack.run();
    }
  }

  private static void copyKnown(Window band, Window window, int block) {
    Strip source = band.strip(block);
    Strip target = window.strip(block);
    int shift = (int) ((window.from() - band.from()) / UNIT);
    for (int unit : target.open().stream().toArray()) {
      int inBand = unit + shift;
      if (inBand >= 0 && inBand < band.units() && !source.unknown().get(inBand)) {
        target.units(unit, unit + 1).put(source.units(inBand, inBand + 1));
        target.unknown().clear(unit);
      }
    }
  }

  private static String explain(Columns run, String aboutSeal) {
    Window window = run.window();
    BlockGroup group = window.group();
    List<String> causes = new ArrayList<>();
    for (int block : run.blocksOf(run.symbols(Strip::unknown))) {
      List<Strip.Fault> faults = window.strip(block).faults();
      causes.add(
          faults.isEmpty()
              ? "block " + block + ": the NameNode lists no node"
              : "block "
                  + block
                  + " on "
                  + faults.get(0).replica().node()
                  + ": "
                  + faults.get(0).cause());
    }
    String text =
        "Block group "
            + group.number()
            + " has "
            + causes.size()
            + " missing blocks at block offset "
            + (window.from() + (long) run.first() * UNIT)
            + ", and its parity covers "
            + group.m()
            + " ("
            + String.join("; ", causes)
            + "). "
            + aboutSeal;
    if (!group.isCorrupt() && !group.unlisted().isEmpty()) {
      text +=
          " The NameNode hides a block that was reported bad for as long as it counts "
              + group.k()
              + " others as live, and it counts a stopped node for about ten minutes. If that is the case here, nothing is lost:"
              + " the block is still on disk. Try again later, or run hadoop-ec scrub --repair.";
    }
    return text;
  }
}
