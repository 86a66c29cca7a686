package io.hadoopec.internal.replica;

import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.security.token.Token;

/** One block on one DataNode, with what it takes to reach it. */
public record Replica(
    ExtendedBlock block,
    DatanodeInfo node,
    StorageType storageType,
    Token<BlockTokenIdentifier> token) {

  /** Whether it is the same block on the same node, whatever the token. */
  public boolean isSameAs(Replica other) {
    return block.equals(other.block) && node.equals(other.node);
  }
}
