package io.hadoopec.internal.entangle.lattice;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * The sets of a group's files whose loss loses something.
 *
 * @param files how many the group has, numbered lane by lane
 * @param least the smallest such sets, with bit j for file j. Every other one contains one of them.
 */
public record FatalLosses(int lanes, int files, List<Integer> least) {
  private static final Map<Layout, FatalLosses> KNOWN = new ConcurrentHashMap<>();

  /** For files of which any one is enough. */
  public static FatalLosses ofCopies(int lanes, int files) {
    return new FatalLosses(lanes, files, List.of((1 << files) - 1));
  }

  /** For packs. A loss counts as fatal if it is so for a section of any length. */
  public static FatalLosses of(Layout layout) {
    return layout.ways() == 1
        ? ofCopies(layout.packs(), layout.packs())
        : KNOWN.computeIfAbsent(layout, FatalLosses::enumerate);
  }

  /** What survives a loss survives every part of it, so each length tries the largest first. */
  private static FatalLosses enumerate(Layout layout) {
    int files = layout.packs();
    BitSet fatal = new BitSet();
    int[] largest = {(1 << files) - 1};
    for (int size = 1; size <= layout.span(); size++) {
      Peeling peeling = new Peeling(layout, new Section(layout.lattice(), size));
      if (peeling.fatal(largest).length > 0) {
        IntStream.of(peeling.fatal(survived(fatal, files).toArray())).forEach(fatal::set);
        largest =
            survived(fatal, files)
                .filter(loss -> bits(~loss, files).allMatch(bit -> fatal.get(loss | bit)))
                .toArray();
      }
    }
    return new FatalLosses(
        layout.lattice().lanes(),
        files,
        fatal.stream()
            .filter(loss -> bits(loss, files).noneMatch(bit -> fatal.get(loss ^ bit)))
            .boxed()
            .toList());
  }

  private static IntStream survived(BitSet fatal, int files) {
    return IntStream.range(0, 1 << files).filter(loss -> !fatal.get(loss));
  }

  private static IntStream bits(int set, int files) {
    return IntStream.range(0, files).map(file -> 1 << file).filter(bit -> (set & bit) != 0);
  }

  /** The loss of any so many files loses nothing. */
  public int tolerated() {
    return least.stream().mapToInt(Integer::bitCount).min().orElseThrow() - 1;
  }
}
