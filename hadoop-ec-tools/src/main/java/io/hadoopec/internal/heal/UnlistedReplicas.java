package io.hadoopec.internal.heal;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.inspect.Inspection;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The unlisted replicas of a group, which keep their nodes from being spares.
 *
 * <p>The NameNode hides a bad replica, and keeps it until the group is whole. And it tracks one
 * block of a group on each node, so it forgets a replica when that node reports another deleted.
 */
final class UnlistedReplicas {
  private static final Logger LOG = LoggerFactory.getLogger(UnlistedReplicas.class);

  private final DataNodeProbe nodes;
  private final BlockPlacement placement;
  private final Inspection found;
  private final Set<DatanodeInfo> asked = new HashSet<>();

  UnlistedReplicas(DataNodeProbe nodes, BlockPlacement placement, Inspection found) {
    this.placement = placement;
    this.nodes = nodes;
    this.found = found;
  }

  /** Returns whether a node that has a sound copy of the block, and no other, will report it. */
  boolean recall(BlockGroup listed, int block) throws IOException {
    for (List<Replica> held : nodes.inTheWay(listed, placement.places())) {
      Replica hidden = held.get(0);
      if (held.size() == 1
          && listed.indexOf(hidden) == block
          && nodes.io().check(hidden) != ReplicaIo.Ending.BROKE
          && asked.add(hidden.node())) {
        try {
          nodes.directory().askForBlockReport(hidden.node());
          return true;
        } catch (IOException e) {
          Interrupts.check(e);
          LOG.warn("{} has {} but cannot be asked to report it", hidden.node(), hidden.block(), e);
        }
      }
    }
    return false;
  }

  /** Those that the group can do without, where deleting them frees a node. */
  List<Replica> needless(BlockGroup listed) throws IOException {
    List<List<Replica>> inTheWay = nodes.inTheWay(listed, placement.places());
    if (inTheWay.size() <= listed.unlisted().size()) {
      // The NameNode would delete none, and would no longer rebuild onto a reported one's node.
      return List.of();
    }
    List<Replica> needless = new ArrayList<>();
    for (List<Replica> held : inTheWay) {
      boolean freesNode = true;
      for (Replica hidden : held) {
        freesNode = freesNode && isNeedless(hidden, listed);
      }
      needless.addAll(freesNode ? held : List.of());
    }
    return needless;
  }

  /** Never a block's only copy that can be read, and never its only sound one. */
  private boolean isNeedless(Replica hidden, BlockGroup listed) throws IOException {
    int block = listed.indexOf(hidden);
    List<Replica> copies = listed.replicasOf(block);
    return !copies.stream().allMatch(found::isBad)
        || (!copies.isEmpty()
            && !found.isMissing(block)
            && nodes.io().check(hidden) == ReplicaIo.Ending.BROKE);
  }
}
