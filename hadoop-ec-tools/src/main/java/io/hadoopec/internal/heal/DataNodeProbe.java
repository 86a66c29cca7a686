package io.hadoopec.internal.heal;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.ReplicaDirectory;
import io.hadoopec.internal.heal.BlockPlacement.Place;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaService;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorageReport;
import org.slf4j.LoggerFactory;

/** Asks the DataNodes themselves what they hold, because the NameNode hides what is bad. */
record DataNodeProbe(ReplicaDirectory directory, ReplicaIo io) {
  /** All that is left of the group's unlisted blocks, wherever it is. */
  List<Replica> hiddenOrRetired(BlockGroup group) throws IOException {
    List<Replica> found = hiddenReplicas(group);
    List<Integer> gone = group.plus(found).unlisted();
    for (DatanodeStorageReport report : directory.liveNodes()) {
      for (int block : gone) {
        Replica retired = at(report.getDatanodeInfo(), group, block).retired();
        if (io.probe(retired) == Ending.COMPLETE) {
          found.add(retired);
        }
      }
    }
    return found;
  }

  /**
   * The hidden replicas that could be reinstated. None if there is a spare node for each unlisted
   * block, since HDFS then replaces them.
   */
  List<Replica> hiddenWhereSparesAreFew(BlockGroup group) throws IOException {
    List<Replica> found = new ArrayList<>();
    long others =
        directory.liveNodes().stream()
            .map(DatanodeStorageReport::getDatanodeInfo)
            .filter(node -> node.isInService() && !isListed(node, group))
            .count();
    if (others < 2L * group.unlisted().size()) {
      for (Replica hidden : hiddenReplicas(group)) {
        ReplicaService service = io.serviceOf(hidden).orElse(null);
        // A probe also finds the replica that a rebuild is writing.
        if (hidden.node().isInService() && service != null && service.holds(hidden)) {
          found.add(hidden);
        }
      }
    }
    return found;
  }

  private List<Replica> hiddenReplicas(BlockGroup group) throws IOException {
    List<Replica> found = new ArrayList<>();
    for (DatanodeStorageReport report : directory.liveNodes()) {
      DatanodeInfo node = report.getDatanodeInfo();
      for (int block : isListed(node, group) ? List.<Integer>of() : group.unlisted()) {
        Replica replica = at(node, group, block);
        Ending ending = io.probe(replica);
        if (ending == Ending.UNREACHABLE) {
          break;
        } else if (ending != Ending.ABSENT) {
          found.add(replica);
        }
      }
    }
    return found;
  }

  /** Whether it holds no block of the group. A node that does not answer may hold any. */
  boolean isFree(DatanodeInfo node, BlockGroup group) throws IOException {
    if (isListed(node, group)) {
      return false;
    }
    for (int block = 0; block < group.n(); block++) {
      if (io.probe(at(node, group, block)) != Ending.ABSENT) {
        return false;
      }
    }
    return true;
  }

  /**
   * For each of these nodes that only unlisted replicas keep from being a spare, those replicas.
   */
  List<List<Replica>> inTheWay(BlockGroup group, List<Place> places) throws IOException {
    List<List<Replica>> all = new ArrayList<>();
    for (Place place : places) {
      List<Replica> held = isListed(place.node(), group) ? List.of() : heldBy(place.node(), group);
      if (!held.isEmpty()) {
        all.add(held);
      }
    }
    return all;
  }

  boolean hasHiddenReplica(DatanodeInfo node, BlockGroup group) throws IOException {
    return !isListed(node, group) && !heldBy(node, group).isEmpty();
  }

  /** Empty if the node does not answer. */
  List<Replica> heldBy(DatanodeInfo node, BlockGroup group) throws IOException {
    List<Replica> held = new ArrayList<>();
    for (int block = 0; block < group.n(); block++) {
      Replica replica = at(node, group, block);
      Ending ending = io.probe(replica);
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
    for (DatanodeStorageReport node : directory.liveNodes()) {
      if (node.getDatanodeInfo().equals(replica.node()) && io.probe(replica) == Ending.COMPLETE) {
        directory.reportForgotten(replica, node.getStorageReports()[0].getStorage());
      }
    }
  }

  /**
   * For the replacement of a replica whose node is down. If that node restarts, its first report
   * lists the old one in spite of the order to delete it, and the NameNode may then delete both.
   */
  void keep(Replica replacement) throws InterruptedIOException {
    try {
      ReplicaService service = io.serviceOf(replacement).orElse(null);
      if (service != null) {
        service.keep(replacement);
      }
    } catch (IOException e) {
      Interrupts.check(e);
      LoggerFactory.getLogger(DataNodeProbe.class).debug("{} is not kept", replacement.block(), e);
    }
  }

  /** A replica that is yet to be written. */
  Replica at(Place place, BlockGroup group, int block) throws IOException {
    return directory.replicaAt(group, block, place.node(), place.type());
  }

  private Replica at(DatanodeInfo node, BlockGroup group, int block) throws IOException {
    return directory.replicaAt(group, block, node, StorageType.DEFAULT);
  }

  private static boolean isListed(DatanodeInfo node, BlockGroup group) {
    return group.replicas().stream().anyMatch(replica -> replica.node().equals(node));
  }
}
