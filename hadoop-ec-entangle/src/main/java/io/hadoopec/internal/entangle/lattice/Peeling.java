package io.hadoopec.internal.entangle.lattice;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Says which losses of packs leave a section past repair, as {@link Rounds} would, but for 64
 * losses at once: each block has a word, with a bit for each loss after which it is known.
 *
 * <p>An equation joins a data block, the parity that leaves it in one lane, and the one before.
 * Blocks and equations are numbered {@code i * lanes + lane}, and block 0 is the zeros from which a
 * strand starts.
 */
final class Peeling {
  private final Layout layout;
  private final Section section;
  private final int lanes;
  private final int[] previous;
  private final int[] next;
  private final long[] known;
  private final boolean[] isQueued;
  private final int[] queue;
  private int queued;

  /** The last equation that has been looked at. Later ones will be in their turn. */
  private int reached;

  Peeling(Layout layout, Section section) {
    this.layout = layout;
    this.section = section;
    lanes = layout.lattice().lanes();
    int count = (section.size() + 1) * lanes;
    previous = new int[count];
    next = new int[count];
    known = new long[count];
    isQueued = new boolean[count];
    queue = new int[count];
    for (int i = 1; i <= section.size(); i++) {
      for (int lane = 1; lane < lanes; lane++) {
        int before = layout.lattice().previous(lane, i);
        if (before > 0) {
          previous[i * lanes + lane] = before * lanes + lane;
          next[before * lanes + lane] = i * lanes + lane;
        }
      }
    }
  }

  /** Those of the losses that lose data. A loss has bit j for pack j. */
  int[] fatal(int[] losses) {
    IntStream.Builder fatal = IntStream.builder();
    for (int from = 0; from < losses.length; from += Long.SIZE) {
      int[] some = Arrays.copyOfRange(losses, from, Math.min(losses.length, from + Long.SIZE));
      long survived = survived(some);
      for (int bit = 0; bit < some.length; bit++) {
        if (((survived >>> bit) & 1) == 0) {
          fatal.add(some[bit]);
        }
      }
    }
    return fatal.build().toArray();
  }

  private long survived(int[] losses) {
    start(losses);
    for (reached = lanes; reached < known.length; reached++) {
      enqueue(reached);
      while (queued > 0) {
        solve(queue[--queued]);
      }
    }
    long survived = -1;
    for (int data = lanes; data < known.length; data += lanes) {
      survived &= known[data];
    }
    return survived;
  }

  private void start(int[] losses) {
    long[] stands = new long[layout.packs()];
    for (int pack = 0; pack < stands.length; pack++) {
      for (int bit = 0; bit < losses.length; bit++) {
        stands[pack] |= ((~losses[bit] >>> pack) & 1L) << bit;
      }
    }
    known[0] = -1;
    for (int lane = 0; lane < lanes; lane++) {
      for (int i = 1; i <= section.size(); i++) {
        known[i * lanes + lane] = stands[layout.pack(lane, i)];
      }
      for (int i = section.size() + 1; i <= section.length(lane); i++) {
        Block cap = new Block(lane, i);
        known[section.origin(cap) * lanes + lane] |= stands[layout.pack(section, cap)];
      }
    }
  }

  private void solve(int equation) {
    int data = equation - equation % lanes;
    int before = previous[equation];
    long anyTwo =
        (known[data] & (known[equation] | known[before])) | (known[equation] & known[before]);
    if (learn(data, anyTwo)) {
      for (int lane = 1; lane < lanes; lane++) {
        enqueue(data + lane);
      }
    }
    if (learn(equation, anyTwo)) {
      enqueue(next[equation]);
    }
    if (learn(before, anyTwo)) {
      enqueue(before);
    }
    isQueued[equation] = false;
  }

  private boolean learn(int block, long losses) {
    boolean isNews = (losses & ~known[block]) != 0;
    known[block] |= losses;
    return isNews;
  }

  private void enqueue(int equation) {
    if (equation <= reached && equation % lanes != Lattice.DATA && !isQueued[equation]) {
      isQueued[equation] = true;
      queue[queued++] = equation;
    }
  }
}
