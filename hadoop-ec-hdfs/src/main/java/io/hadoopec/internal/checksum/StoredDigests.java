package io.hadoopec.internal.checksum;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.hadoop.BlockChecksums;
import io.hadoopec.internal.hadoop.BlockChecksums.Crcs;
import io.hadoopec.internal.hadoop.BlockChecksums.Digest;
import io.hadoopec.internal.hadoop.Transport;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import io.hadoopec.internal.replica.ReplicaReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.client.impl.DfsClientConf;
import org.apache.hadoop.hdfs.protocol.BlockChecksumOptions;
import org.apache.hadoop.hdfs.protocol.BlockChecksumType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the DataNodes of a group can say of its checksum, from the CRCs that they store. */
final class StoredDigests {
  private static final Logger LOG = LoggerFactory.getLogger(StoredDigests.class);

  private final BlockChecksums nodes;
  private final ReplicaIo io;
  private final DfsClientConf settings;
  private final BlockChecksumOptions options;

  StoredDigests(DFSClient client, BlockChecksums nodes, BlockChecksumOptions options) {
    this.nodes = nodes;
    this.options = options;
    io = Transport.of(client);
    settings = client.getConf();
  }

  /** Asks for the first blocks side by side, each up to its length here. */
  List<Optional<Digest>> ask(BlockGroup group, long[] lengths) throws IOException {
    List<ReplicaReader.Read<Optional<Digest>>> questions = new ArrayList<>();
    for (int block = 0; block < lengths.length; block++) {
      List<Replica> replicas = group.replicasOf(block);
      long length = lengths[block];
      questions.add(() -> askAny(replicas, length));
    }
    List<Optional<Digest>> answers = io.sideBySide(group.id(), questions);
    Interrupts.check();
    return answers;
  }

  private Optional<Digest> askAny(List<Replica> replicas, long length) {
    for (Replica replica : replicas) {
      try {
        Digest digest = nodes.ask(replica, length, options, settings.getChecksumEcSocketTimeout());
        if (length < replica.block().getNumBytes() && length % digest.crcs().chunkBytes() != 0) {
          requireSoundChunk(replica, length);
        }
        return Optional.of(digest);
      } catch (IOException | IllegalArgumentException e) {
        LOG.warn(
            "{} gave no checksum of {}: {}", replica.node(), replica.block(), Errors.message(e));
      }
    }
    return Optional.empty();
  }

  /**
   * For a prefix that ends within a chunk, a node computes a CRC from bytes that it never checks.
   */
  private void requireSoundChunk(Replica replica, long end) throws IOException {
    if (io.check(replica, end - 1, end) != ReplicaIo.Ending.COMPLETE) {
      throw new IOException("The sector at " + end + " is bad");
    }
  }

  /** What the group was written with. Parity comes first, for when the data blocks disagree. */
  Crcs crcsOf(BlockGroup group) throws IOException {
    BlockChecksumOptions md5 = new BlockChecksumOptions(BlockChecksumType.MD5CRC);
    String cause = "The NameNode lists none.";
    for (int block = group.n() - 1; block >= 0; block--) {
      for (Replica replica : group.replicasOf(block)) {
        try {
          return nodes.ask(replica, 0, md5, settings.getSocketTimeout()).crcs();
        } catch (IOException | IllegalArgumentException e) {
          Interrupts.check(e);
          cause = Errors.message(e);
        }
      }
    }
    throw new IOException("No DataNode of " + group.id() + " answers. " + cause);
  }
}
