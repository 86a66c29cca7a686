package io.hadoopec.internal.group;

import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;

/**
 * The k + m blocks that hold one stretch of a striped file, and where they were last seen.
 *
 * @param number counts the file's groups from 0
 * @param start the file offset of the group's first byte
 * @param isCorrupt whether the NameNode has given up on it, and so lists its bad replicas too
 */
public record BlockGroup(
    int number,
    long start,
    ExtendedBlock id,
    ErasureCodingPolicy policy,
    List<Replica> replicas,
    boolean isCorrupt) {

  public static BlockGroup of(int number, LocatedStripedBlock located, ErasureCodingPolicy policy) {
    List<Replica> replicas = new ArrayList<>();
    for (int i = 0; i < located.getLocations().length; i++) {
      replicas.add(
          new Replica(
              block(located.getBlock(), policy, located.getBlockIndices()[i]),
              located.getLocations()[i],
              located.getStorageTypes()[i],
              located.getBlockTokens()[i]));
    }
    return new BlockGroup(
        number,
        located.getStartOffset(),
        located.getBlock(),
        policy,
        List.copyOf(replicas),
        located.isCorrupt());
  }

  private static ExtendedBlock block(ExtendedBlock id, ErasureCodingPolicy policy, int index) {
    return StripedBlockUtil.constructInternalBlock(
        id, policy.getCellSize(), policy.getNumDataUnits(), index);
  }

  public ExtendedBlock block(int index) {
    return block(id, policy, index);
  }

  public int k() {
    return policy.getNumDataUnits();
  }

  public int m() {
    return policy.getNumParityUnits();
  }

  public int n() {
    return k() + m();
  }

  /** The file offset after the group's last byte. */
  public long end() {
    return start + id.getNumBytes();
  }

  /** A data block of length 0 does not exist. Past its end, a block counts as zeros. */
  public long blockLength(int index) {
    return block(index).getNumBytes();
  }

  /** The length of the longest block, which every parity block has. */
  public long span() {
    return blockLength(0);
  }

  /** Where a byte of a data block lies in the file. */
  public long fileOffset(int index, long offsetInBlock) {
    int cell = policy.getCellSize();
    return start + (offsetInBlock / cell * k() + index) * cell + offsetInBlock % cell;
  }

  public boolean has(ExtendedBlock block) {
    long index = block.getBlockId() - id.getBlockId();
    return index >= 0 && index < n() && block.getBlockPoolId().equals(id.getBlockPoolId());
  }

  public int indexOf(Replica replica) {
    return (int) (replica.block().getBlockId() - id.getBlockId());
  }

  public List<Replica> replicasOf(int index) {
    List<Replica> copies = new ArrayList<>(1);
    for (Replica replica : replicas) {
      if (indexOf(replica) == index) {
        copies.add(replica);
      }
    }
    return copies;
  }

  /** The blocks that exist, but are nowhere to be found. */
  public List<Integer> unlisted() {
    return IntStream.range(0, n())
        .filter(index -> blockLength(index) > 0 && replicasOf(index).isEmpty())
        .boxed()
        .toList();
  }

  public BlockGroup plus(List<Replica> more) {
    return new BlockGroup(
        number,
        start,
        id,
        policy,
        Stream.concat(replicas.stream(), more.stream()).toList(),
        isCorrupt);
  }

  /**
   * How many blocks are unlisted, or not given by their nodes. The one of this index counts as one.
   */
  public int missingWithout(int index, ReplicaIo io) throws InterruptedIOException {
    int missing = 0;
    for (int block = 0; block < n(); block++) {
      boolean isThere = blockLength(block) == 0;
      for (Replica replica : block == index ? List.<Replica>of() : replicasOf(block)) {
        isThere = isThere || io.probe(replica) == ReplicaIo.Ending.COMPLETE;
      }
      missing += isThere ? 0 : 1;
    }
    return missing;
  }
}
