package io.hadoopec.internal.recovery;

import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.recovery.Strip.State;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a run in place of a node that is only slow. To wait would give the right bytes even if a
 * parity block were wrong under a good checksum. So this takes k + 1 blocks, and they must agree.
 *
 * @param sources all symbols of those blocks
 */
record Hedge(Columns run, BitSet sources) {
  /** Empty if there are not that many blocks besides those that are to be avoided. */
  static Optional<Hedge> of(Columns run, IntPredicate isAvoided) {
    int k = run.window().group().k();
    BitSet lost = blocks(run, run.symbols(State.LOST::equals));
    BitSet paidFor = blocks(run, run.symbols(state -> !state.isUnknown()));
    paidFor.or(blocks(run, run.open()));
    BitSet chosen = new BitSet();
    IntStream.range(0, run.window().group().n())
        .filter(block -> !lost.get(block) && !isAvoided.test(block))
        .boxed()
        .sorted(Comparator.comparing(block -> !paidFor.get(block)))
        .limit(k + 1L)
        .forEach(chosen::set);
    return chosen.cardinality() > k
        ? Optional.of(new Hedge(run, run.code().where(symbol -> chosen.get(run.block(symbol)))))
        : Optional.empty();
  }

  private static BitSet blocks(Columns run, BitSet symbols) {
    BitSet blocks = new BitSet();
    symbols.stream().map(run::block).forEach(blocks::set);
    return blocks;
  }

  BitSet unread() {
    BitSet unread = run.symbols(State.UNREAD::equals);
    unread.and(sources);
    return unread;
  }

  /** Once all sources are read. If they disagree, it returns false and settles nothing. */
  boolean decode() {
    BitSet open = run.open();
    BitSet witness = sources.get(0, sources.length());
    witness.clear(0, sources.length() - run.code().rows());
    BitSet known = (BitSet) sources.clone();
    known.andNot(witness);
    BitSet wanted = (BitSet) open.clone();
    wanted.or(witness);
    BitSet used = (BitSet) known.clone();
    used.or(open);
    @Nullable ByteBuffer[] buffers = run.buffers(used);
    witness.stream().forEach(i -> buffers[i] = ByteBuffer.allocate(run.buffer(i).remaining()));
    try {
      run.code().decode(buffers, known, wanted);
    } catch (UndecodableException e) {
      throw new IllegalStateException("Any k blocks give the rest", e);
    }
    if (!witness.stream().allMatch(symbol -> run.buffer(symbol).equals(buffers[symbol]))) {
      return false;
    }
    run.settle(open, State.DECODED);
    return true;
  }
}
