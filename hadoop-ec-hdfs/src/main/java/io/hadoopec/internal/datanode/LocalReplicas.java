package io.hadoopec.internal.datanode;

import io.hadoopec.internal.hadoop.NameNodeLinks;
import io.hadoopec.internal.replica.Answer;
import io.hadoopec.internal.replica.Query;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.OpenOption;
import java.nio.file.StandardOpenOption;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.common.HdfsServerConstants;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.FinalizedReplica;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsDatasetSpi;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeReference;
import org.jspecify.annotations.Nullable;

/** The service's operations on a DataNode's own disks. Callers have been admitted. */
final class LocalReplicas {
  private final DataNode node;
  private final RetiredReplicas retired;
  private final NameNodeLinks nameNodes;
  private final LongConsumer onBytes;

  /** {@code onBytes} hears of each read of a disk, and may hold it back. */
  LocalReplicas(
      DataNode node, RetiredReplicas retired, NameNodeLinks nameNodes, LongConsumer onBytes) {
    this.node = node;
    this.retired = retired;
    this.nameNodes = nameNodes;
    this.onBytes = onBytes;
  }

  /** Null unless the node has this version of the block, finished and on a disk of its own. */
  @SuppressWarnings("deprecation") // No other public method gives a replica's files.
  static @Nullable FinalizedReplica find(DataNode node, ExtendedBlock block) {
    FsDatasetSpi<?> disks = node.getFSDataset();
    return disks != null
            && disks.getReplica(block.getBlockPoolId(), block.getBlockId())
                instanceof FinalizedReplica replica
            && replica.getGenerationStamp() == block.getGenerationStamp()
        ? replica
        : null;
  }

  private FinalizedReplica require(ExtendedBlock block) throws FileNotFoundException {
    FinalizedReplica replica = find(node, block);
    if (replica == null || replica.getNumBytes() != block.getNumBytes()) {
      throw new FileNotFoundException("This node has no finished " + block + " of that length");
    }
    return replica;
  }

  private static ReplicaFiles open(FinalizedReplica replica, OpenOption... options)
      throws IOException {
    ReplicaFiles files =
        ReplicaFiles.open(
            replica.getBlockFile().toPath(),
            replica.getMetaFile().toPath(),
            replica.getNumBytes(),
            options);
    files.setLastSum(replica.getLastPartialChunkChecksum());
    return files;
  }

  Answer ask(ExtendedBlock block, boolean isRetired, Query query) throws IOException {
    try (ReplicaFiles files = isRetired ? retired.open(block) : open(require(block))) {
      return query.answer(
          (from, to, sink) -> files.read(from, to, sink, onBytes), block.getNumBytes());
    }
  }

  /** As {@link ReplicaFiles#damage}, for a replica whose files may not open. */
  Optional<BitSet> damage(ExtendedBlock block) throws IOException {
    FinalizedReplica replica = require(block);
    try (ReplicaFiles files = open(replica)) {
      return files.damage(onBytes);
    } catch (IOException e) {
      // It may have been deleted just now.
      require(block);
      return Optional.of(new BitSet());
    }
  }

  /** One at a time, because two patches may share a chunk. */
  synchronized void patch(ExtendedBlock block, long offset, ByteBuffer bytes) throws IOException {
    FinalizedReplica replica = require(block);
    FsVolumeReference disk = replica.getVolume().obtainReference();
    try (ReplicaFiles files = open(replica, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
      retired.noteHealed(block);
      files.patch(offset, bytes);
      replica.setLastPartialChunkChecksum(files.lastSum());
    } finally {
      disk.close();
    }
  }

  void reinstate(ExtendedBlock block) throws IOException {
    FinalizedReplica replica = require(block);
    long first = block.getBlockId() & -HdfsServerConstants.MAX_BLOCKS_IN_GROUP;
    for (long id = first; id < first + HdfsServerConstants.MAX_BLOCKS_IN_GROUP; id++) {
      ExtendedBlock other =
          new ExtendedBlock(block.getBlockPoolId(), id, 0, block.getGenerationStamp());
      if (id != block.getBlockId() && find(node, other) != null) {
        throw new IOException("This node also has " + other + ", which the NameNode would forget");
      }
    }
    nameNodes.reportAnew(block, node.getFSDataset().getStorage(replica.getStorageUuid()));
  }

  void keep(ExtendedBlock block) throws IOException {
    require(block);
    retired.noteHealed(block);
  }

  void retire(ExtendedBlock block) throws IOException {
    require(block);
    retired.beforeDeletion(block);
    node.getFSDataset().invalidate(block.getBlockPoolId(), new Block[] {block.getLocalBlock()});
  }
}
