package io.hadoopec.internal.heal;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.inspect.FileAccess;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.inspect.Finding.Kind;
import io.hadoopec.internal.inspect.Findings;
import io.hadoopec.internal.inspect.Inspection;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaService;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Has the NameNode count again the replicas that it holds to be corrupt, once they are sound. */
record Reinstatement(FileAccess access) {
  private static final Logger LOG = LoggerFactory.getLogger(Reinstatement.class);

  /** Returns whether it tried, so that the group's locations are out of date. */
  boolean clearsMarks(BlockGroup listed, Inspection found, Findings findings) throws IOException {
    List<Replica> told = new ArrayList<>();
    for (Replica replica : found.isRecoverable() ? found.group().replicas() : List.<Replica>of()) {
      // In a group that it has given up on, the NameNode does not say which replicas it has marked.
      boolean mayBeMarked =
          listed.isCorrupt() || listed.replicas().stream().noneMatch(replica::isSameAs);
      if (mayBeMarked && !found.isBad(replica) && !replica.isRetired() && tells(listed, replica)) {
        told.add(replica);
      }
    }
    if (told.isEmpty()) {
      return false;
    } else if (!findings.hasDamage()) {
      findings.add(
          Finding.ofGroup(
              Kind.REPORTED_BAD, listed, "the NameNode held blocks to be corrupt that read well"));
    }
    Heartbeats heartbeats = Heartbeats.of(access);
    long deadline = heartbeats.deadline();
    do {
      heartbeats.pause();
    } while (!areCounted(listed, told) && heartbeats.isBefore(deadline));
    return true;
  }

  private boolean tells(BlockGroup group, Replica replica) throws IOException {
    ReplicaService service = access.io().serviceOf(replica).orElse(null);
    if (service == null || !replica.node().isInService()) {
      return false;
    }
    Replica own =
        access
            .directory()
            .replicaAt(group, group.indexOf(replica), replica.node(), replica.storageType());
    try {
      service.reinstate(own);
      return true;
    } catch (IOException e) {
      Interrupts.check(e);
      LOG.warn("{} cannot reinstate {}: {}", replica.node(), replica.block(), Errors.message(e));
      return false;
    }
  }

  /** Too few sound replicas leave a group corrupt, and then its locations show no change. */
  private boolean areCounted(BlockGroup group, List<Replica> told) throws IOException {
    BlockGroup now = access.directory().locate(group);
    long needed = IntStream.range(0, now.k()).filter(block -> now.blockLength(block) > 0).count();
    return (!now.isCorrupt() || told.size() < needed)
        && told.stream().allMatch(replica -> !now.replicasOf(now.indexOf(replica)).isEmpty());
  }
}
