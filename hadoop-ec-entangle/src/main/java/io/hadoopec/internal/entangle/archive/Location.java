package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Node;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.net.NetworkTopology;
import org.jspecify.annotations.Nullable;

/**
 * Where the NameNode has a file.
 *
 * @param nodes all that have any of it
 * @param home one that has all of it, if there is one. Any other replica is a passing extra.
 * @param isCondemned whether HDFS has given it up as corrupt
 */
record Location(List<Node> nodes, @Nullable Node home, boolean isCondemned) {
  static final Location NOWHERE = new Location(List.of(), null, false);

  static Location of(DistributedFileSystem fs, Path file) throws IOException {
    try {
      return of(fs.getClient().getLocatedBlocks(file.toUri().getPath(), 0, Long.MAX_VALUE));
    } catch (FileNotFoundException gone) {
      return NOWHERE;
    }
  }

  static Location of(@Nullable LocatedBlocks located) {
    if (located == null) {
      return NOWHERE;
    }
    List<LocatedBlock> blocks =
        Stream.concat(
                located.getLocatedBlocks().stream(),
                Stream.ofNullable(located.getLastLocatedBlock()))
            .toList();
    List<Node> nodes =
        blocks.stream()
            .flatMap(block -> Stream.of(block.getLocations()))
            .sorted(
                Comparator.comparing((DatanodeInfo node) -> !node.isInService())
                    .thenComparing(node -> node.getXferAddr()))
            .map(Location::node)
            .distinct()
            .toList();
    return new Location(
        nodes,
        nodes.stream()
            .filter(node -> blocks.stream().allMatch(block -> has(node, block)))
            .findFirst()
            .orElse(null),
        blocks.stream().anyMatch(LocatedBlock::isCorrupt));
  }

  private static boolean has(Node node, LocatedBlock block) {
    return Stream.of(block.getLocations()).map(Location::node).anyMatch(node::equals);
  }

  static Node node(DatanodeInfo node) {
    return new Node(
        node.getXferAddr(),
        Objects.requireNonNullElse(node.getNetworkLocation(), NetworkTopology.DEFAULT_RACK));
  }
}
