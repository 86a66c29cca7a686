package io.hadoopec.internal.care;

import io.hadoopec.internal.group.BlockGroup;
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
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;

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
    for (DatanodeInfo node : others(group)) {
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
   * Places for a block, best first: on nodes that hold no block of the group, in the racks that
   * hold the fewest, and last those that have just deleted one. Nodes are asked only as the stream
   * is consumed.
   */
  Stream<Replica> spares(BlockGroup group, int block, List<Replica> deleted) throws IOException {
    List<DatanodeInfo> nodes = others(group);
    Collections.shuffle(nodes);
    nodes.sort(
        Comparator.<DatanodeInfo>comparingLong(node -> blocksInRack(group, node))
            .thenComparing(
                node -> deleted.stream().anyMatch(replica -> replica.node().equals(node))));
    return nodes.stream()
        .filter(node -> node.isInService() && node.getRemaining() > group.span())
        .filter(
            node ->
                IntStream.range(0, group.n())
                    .allMatch(other -> probe(at(node, group, other)) == Ending.ABSENT))
        .map(node -> at(node, group, block));
  }

  private static long blocksInRack(BlockGroup group, DatanodeInfo node) {
    return group.replicas().stream()
        .filter(replica -> replica.node().getNetworkLocation().equals(node.getNetworkLocation()))
        .count();
  }

  private List<DatanodeInfo> others(BlockGroup group) throws IOException {
    List<DatanodeInfo> nodes =
        new ArrayList<>(List.of(client.datanodeReport(DatanodeReportType.LIVE)));
    group.replicas().forEach(replica -> nodes.remove(replica.node()));
    return nodes;
  }

  /** A group's blocks all have one storage type. */
  private Replica at(DatanodeInfo node, BlockGroup group, int block) {
    StorageType type =
        group.replicas().stream().map(Replica::storageType).findFirst().orElse(StorageType.DEFAULT);
    return tokens.replica(group.block(block), node, type);
  }

  private Ending probe(Replica replica) {
    return BlockRead.read(Transport.of(client), replica, 0, 1, new BlockRead.Sink() {}).ending();
  }
}
