package io.hadoopec.internal.care;

import static java.util.stream.Collectors.toCollection;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.hadoop.BadChunk;
import io.hadoopec.internal.hadoop.BlockRead;
import io.hadoopec.internal.hadoop.BlockRead.Ending;
import io.hadoopec.internal.hadoop.BlockTokens;
import io.hadoopec.internal.hadoop.Replica;
import io.hadoopec.internal.hadoop.Transport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorageReport;

/** Asks the DataNodes themselves what they hold, because the NameNode hides what is bad. */
final class Nodes {
  private final DFSClient client;
  private final BlockTokens tokens;

  Nodes(Site site, BlockGroup group) throws IOException {
    client = site.client();
    tokens = new BlockTokens(site.fs(), group.replicas().stream().findFirst().orElse(null));
  }

  /** The replicas of the group's unlisted blocks, wherever they are. */
  List<Replica> hiddenReplicas(BlockGroup group) throws IOException {
    List<Replica> found = new ArrayList<>();
    for (DatanodeInfo node : others(group, report -> true)) {
      for (int block : group.unlisted()) {
        Replica replica = at(node, group, block);
        Ending ending = probe(replica);
        if (ending == Ending.UNREACHABLE) {
          break;
        } else if (ending != Ending.ABSENT) {
          found.add(replica);
        }
      }
    }
    return found;
  }

  /**
   * Places for a block, on nodes that hold no block of the group. They are sorted by: has not
   * failed, fewest blocks in its rack, has not just deleted one. Nodes are asked only as the stream
   * is consumed.
   */
  Stream<Replica> spares(
      BlockGroup group, int block, List<Replica> deleted, Set<DatanodeInfo> failed)
      throws IOException {
    List<DatanodeInfo> nodes = others(group, report -> hasRoom(report, group));
    Collections.shuffle(nodes);
    nodes.sort(
        Comparator.<DatanodeInfo, Boolean>comparing(failed::contains)
            .thenComparingLong(node -> blocksInRack(group, node))
            .thenComparing(
                node -> deleted.stream().anyMatch(replica -> replica.node().equals(node))));
    return nodes.stream().filter(node -> isFree(node, group)).map(node -> at(node, group, block));
  }

  /** A node that does not answer may hold any block. */
  boolean isFree(DatanodeInfo node, BlockGroup group) {
    return IntStream.range(0, group.n())
        .allMatch(block -> probe(at(node, group, block)) == Ending.ABSENT);
  }

  /** For each node that only unlisted replicas keep from being a spare, those replicas. */
  List<List<Replica>> inTheWay(BlockGroup group) throws IOException {
    return others(group, report -> hasRoom(report, group)).stream()
        .map(node -> heldBy(node, group))
        .filter(held -> !held.isEmpty())
        .toList();
  }

  /** Empty if the node does not answer. */
  private List<Replica> heldBy(DatanodeInfo node, BlockGroup group) {
    List<Replica> held = new ArrayList<>();
    for (int block = 0; block < group.n(); block++) {
      Replica replica = at(node, group, block);
      Ending ending = probe(replica);
      if (ending == Ending.UNREACHABLE) {
        return List.of();
      } else if (ending != Ending.ABSENT) {
        held.add(replica);
      }
    }
    return held;
  }

  /** Has the NameNode delete a replica. One that is still being written fails the probe. */
  void discard(Replica replica) throws IOException {
    for (DatanodeStorageReport node : client.getDatanodeStorageReport(DatanodeReportType.LIVE)) {
      if (node.getDatanodeInfo().equals(replica.node()) && probe(replica) == Ending.COMPLETE) {
        replica.reportForgotten(client, node.getStorageReports()[0].getStorage());
      }
    }
  }

  /** Reads all of it. */
  boolean isDamaged(Replica replica) {
    AtomicBoolean hasBadChunk = new AtomicBoolean();
    BlockRead.Sink sink =
        new BlockRead.Sink() {
          @Override
          public void bad(BadChunk chunk) {
            hasBadChunk.set(true);
          }
        };
    long length = replica.block().getNumBytes();
    Ending ending = BlockRead.read(Transport.of(client), replica, 0, length, sink).ending();
    return ending == Ending.BROKE || hasBadChunk.get();
  }

  private static long blocksInRack(BlockGroup group, DatanodeInfo node) {
    return group.replicas().stream()
        .filter(replica -> replica.node().getNetworkLocation().equals(node.getNetworkLocation()))
        .count();
  }

  private static boolean hasRoom(DatanodeStorageReport node, BlockGroup group) {
    return node.getDatanodeInfo().isInService()
        && Stream.of(node.getStorageReports())
            .anyMatch(
                disk ->
                    !disk.isFailed()
                        && disk.getStorage().getStorageType() == storageType(group)
                        && disk.getRemaining() > group.span());
  }

  private List<DatanodeInfo> others(BlockGroup group, Predicate<DatanodeStorageReport> chosen)
      throws IOException {
    List<DatanodeInfo> nodes =
        Stream.of(client.getDatanodeStorageReport(DatanodeReportType.LIVE))
            .filter(chosen)
            .map(DatanodeStorageReport::getDatanodeInfo)
            .collect(toCollection(ArrayList::new));
    group.replicas().forEach(replica -> nodes.remove(replica.node()));
    return nodes;
  }

  /** A group's blocks all have one storage type. */
  private static StorageType storageType(BlockGroup group) {
    return group.replicas().stream()
        .map(Replica::storageType)
        .findFirst()
        .orElse(StorageType.DEFAULT);
  }

  private Replica at(DatanodeInfo node, BlockGroup group, int block) {
    return tokens.replica(group.block(block), node, storageType(group));
  }

  private Ending probe(Replica replica) {
    return BlockRead.read(Transport.of(client), replica, 0, 1, new BlockRead.Sink() {}).ending();
  }
}
