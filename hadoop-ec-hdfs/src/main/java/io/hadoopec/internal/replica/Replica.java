package io.hadoopec.internal.replica;

import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.security.token.Token;

/**
 * One block on one DataNode, with what it takes to reach it.
 *
 * @param isRetired whether the node has deleted it, and has kept its files because it was damaged
 */
public record Replica(
    ExtendedBlock block,
    DatanodeInfo node,
    StorageType storageType,
    Token<BlockTokenIdentifier> token,
    boolean isRetired) {
  public Replica(
      ExtendedBlock block,
      DatanodeInfo node,
      StorageType storageType,
      Token<BlockTokenIdentifier> token) {
    this(block, node, storageType, token, false);
  }

  /** Names a replica, whatever its token. */
  public record Key(ExtendedBlock block, DatanodeInfo node) {}

  public Key key() {
    return new Key(block, node);
  }

  /** Whether it is the same block on the same node, whatever the token. */
  public boolean isSameAs(Replica other) {
    return block.equals(other.block) && node.equals(other.node) && isRetired == other.isRetired;
  }

  public Replica retired() {
    return new Replica(block, node, storageType, token, true);
  }
}
