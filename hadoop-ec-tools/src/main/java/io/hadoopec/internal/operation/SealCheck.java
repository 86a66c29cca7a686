package io.hadoopec.internal.operation;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.inspect.FileAccess;
import io.hadoopec.internal.map.Fingerprint;
import io.hadoopec.internal.replica.Query;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaService;
import io.hadoopec.internal.seal.Seal;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Optional;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;

/** Checks every replica of a seal. A recovery may be given any of them. */
final class SealCheck {

  private static final int MIN_BYTES = 8 << 10;
  private static final int STEP = 4 << 20;

  private SealCheck() {}

  /** What is wrong with the way that the seal is stored. A node that is down is HDFS's business. */
  static Optional<String> problem(
      HdfsCluster cluster, FileAccess access, Seal seal, BlockGroup group, boolean isFull)
      throws IOException {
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
        Ending ending =
            !isFull && passesOnItsNode(access.io(), replica)
                ? Ending.COMPLETE
                : access.io().check(replica);
        if (ending == Ending.ABSENT && surplus > 0) {
          surplus--;
        } else if (ending == Ending.BROKE || ending == Ending.ABSENT) {
          return Optional.of("its replica on " + replica.node() + " is damaged");
        }
      }
    }
    return Optional.empty();
  }

  /** A node verifies the checksums of all that it takes a fingerprint of. */
  private static boolean passesOnItsNode(ReplicaIo io, Replica replica)
      throws InterruptedIOException {
    long length = replica.block().getNumBytes();
    ReplicaService service = length < MIN_BYTES ? null : io.serviceOf(replica).orElse(null);
    try {
      for (long from = 0; service != null && from < length; from += STEP) {
        Fingerprint any =
            new Fingerprint(0, new CellLayout(0), STEP, (int) Math.min(STEP, length - from));
        if (!service.ask(replica, new Query(from, any)).bad().isEmpty()) {
          return false;
        }
      }
      return service != null;
    } catch (IOException e) {
      Interrupts.check(e);
      return false;
    }
  }
}
