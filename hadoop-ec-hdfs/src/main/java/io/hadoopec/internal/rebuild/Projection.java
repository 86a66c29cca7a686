package io.hadoopec.internal.rebuild;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.map.SplitMap;
import io.hadoopec.internal.projection.Scheme;
import io.hadoopec.internal.projection.Schemes;
import io.hadoopec.internal.recovery.Checksums;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.replica.Answer;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.verify.Asker;
import io.hadoopec.internal.verify.Screen;
import java.io.InterruptedIOException;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rebuilds one lost block from a few bits of each byte of all the others, for as long as that goes
 * well.
 */
final class Projection {
  /** Even a node that sends all eight bits stays within the limit of an answer. */
  static final int STEP = 960 << 10;

  /** Less is not worth the calls. */
  private static final int MIN_BYTES = 16 << 10;

  private final Asker asker;
  private final int lost;
  private @Nullable SplitMap map;
  private boolean wasUsed;
  private boolean isProved;

  /**
   * It is over from the start unless all other blocks of a bytewise code are there, and its scheme
   * is at hand.
   */
  Projection(Asker asker, BlockGroup group, int lost, boolean isAllowed) {
    this.asker = asker;
    this.lost = lost;
    Coding coding = Codecs.coding(group.policy());
    if (isAllowed
        && !coding.layout().hasRows()
        && group.unlisted().equals(List.of(lost))
        && group.blockLength(lost) >= MIN_BYTES) {
      map = Schemes.of(coding.tail(), lost).getNow(Optional.empty()).map(Scheme::map).orElse(null);
    }
  }

  boolean isOver() {
    return map == null;
  }

  void end() {
    map = null;
  }

  /** Whether the last window is whole, and agrees with the survivors. */
  boolean isProved() {
    return isProved;
  }

  boolean wasUsed() {
    return wasUsed;
  }

  /**
   * Fills in what it can of the lost block, and returns the units in which a survivor is damaged.
   */
  BitSet fill(Window window) throws InterruptedIOException {
    BitSet bad = new BitSet();
    isProved = false;
    if (map == null || Asker.bytesToGather(window, map) >= plainBytes(window)) {
      return bad;
    }
    Strip strip = window.strip(lost);
    long seed = Screen.seed();
    Map<Replica, Answer> answers =
        asker.gather(window, map, strip.bytes(), OptionalLong.of(seed)).orElse(Map.of());
    answers.forEach(
        (replica, answer) -> {
          window.strip(window.group().indexOf(replica)).setChecksum(answer.checksum());
          bad.or(answer.bad());
        });
    if (answers.isEmpty()
        || Checksums.missing(window).length > 0
        || bad.cardinality() > window.units() / 2) {
      map = null;
      return bad;
    }
    IntStream.range(0, window.units())
        .filter(unit -> !bad.get(unit))
        .forEach(unit -> strip.settle(unit, unit + 1, Strip.State.DECODED));
    wasUsed = true;
    isProved = bad.isEmpty() && Screen.proves(window, lost, seed, answers);
    return bad;
  }

  /** The other data blocks, and a parity block in place of a lost one. */
  private long plainBytes(Window window) {
    int k = window.group().k();
    return IntStream.range(0, k)
        .mapToLong(block -> window.strip(block == lost ? k : block).stored())
        .sum();
  }
}
