package io.hadoopec.internal.inspect;

import io.hadoopec.internal.group.BlockGroup;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One thing that is wrong with a block group, or that looks as if it were.
 *
 * @param block the block's index in its group, or null if the finding is about no single block
 * @param from where the range starts: in the block, or in the file if there is no block
 * @param to the offset after the range
 * @param awaited for lost bytes that are only out of reach, the nodes to bring back
 */
public record Finding(
    Kind kind,
    int group,
    @Nullable Integer block,
    @Nullable String node,
    long from,
    long to,
    String cause,
    List<String> awaited) {

  /** The names are part of the JSON output. */
  public enum Kind {
    /** Bytes that fail their checksum, or that the DataNode cannot read. */
    BAD_SECTORS,
    /** Parity with good checksums that does not match the data. */
    WRONG_PARITY,
    /** A whole block that no running DataNode gives. */
    MISSING_BLOCK,
    /** A block of a group that reads well, but that the NameNode holds to be corrupt. */
    REPORTED_BAD,
    BAD_SEAL,
    /** Bytes of the file that nothing that is left determines. */
    LOST,
    /** Blocks, checksums and seal disagree, and nothing tells which is right. */
    INCONSISTENT,
    /** A block that was decoded, but could not be written back. */
    NOT_HEALED,
    /** A block on a node in maintenance. This is no damage. */
    MAINTENANCE
  }

  /** A task with an older jar names no nodes. */
  public Finding {
    awaited = Objects.requireNonNullElse(awaited, List.of());
  }

  public Finding(
      Kind kind,
      int group,
      @Nullable Integer block,
      @Nullable String node,
      long from,
      long to,
      String cause) {
    this(kind, group, block, node, from, to, cause, List.of());
  }

  /** About no single block. */
  public static Finding ofGroup(Kind kind, BlockGroup group, @Nullable String cause) {
    return new Finding(
        kind, group.number(), null, null, group.start(), group.end(), String.valueOf(cause));
  }

  /** Joins a range that carries on from this one. */
  @Nullable Finding joined(Finding next) {
    boolean continues =
        kind == next.kind
            && group == next.group
            && Objects.equals(block, next.block)
            && Objects.equals(node, next.node)
            && awaited.equals(next.awaited)
            && next.from >= from
            && next.from <= to;
    return continues
        ? new Finding(kind, group, block, node, from, Math.max(to, next.to), cause, awaited)
        : null;
  }
}
