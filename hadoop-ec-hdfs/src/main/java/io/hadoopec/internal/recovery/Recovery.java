package io.hadoopec.internal.recovery;

import static io.hadoopec.internal.seal.SealSpec.UNIT;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.seal.Seal;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * Reads ranges of one block group, and goes only as far as it must: the wanted blocks, then others
 * until each row has k, then the seal.
 */
public final class Recovery {
  /** Finds the group's seal, once it is needed. */
  @FunctionalInterface
  public interface SealFinder {
    Optional<Seal> find() throws IOException;
  }

  private final Fetcher fetcher;
  private final BlockGroup group;
  private final SealFinder sealFinder;

  public Recovery(Fetcher fetcher, BlockGroup group, SealFinder sealFinder) {
    this.fetcher = fetcher;
    this.group = group;
    this.sealFinder = sealFinder;
  }

  /**
   * Returns a window in which the wanted blocks are right.
   *
   * @throws IOException saying what is wrong with each block, and with the seal
   */
  public Window read(long from, long to, int wanted) throws IOException {
    Window window = new Window(group, from, to);
    for (int more = wanted; more != 0; more = moreBlocks(window, wanted)) {
      fetcher.fetch(window, more);
    }
    Decoding.byRows(window, wanted);
    if (!window.unknownIn(wanted).isEmpty()) {
      String aboutSeal = useSeal(window, wanted);
      BitSet open = window.unknownIn(wanted);
      if (!open.isEmpty()) {
        throw new IOException(explain(window, open.nextSetBit(0), aboutSeal));
      }
    }
    return window;
  }

  /** As many blocks not read yet as the worst row lacks. */
  private int moreBlocks(Window window, int wanted) {
    int lacking =
        window.unknownIn(wanted).stream()
            .map(unit -> Integer.bitCount(window.unknownAt(unit)) - group.m())
            .max()
            .orElse(0);
    return Window.members(window.allBlocks())
        .filter(block -> !window.strip(block).isFetched())
        .limit(Math.max(0, lacking))
        .map(block -> 1 << block)
        .sum();
  }

  /** Returns why the seal did not help, in case it does not. */
  private String useSeal(Window window, int wanted) throws InterruptedIOException {
    try {
      Optional<Seal> seal = sealFinder.find();
      if (seal.isEmpty()) {
        return "It has no seal.";
      }
      int bandBytes = seal.get().spec().bandBytes();
      long[] starts =
          window.unknownIn(wanted).stream()
              .mapToLong(unit -> (window.from() + (long) unit * UNIT) / bandBytes * bandBytes)
              .distinct()
              .toArray();
      for (long start : starts) {
        Window band = Window.band(group, seal.get().spec(), start);
        fetcher.fetch(band, band.allBlocks());
        Decoding.byRows(band, band.allBlocks());
        Decoding.bySeal(band, seal.get().spec().code(), seal.get().parity(start));
        Window.members(wanted).forEach(block -> copyKnown(band, window, block));
      }
      return "The damage is past what its seal covers (" + seal.get().spec() + ").";
    } catch (IOException e) {
      if (Thread.currentThread().isInterrupted()) {
        throw new InterruptedIOException(e.getMessage());
      }
      return "Its seal cannot be used: " + e.getMessage() + ".";
    }
  }

  private static void copyKnown(Window band, Window window, int block) {
    Strip source = band.strip(block);
    Strip target = window.strip(block);
    int shift = (int) ((window.from() - band.from()) / UNIT);
    for (int unit : target.unknown().stream().toArray()) {
      int inBand = unit + shift;
      if (inBand >= 0 && inBand < band.units() && !source.unknown().get(inBand)) {
        target.units(unit, unit + 1).put(source.units(inBand, inBand + 1));
        target.unknown().clear(unit);
      }
    }
  }

  private String explain(Window window, int unit, String aboutSeal) {
    List<String> causes = new ArrayList<>();
    for (int block : Window.members(window.unknownAt(unit)).toArray()) {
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
            + (window.from() + (long) unit * UNIT)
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
