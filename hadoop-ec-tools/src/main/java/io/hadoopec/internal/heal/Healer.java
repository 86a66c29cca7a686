package io.hadoopec.internal.heal;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.ReplicaDirectory;
import io.hadoopec.internal.group.ReplicaDirectory.Absence;
import io.hadoopec.internal.heal.BlockPlacement.Place;
import io.hadoopec.internal.inspect.FileAccess;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.inspect.Finding.Kind;
import io.hadoopec.internal.inspect.Findings;
import io.hadoopec.internal.inspect.Inspection;
import io.hadoopec.internal.recovery.Decoding;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import io.hadoopec.internal.replica.ReplicaService;
import io.hadoopec.internal.seal.Seal;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes the blocks of one group that cannot be patched back, each whole and to a spare DataNode.
 *
 * <p>A bad block's good sectors may be the only copy, and the NameNode may delete it once healing
 * starts. So all blocks are decoded, checked and staged before the first write.
 *
 * <p>A bad replica is reported when its replacement is all on the spare node but not yet committed.
 * Any earlier, and it could be deleted with no replacement. Any later, and the NameNode would see
 * two good copies, and might delete the new one.
 *
 * <p>A bad replica's own node is no spare until the replacement exists. Where only that node keeps
 * the group as well spread as it was, the healed block goes to another first, and then back.
 */
final class Healer {
  private static final Logger LOG = LoggerFactory.getLogger(Healer.class);
  private static final int SPARES_TO_TRY = 3;

  private final FileAccess access;
  private final ReplicaDirectory directory;
  private final DataNodeProbe nodes;
  private final Heartbeats heartbeats;
  private final SpareNodes spares;
  private final UnlistedReplicas unlisted;
  private final Inspection found;
  private final BlockGroup group;
  private final List<Replica> written = new ArrayList<>();
  private final List<Replica> replaced = new ArrayList<>();
  private final Set<Integer> reportedBlocks = new HashSet<>();

  Healer(FileAccess access, Inspection found) throws IOException {
    this.access = access;
    directory = access.directory();
    directory.requireBlockKeys();
    this.found = found;
    nodes = new DataNodeProbe(directory, access.io());
    heartbeats = Heartbeats.of(access);
    BlockPlacement placement = new BlockPlacement(access, found.group());
    unlisted = new UnlistedReplicas(nodes, placement, found);
    group = found.group();
    // A block that the inspection had to read from a node in maintenance is not among its absences.
    Map<Integer, Absence> away = new HashMap<>(found.away());
    away.putAll(directory.inMaintenance(listed()));
    spares = new SpareNodes(nodes, placement, heartbeats, away, replaced);
  }

  /** Returns what could not be healed, and why. */
  Findings heal(@Nullable Seal seal) throws IOException {
    Findings failures = new Findings();
    try (StagedBlocks stage = new StagedBlocks(access.staging(), found.badBlocks())) {
      Inspection again = new Inspection(access, group, seal);
      again.run(
          window -> {
            stage.add(window);
            Decoding.countRecoveredSectors(window);
            return again.isRecoverable();
          });
      if (!again.isRecoverable()) {
        return again.findings();
      }
      // Damaged blocks go first: once they are healed, HDFS can rebuild the missing ones itself.
      for (int block :
          found.badBlocks().stream().sorted(Comparator.comparing(found::isMissing)).toList()) {
        if (found.mayBeAway(block)) {
          failures.add(notHealed(block, "it may be sound. If it is lost, HDFS rebuilds it."));
        } else if (found.isMissing(block)
            && !again.isAllChecked()
            && !listed().replicasOf(block).isEmpty()) {
          failures.add(
              notHealed(
                  block,
                  "nothing is left to check the decoded bytes with, and the block may be sound. HDFS rebuilds it once it knows that it is gone."));
        } else {
          explainFailure(block, stage, failures, () -> replace(block, stage));
        }
      }
      moveBack(stage, failures);
      if (spares.forgiveFreed()) {
        moveBack(stage, failures);
      }
      retireReplaced(stage);
    }
    return failures;
  }

  /**
   * A standby NameNode hears of no report, and a restarted one forgets its orders. Either would
   * take a replaced replica for a good one, and might delete the new one. So its node is told
   * directly.
   */
  private void retireReplaced(StagedBlocks stage) throws IOException {
    for (Replica old : replaced) {
      int block = group.indexOf(old);
      ReplicaService service = access.io().serviceOf(old).orElse(null);
      try {
        if (service != null
            && hasNewReplica(block, replaced)
            && !isSoundAgain(old, listed().replicas(), stage)) {
          service.retire(directory.replicaAt(group, block, old.node(), old.storageType()));
        }
      } catch (IOException e) {
        Interrupts.check(e);
        LOG.debug("{} on {} is left to the NameNode", old.block(), old.node(), e);
      }
    }
  }

  private void explainFailure(
      int block, StagedBlocks stage, Findings failures, Interrupts.Action step) throws IOException {
    try {
      step.run();
    } catch (FileNotFoundException fileIsGone) {
      throw fileIsGone;
    } catch (IOException e) {
      boolean mayBeLastCopy = reportedBlocks.contains(block);
      String kept = mayBeLastCopy ? ". The healed block is kept in " + stage.keep(block) : "";
      if (Interrupts.isCauseOf(e)) {
        throw new InterruptedIOException("Interrupted while healing " + directory.path() + kept);
      }
      failures.add(notHealed(block, e.getMessage() + kept));
    }
  }

  private Finding notHealed(int block, String cause) {
    return new Finding(
        Kind.NOT_HEALED, group.number(), block, null, 0, group.blockLength(block), cause);
  }

  private void replace(int block, StagedBlocks stage) throws IOException {
    String problem =
        "there is no spare DataNode: each bad block needs a running node that holds no block of its group, with room on a disk of its storage type";
    // A replaced replica's node is soon free. Without one there is nothing to wait for.
    long deadline = replaced.isEmpty() ? access.clock().nanos() : heartbeats.deadline();
    int tries = 0;
    while (!hasNewReplica(block, List.of())) {
      Replica spare = spares.best(listed(), block);
      if (spare != null && tries++ < SPARES_TO_TRY) {
        problem = tryWriting(spare, badCopies(block), stage).orElse(problem);
      } else if (spare == null && heartbeats.isBefore(deadline)) {
        dropReplaced(stage);
        heartbeats.pause();
      } else if ((spare == null && findsWayOut(block)) || adoptsSoundCopy(block, stage)) {
        deadline = heartbeats.deadline();
      } else {
        throw new IOException(problem);
      }
    }
  }

  private List<Replica> badCopies(int block) {
    return group.replicasOf(block).stream()
        .filter(replica -> found.isBad(replica) && !replica.isRetired())
        .toList();
  }

  /**
   * After a failover the NameNode may list a bad replica beside a sound one, which can stand in for
   * a new one. This is the last resort, as the NameNode may be about to delete that as a surplus.
   */
  private boolean adoptsSoundCopy(int block, StagedBlocks stage) throws IOException {
    for (Replica copy : group.replicasOf(block)) {
      if (found.isBad(copy) || isNew(copy) || copy.isRetired() || !copy.node().isInService()) {
        continue;
      }
      heartbeats.awaitNext();
      if (listed().replicas().stream().anyMatch(copy::isSameAs)
          && stage.isHeldBy(block, access.io(), copy)) {
        report(block, badCopies(block));
        written.add(copy);
        replaced.addAll(badCopies(block));
        heartbeats.awaitNext();
        if (hasNewReplica(block, replaced)) {
          reportedBlocks.remove(block);
        }
        return true;
      }
    }
    return false;
  }

  private void report(int block, List<Replica> bad) throws IOException {
    for (Replica replica : listed().replicasOf(block)) {
      if (bad.stream().anyMatch(replica::isSameAs)) {
        reportedBlocks.add(block);
        directory.reportBad(replica);
      }
    }
  }

  private void moveBack(StagedBlocks stage, Findings failures) throws IOException {
    for (Replica healed : List.copyOf(written)) {
      if (!failures.hasDamage() && replaced.stream().noneMatch(healed::isSameAs)) {
        explainFailure(group.indexOf(healed), stage, failures, () -> moveBack(healed, stage));
      }
    }
  }

  /** Moves a healed block to a node that healing has freed, if that is a better place. */
  private void moveBack(Replica healed, StagedBlocks stage) throws IOException {
    int block = group.indexOf(healed);
    for (Place place : spares.betterThan(healed, listed())) {
      for (long deadline = heartbeats.deadline();
          !nodes.heldBy(place.node(), group).isEmpty() && heartbeats.isBefore(deadline); ) {
        dropReplaced(stage);
        heartbeats.pause();
      }
      if (spares.staysFree(place, listed())
          && listed().replicas().stream().anyMatch(healed::isSameAs)) {
        if (tryWriting(nodes.at(place, group, block), List.of(healed), stage).isPresent()) {
          spares.noteFailedReturn(place.node());
        }
        replace(block, stage);
        return;
      }
    }
  }

  /** Returns what went wrong. */
  private Optional<String> tryWriting(Replica spare, List<Replica> old, StagedBlocks stage)
      throws InterruptedIOException {
    try {
      write(spare, old, stage);
      return Optional.empty();
    } catch (IOException e) {
      Interrupts.check(e);
      spares.noteFailure(spare.node());
      String problem = "writing to " + spare.node() + " failed: " + e.getMessage();
      LOG.warn("Healing block {} of {}: {}", group.indexOf(spare), directory.path(), problem);
      return Optional.of(problem);
    }
  }

  private void write(Replica spare, List<Replica> bad, StagedBlocks stage) throws IOException {
    // A node that has lost the block may be given it again.
    List<Replica> old = bad.stream().filter(replica -> !replica.isSameAs(spare)).toList();
    int block = group.indexOf(spare);
    try (ReplicaIo.Write write = access.io().write(spare, null, stage.checksum())) {
      stage.send(block, write, access.onBytes());
      dropReplaced(stage);
      report(block, old);
      write.commit();
    }
    written.add(spare);
    replaced.removeIf(spare::isSameAs);
    if (found.isMissing(block) && !badCopies(block).isEmpty()) {
      nodes.keep(spare);
    }
    long deadline = heartbeats.deadline();
    while (!hasNewReplica(block, old)) {
      if (!heartbeats.isBefore(deadline)) {
        throw new IOException("the NameNode does not list the new replica");
      }
      heartbeats.pause();
    }
    replaced.addAll(old);
    reportedBlocks.remove(block);
    dropReplaced(stage);
  }

  /**
   * With more than k + m replicas, the NameNode deletes the one that was just reported, even a
   * block's only copy. Reporting the replaced ones again makes it delete those instead, which also
   * frees their nodes.
   */
  private void dropReplaced(StagedBlocks stage) throws IOException {
    if (replaced.isEmpty()) {
      return;
    }
    List<Replica> now = listed().replicas();
    for (Replica replica : replaced) {
      if (now.stream().noneMatch(other -> other.node().equals(replica.node()) && isNew(other))
          && !isSoundAgain(replica, now, stage)) {
        directory.reportBad(replica);
      }
    }
  }

  /**
   * Whether a replaced replica is listed and right, as when HDFS has rebuilt the block on its node.
   * If that copy has been deleted as a surplus, the NameNode must hear so before any report, or it
   * counts the node's next block of the group as a surplus too.
   */
  private boolean isSoundAgain(Replica replica, List<Replica> listed, StagedBlocks stage)
      throws IOException {
    if (listed.stream().noneMatch(replica::isSameAs)) {
      return false;
    }
    if (access.io().probe(replica) == ReplicaIo.Ending.ABSENT) {
      heartbeats.awaitNext();
    }
    int block = group.indexOf(replica);
    return found.badBlocks().contains(block) && stage.isHeldBy(block, access.io(), replica);
  }

  /** Looks at what takes up the other nodes. Returns whether there is something new to wait for. */
  private boolean findsWayOut(int block) throws IOException {
    if (unlisted.recall(listed(), block)) {
      return true;
    }
    List<Replica> needless =
        unlisted.needless(listed()).stream()
            .filter(hidden -> replaced.stream().noneMatch(hidden::isSameAs))
            .toList();
    if (needless.isEmpty()) {
      return false;
    }
    // A new copy, about to displace the listed one, is unlisted only until its node's next report.
    heartbeats.awaitNext();
    for (Replica hidden : unlisted.needless(listed())) {
      if (needless.stream().anyMatch(hidden::isSameAs)) {
        nodes.discard(hidden);
        replaced.add(hidden);
      }
    }
    return true;
  }

  /** HDFS may have rebuilt the block in the meantime. */
  private boolean hasNewReplica(int block, List<Replica> besides) throws IOException {
    return listed().replicasOf(block).stream()
        .anyMatch(replica -> isNew(replica) && besides.stream().noneMatch(replica::isSameAs));
  }

  private boolean isNew(Replica replica) {
    return written.stream().anyMatch(replica::isSameAs)
        || group.replicas().stream().noneMatch(replica::isSameAs);
  }

  private BlockGroup listed() throws IOException {
    return directory.locate(group);
  }
}
