package io.hadoopec.internal.operation;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.inspect.FileAccess;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.seal.Seal;
import java.io.IOException;
import java.util.Optional;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;

/** Reads every replica of a seal. A recovery may be given any of them. */
final class SealCheck {

  private SealCheck() {}

  /** What is wrong with the way that the seal is stored. A node that is down is HDFS's business. */
  static Optional<String> problem(
      HdfsCluster cluster, FileAccess access, Seal seal, BlockGroup group) throws IOException {
    String path = cluster.seals().path(seal.key(), group).toUri().getPath();
    HdfsLocatedFileStatus status = cluster.client().getLocatedFileInfo(path, true);
    if (status == null) {
      return Optional.of("it is missing");
    } else if (status.getReplication() <= group.m()) {
      return Optional.of(
          "it has " + status.getReplication() + " replicas, and needs " + (group.m() + 1));
    }
    for (LocatedBlock block : status.getLocatedBlocks().getLocatedBlocks()) {
      // The NameNode has a surplus replica deleted, and lists it until that node's next heartbeat.
      int surplus = block.getLocations().length - (group.m() + 1);
      for (int i = 0; i < block.getLocations().length; i++) {
        Replica replica =
            new Replica(
                block.getBlock(),
                block.getLocations()[i],
                block.getStorageTypes()[i],
                block.getBlockToken());
        access.onBytes().accept(block.getBlockSize());
        Ending ending = access.io().check(replica);
        if (ending == Ending.ABSENT && surplus > 0) {
          surplus--;
        } else if (ending == Ending.BROKE || ending == Ending.ABSENT) {
          return Optional.of("its replica on " + replica.node() + " is damaged");
        }
      }
    }
    return Optional.empty();
  }
}
