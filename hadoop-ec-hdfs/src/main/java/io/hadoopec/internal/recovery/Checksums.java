package io.hadoopec.internal.recovery;

import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.hadoop.util.DataChecksum;

/** What the replicas that filled a window have said of their checksums. */
public final class Checksums {
  private Checksums() {}

  /** The blocks' kind of checksum, taken from an undamaged block if one has answered. */
  public static Optional<DataChecksum> kind(Window window) {
    return window.strips().stream()
        .filter(strip -> strip.checksum() != null)
        .max(
            Comparator.comparing(Strip::hasChecksums)
                .thenComparing(strip -> strip.faults().isEmpty()))
        .map(Strip::checksum);
  }

  /** A DataNode that has lost a block's checksums serves the block as if it needed none. */
  public static int[] missing(Window window) {
    return window.strips().stream().noneMatch(Strip::hasChecksums)
        ? new int[0]
        : IntStream.range(0, window.group().n())
            .filter(
                block ->
                    window.strip(block).checksum() != null && !window.strip(block).hasChecksums())
            .toArray();
  }
}
