package io.hadoopec.internal.operation;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.ReplicaDirectory;
import io.hadoopec.internal.group.ReplicaDirectory.Absence;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.BlockTokens;
import io.hadoopec.internal.hadoop.Transport;
import io.hadoopec.internal.replica.Replica;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.BlockStoragePolicy;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorage;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorageReport;
import org.jspecify.annotations.Nullable;

/** One file's replicas, as a real NameNode has them. Most of it needs the superuser. */
final class NameNodeDirectory implements ReplicaDirectory {
  private static final Duration SHELF_LIFE = Duration.ofMinutes(1);

  private final DistributedFileSystem fs;
  private final Maintenance maintenance;
  private StripedFile file;
  private long loadedAt = System.nanoTime();
  private @Nullable BlockTokens tokens;

  NameNodeDirectory(DistributedFileSystem fs, Maintenance maintenance, StripedFile file) {
    this.fs = fs;
    this.maintenance = maintenance;
    this.file = file;
  }

  @Override
  public String path() {
    return file.path();
  }

  @Override
  public BlockGroup locate(BlockGroup group) throws IOException {
    return file.relocate(fs.getClient(), group);
  }

  @Override
  public Optional<Absence> absence(BlockGroup group, int block) throws IOException {
    return maintenance.of(file, group, block);
  }

  @Override
  public List<DatanodeStorageReport> liveNodes() throws IOException {
    List<DatanodeStorageReport> nodes =
        Arrays.asList(fs.getClient().getDatanodeStorageReport(DatanodeReportType.LIVE));
    Collections.shuffle(nodes);
    return nodes;
  }

  @Override
  public List<String> deadNodes() throws IOException {
    return HdfsCluster.deadNodes(fs);
  }

  @Override
  public BlockStoragePolicy storagePolicy() throws IOException {
    return fs.getClient().getStoragePolicy(file.address());
  }

  @Override
  public void requireBlockKeys() throws IOException {
    if (tokens == null) {
      Stream<Replica> listed = file.groups().stream().flatMap(any -> any.replicas().stream());
      tokens = new BlockTokens(fs, listed.findFirst().orElse(null));
    }
  }

  @Override
  public Replica replicaAt(BlockGroup group, int block, DatanodeInfo node, StorageType type)
      throws IOException {
    requireBlockKeys();
    return requireNonNull(tokens).replica(group.block(block), node, type);
  }

  @Override
  public void reportBad(Replica replica) throws IOException {
    report(new LocatedBlock(replica.block(), new DatanodeInfo[] {replica.node()}));
  }

  @Override
  public void reportForgotten(Replica replica, DatanodeStorage disk) throws IOException {
    String[] ids = {disk.getStorageID()};
    StorageType[] types = {disk.getStorageType()};
    report(new LocatedBlock(replica.block(), new DatanodeInfo[] {replica.node()}, ids, types));
  }

  private void report(LocatedBlock bad) throws IOException {
    fs.getClient().getNamenode().reportBadBlocks(new LocatedBlock[] {bad});
  }

  @Override
  public void askForBlockReport(DatanodeInfo node) throws IOException {
    Transport.of(fs.getClient()).askForBlockReport(node, fs.getConf());
  }

  /** Keeps the locations and tokens fresh on the long way through a large file. */
  BlockGroup recent(BlockGroup group) throws IOException {
    if (System.nanoTime() - loadedAt > SHELF_LIFE.toNanos()) {
      file = file.reload(fs.getClient());
      loadedAt = System.nanoTime();
    }
    return file.find(group).orElse(group);
  }
}
