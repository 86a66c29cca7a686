package io.hadoopec.internal.recovery;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.coding.StripeCode;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.recovery.Strip.State;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gets what a window wants, and goes only as far as it must: the cheapest plan, a new one around
 * whatever fails, and last any equations beyond the parity.
 */
public final class Recovery {
  /** What may determine the units that the parity blocks leave open. */
  @FunctionalInterface
  public interface MoreEquations {
    MoreEquations NONE = (window, recovery) -> "It has no seal.";

    /** Fills in what it can, and returns a sentence on why it could not do more. */
    String solve(Window window, Recovery recovery) throws InterruptedIOException;
  }

  private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);

  private final Fetcher fetcher;
  private final MoreEquations more;

  public Recovery(Fetcher fetcher, MoreEquations more) {
    this.fetcher = fetcher;
    this.more = more;
  }

  /** The first step: reads what it takes, or else all that there is. */
  public void fetch(Window window) throws IOException {
    fetcher.ruleOutUnreachable(window);
    fetch(window, true);
    if (!decodeAroundSlowNodes(window)) {
      String warning =
          "The blocks of %s disagree after block offset %s, under good checksums. Run hadoop-ec scrub --repair on its file."
              .formatted(window.group().id(), window.from());
      LOG.warn("{}", warning);
      fetch(window, false);
      if (!window.open().isEmpty()) {
        throw new IOException(warning);
      }
    }
    fetcher.warnOfFaults(window);
  }

  private void fetch(Window window, boolean mayHedge) throws IOException {
    do {
      discardUnchecksummed(window);
    } while (fetcher.fetch(window, plan(window, mayHedge), false));
  }

  /** Whether all that it decoded from has agreed. */
  private boolean decodeAroundSlowNodes(Window window) {
    return IntStream.range(0, window.group().n()).noneMatch(block -> fetcher.isSlow(window, block))
        || Columns.openRuns(window).stream()
            .filter(this::wantsSlowNode)
            .allMatch(
                run ->
                    hedge(run)
                        .filter(hedge -> hedge.unread().isEmpty())
                        .map(Hedge::decode)
                        .orElse(false));
  }

  private boolean wantsSlowNode(Columns run) {
    return run.open().stream()
        .anyMatch(i -> run.state(i) == State.UNREAD && fetcher.isSlow(run.window(), run.block(i)));
  }

  private Optional<Hedge> hedge(Columns run) {
    return Hedge.of(run, block -> fetcher.isSlow(run.window(), block));
  }

  /** Rot in such a block would pass into all that is decoded from it. */
  private static void discardUnchecksummed(Window window) {
    for (int block : Checksums.missing(window)) {
      window
          .strip(block)
          .discard(window.group().replicasOf(block).get(0), "its checksums are gone");
    }
  }

  /**
   * By block, the units to read next. The fewest rows may lie in so many stretches that it costs
   * less to read more of just k blocks.
   */
  private List<BitSet> plan(Window window, boolean mayHedge) {
    List<Columns> runs = Columns.openRuns(window);
    List<BitSet> fewest = plan(window, runs, mayHedge, 0);
    if (!fetcher.chargesForRequests() || fewest.stream().allMatch(Fetcher::isOneStretch)) {
      return fewest;
    }
    List<BitSet> plain = plan(window, runs, mayHedge, pastTheFirstK(window));
    return fetcher.cost(plain) < fetcher.cost(fewest) ? plain : fewest;
  }

  /** The blocks after the first k that are whole and prompt, as the bits of an int. */
  private int pastTheFirstK(Window window) {
    int block = 0;
    for (int found = 0; found < window.group().k() && block < window.group().n(); block++) {
      boolean isWhole = window.strip(block).where(State.LOST::equals).isEmpty();
      found += isWhole && !fetcher.avoids(window, block) ? 1 : 0;
    }
    return -1 << block;
  }

  private List<BitSet> plan(Window window, List<Columns> runs, boolean mayHedge, int without) {
    List<BitSet> plan = window.strips().stream().map(strip -> new BitSet()).toList();
    for (Columns run : runs) {
      (wantsSlowNode(run) ? readsBesideSlowNode(run, mayHedge) : reads(run, without))
          .stream()
              .forEach(i -> plan.get(run.block(i)).set(run.start(i), run.start(i) + run.count()));
    }
    return plan;
  }

  private BitSet readsBesideSlowNode(Columns run, boolean mayHedge) {
    BitSet direct = run.open();
    direct.and(run.symbols(State.UNREAD::equals));
    return mayHedge ? hedge(run).map(Hedge::unread).orElse(direct) : direct;
  }

  private BitSet reads(Columns run, int without) {
    int[] costs = new int[run.code().symbols()];
    int[] prices = new int[run.window().group().n()];
    Arrays.setAll(prices, block -> fetcher.avoids(run.window(), block) ? costs.length : 1);
    Arrays.setAll(
        costs,
        symbol ->
            switch (run.state(symbol)) {
              case UNREAD ->
                  (without >> run.block(symbol) & 1) == 0
                      ? prices[run.block(symbol)]
                      : StripeCode.LOST;
              case LOST -> StripeCode.LOST;
              default -> StripeCode.IN_HAND;
            });
    try {
      return run.code().reads(run.open(), costs);
    } catch (UndecodableException e) {
      // Some of it may still decode, and the error is to name all that is bad.
      return run.symbols(State.UNREAD::equals);
    }
  }

  /**
   * The second step: afterwards all that the window wants is right.
   *
   * @throws IOException saying what is wrong with each block, and why nothing else helped
   */
  public void decode(Window window) throws IOException {
    Decoding.byParity(window);
    if (!window.open().isEmpty()) {
      String aboutMore = more.solve(window, this);
      if (!window.open().isEmpty()) {
        throw new IOException(explain(Columns.openRuns(window).get(0), aboutMore));
      }
    }
    Decoding.countRecoveredSectors(window);
  }

  private static String explain(Columns run, String aboutMore) {
    Window window = run.window();
    BlockGroup group = window.group();
    List<String> causes = new ArrayList<>();
    for (int block : run.symbols(State::isUnknown).stream().map(run::block).distinct().toArray()) {
      List<Strip.Fault> faults = window.strip(block).faults();
      causes.add(
          faults.isEmpty()
              ? "block " + block + ": the NameNode lists no node"
              : "block %s on %s: %s"
                  .formatted(block, faults.get(0).replica().node(), faults.get(0).cause()));
    }
    long offset = window.from() + (long) run.first() * UNIT;
    String text =
        "Block group %s has %s missing blocks at block offset %s, and its parity covers %s (%s). "
                .formatted(
                    group.number(), causes.size(), offset, group.m(), String.join("; ", causes))
            + aboutMore;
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
