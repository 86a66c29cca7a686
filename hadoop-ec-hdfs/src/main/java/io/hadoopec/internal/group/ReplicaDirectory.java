package io.hadoopec.internal.group;

import io.hadoopec.internal.replica.Replica;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.BlockStoragePolicy;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorage;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorageReport;
import org.jspecify.annotations.Nullable;

/** The seam to the NameNode: what it knows of one file's replicas, and what it can be told. */
public interface ReplicaDirectory {
  /**
   * Why a block is not lost, or may not be.
   *
   * @param node null if it is not known which node has the block
   */
  record Absence(boolean isSure, @Nullable DatanodeInfo node, String cause) {}

  /** The name that the file was found under. */
  String path();

  /** Where a group is now. It throws {@link FileNotFoundException} if the file is gone. */
  BlockGroup locate(BlockGroup group) throws IOException;

  /** For a block that is not listed, or that no node gives. Empty if it counts as lost. */
  Optional<Absence> absence(BlockGroup group, int block) throws IOException;

  /** The unlisted blocks that are sure to be on nodes in maintenance. */
  default Map<Integer, Absence> inMaintenance(BlockGroup group) throws IOException {
    Map<Integer, Absence> away = new HashMap<>();
    for (int block : group.unlisted()) {
      absence(group, block).filter(Absence::isSure).ifPresent(absence -> away.put(block, absence));
    }
    return away;
  }

  /** In a random order. */
  List<DatanodeStorageReport> liveNodes() throws IOException;

  /** The addresses of those that died in service. None for a user who may not ask. */
  List<String> deadNodes() throws IOException;

  BlockStoragePolicy storagePolicy() throws IOException;

  /** Gets what {@link #replicaAt} needs, or throws if this user may not have it. */
  void requireBlockKeys() throws IOException;

  /** A replica that need not be listed or exist, with a token to read, write and patch it. */
  Replica replicaAt(BlockGroup group, int block, DatanodeInfo node, StorageType type)
      throws IOException;

  /** The NameNode then hides this replica, and may delete it. */
  void reportBad(Replica replica) throws IOException;

  /**
   * The NameNode ignores a report of a replica that it does not know, unless it names a disk. Any
   * of the node's disks will do. Never use it twice: the NameNode believes it of a deleted one too.
   */
  void reportForgotten(Replica replica, DatanodeStorage disk) throws IOException;

  /** Has the node report all its blocks now, and not in up to six hours. */
  void askForBlockReport(DatanodeInfo node) throws IOException;
}
