package io.hadoopec.internal.heal;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.ReplicaDirectory.Absence;
import io.hadoopec.internal.replica.Replica;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.net.NetworkTopology;

/** What the loss of a rack would cost a block group. Blocks in maintenance are in their racks. */
public final class Racks {
  private Racks() {}

  /** False on a cluster that has no topology. */
  public static boolean areKnown(List<BlockGroup> groups) {
    return groups.stream()
        .flatMap(group -> group.replicas().stream())
        .anyMatch(
            replica -> !NetworkTopology.DEFAULT_RACK.equals(replica.node().getNetworkLocation()));
  }

  /** Blocks that are missing count as lost. */
  public static boolean survivesLossOfOne(BlockGroup group, Map<Integer, Absence> away) {
    long missing = group.unlisted().stream().filter(block -> !away.containsKey(block)).count();
    return !group.isCorrupt() && missing + mostInOne(group, away) <= group.m();
  }

  /** The most blocks that one rack alone has. */
  static int mostInOne(BlockGroup group, Map<Integer, Absence> away) {
    Map<String, Integer> onlyIn = new HashMap<>();
    for (int block = 0; block < group.n(); block++) {
      Absence absence = away.get(block);
      Set<String> racks =
          Stream.concat(
                  group.replicasOf(block).stream().map(Replica::node),
                  Stream.ofNullable(absence == null ? null : absence.node()))
              .map(DatanodeInfo::getNetworkLocation)
              .collect(Collectors.toSet());
      if (racks.size() == 1) {
        onlyIn.merge(racks.iterator().next(), 1, Integer::sum);
      }
    }
    return onlyIn.values().stream().reduce(0, Math::max);
  }
}
