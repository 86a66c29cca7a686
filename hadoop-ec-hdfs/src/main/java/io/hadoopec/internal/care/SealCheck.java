package io.hadoopec.internal.care;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.hadoop.BadChunk;
import io.hadoopec.internal.hadoop.BlockRead;
import io.hadoopec.internal.hadoop.BlockRead.Ending;
import io.hadoopec.internal.hadoop.Replica;
import io.hadoopec.internal.seal.Seal;
import java.io.IOException;
import java.util.Optional;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;

/** Reads every replica of a seal. A recovery may be given any of them. */
final class SealCheck implements BlockRead.Sink {
  private boolean hasBadChunk;

  private SealCheck() {}

  /** What is wrong with the way that the seal is stored. A node that is down is HDFS's business. */
  static Optional<String> problem(Site site, Seal seal, BlockGroup group) throws IOException {
    String path = site.seals().path(seal.key(), group).toUri().getPath();
    HdfsLocatedFileStatus status = site.client().getLocatedFileInfo(path, true);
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
        SealCheck check = new SealCheck();
        site.onBytes().accept(block.getBlockSize());
        Ending ending =
            BlockRead.read(site.transport(), replica, 0, block.getBlockSize(), check).ending();
        if (ending == Ending.ABSENT && surplus > 0) {
          surplus--;
        } else if (check.hasBadChunk || ending == Ending.BROKE || ending == Ending.ABSENT) {
          return Optional.of("its replica on " + replica.node() + " is damaged");
        }
      }
    }
    return Optional.empty();
  }

  @Override
  public void bad(BadChunk chunk) {
    hasBadChunk = true;
  }
}
