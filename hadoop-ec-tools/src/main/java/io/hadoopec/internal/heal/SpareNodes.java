package io.hadoopec.internal.heal;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.ReplicaDirectory.Absence;
import io.hadoopec.internal.heal.BlockPlacement.Place;
import io.hadoopec.internal.replica.Replica;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.jspecify.annotations.Nullable;

/** Chooses the nodes for the healed blocks of one group. */
final class SpareNodes {
  private final DataNodeProbe nodes;
  private final BlockPlacement placement;
  private final Heartbeats heartbeats;
  private final Map<Integer, Absence> away;
  private final List<Replica> replaced;
  private final Set<DatanodeInfo> failed = new HashSet<>();
  private final Set<DatanodeInfo> failedReturns = new HashSet<>();

  /**
   * Those passed over for a replica that the NameNode hides, and deletes once the group is whole.
   */
  private final Set<DatanodeInfo> withHiddenReplica = new HashSet<>();

  /** {@code replaced} is the healer's growing list of the replicas that are to be deleted. */
  SpareNodes(
      DataNodeProbe nodes,
      BlockPlacement placement,
      Heartbeats heartbeats,
      Map<Integer, Absence> away,
      List<Replica> replaced) {
    this.nodes = nodes;
    this.placement = placement;
    this.heartbeats = heartbeats;
    this.away = away;
    this.replaced = replaced;
  }

  /** That node comes last from now on. */
  void noteFailure(DatanodeInfo node) {
    failed.add(node);
  }

  /** For a freed node that did not take a block back. */
  void noteFailedReturn(DatanodeInfo node) {
    failedReturns.add(node);
  }

  /**
   * Gives those nodes another chance, and returns whether there are any. HDFS may have sent its own
   * rebuild, or an old order to delete, to the same node.
   */
  boolean forgiveFreed() {
    failed.removeAll(failedReturns);
    withHiddenReplica.addAll(failedReturns);
    return !failedReturns.isEmpty();
  }

  /** The best of the places that are free now. */
  @Nullable Replica best(BlockGroup listed, int block) throws IOException {
    List<Place> places = placement.places();
    places.sort(
        Comparator.<Place, Boolean>comparing(place -> failed.contains(place.node()))
            .thenComparing(ranking(listed, block))
            .thenComparing(this::wasFreed));
    for (Place place : places) {
      if (nodes.isFree(place.node(), listed) && (!wasFreed(place) || staysFree(place, listed))) {
        return nodes.at(place, listed, block);
      } else if (nodes.hasHiddenReplica(place.node(), listed)) {
        withHiddenReplica.add(place.node());
      }
    }
    return null;
  }

  /** The places that healing frees and that beat the one that a block has got, the best first. */
  List<Place> betterThan(Replica healed, BlockGroup listed) throws IOException {
    Comparator<Place> ranking = ranking(listed, listed.indexOf(healed));
    Place now = new Place(healed.node(), healed.storageType());
    return placement.places().stream()
        .filter(place -> wasFreed(place) && !failed.contains(place.node()))
        .filter(
            place -> listed.replicas().stream().noneMatch(any -> any.node().equals(place.node())))
        .filter(place -> ranking.compare(place, now) < 0)
        .sorted(ranking)
        .toList();
  }

  /**
   * For a node that has deleted a replica, which it reports with its next heartbeat. The NameNode
   * then forgets whichever block of the group that node has, so the new one must come after. HDFS
   * may take the node meanwhile.
   */
  boolean staysFree(Place freed, BlockGroup listed) throws IOException {
    heartbeats.awaitNext();
    return nodes.isFree(freed.node(), listed);
  }

  private boolean wasFreed(Place place) {
    return withHiddenReplica.contains(place.node())
        || replaced.stream().anyMatch(old -> old.node().equals(place.node()));
  }

  /** As for the NameNode, a bad replica of this block does not count, nor one that is leaving. */
  private Comparator<Place> ranking(BlockGroup listed, int block) {
    Stream<DatanodeInfo> inMaintenance =
        away.values().stream().flatMap(absence -> Stream.ofNullable(absence.node()));
    Stream<DatanodeInfo> staying =
        listed.replicas().stream()
            .filter(replica -> listed.indexOf(replica) != block)
            .filter(replica -> !away.containsKey(listed.indexOf(replica)))
            .filter(replica -> replaced.stream().noneMatch(replica::isSameAs))
            .map(Replica::node)
            .filter(node -> !node.isDecommissionInProgress() && !node.isDecommissioned());
    return placement.ranking(Stream.concat(inMaintenance, staying).toList());
  }
}
