package io.hadoopec.internal.convert;

import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.jspecify.annotations.Nullable;

/**
 * What files take of the disks and of the NameNode.
 *
 * @param blocks a block group counts as one, as it does to the NameNode
 * @param replicas the block files on all DataNodes
 */
public record Footprint(long rawBytes, long blocks, long replicas) {
  static final Footprint NONE = new Footprint(0, 0, 0);

  /** As far as a listing tells: it does not show a short group that an append has left. */
  static Footprint of(HdfsFileStatus file) {
    return of(
        file.getErasureCodingPolicy(), file.getReplication(), file.getBlockSize(), file.getLen());
  }

  static Footprint of(HdfsFileStatus file, LocatedBlocks blocks) {
    return blocks.getLocatedBlocks().stream()
        .map(
            block ->
                ofBlock(file.getErasureCodingPolicy(), file.getReplication(), block.getBlockSize()))
        .reduce(NONE, Footprint::plus);
  }

  /** Of a file that is written in one go. */
  static Footprint of(
      @Nullable ErasureCodingPolicy policy, int replication, long blockSize, long length) {
    long full = Math.max(1, blockSize) * (policy == null ? 1 : policy.getNumDataUnits());
    return ofBlock(policy, replication, full)
        .times(length / full)
        .plus(ofBlock(policy, replication, length % full));
  }

  /** Each parity block is as long as the first data block. */
  private static Footprint ofBlock(
      @Nullable ErasureCodingPolicy policy, int replication, long length) {
    if (length == 0) {
      return NONE;
    } else if (policy == null) {
      return new Footprint(replication * length, 1, replication);
    }
    long cell = policy.getCellSize();
    int k = policy.getNumDataUnits();
    int m = policy.getNumParityUnits();
    long first = length / (k * cell) * cell + Math.min(cell, length % (k * cell));
    return new Footprint(length + m * first, 1, Math.min(k, (length + cell - 1) / cell) + m);
  }

  Footprint plus(Footprint other) {
    return new Footprint(
        rawBytes + other.rawBytes, blocks + other.blocks, replicas + other.replicas);
  }

  private Footprint times(long count) {
    return new Footprint(count * rawBytes, count * blocks, count * replicas);
  }
}
