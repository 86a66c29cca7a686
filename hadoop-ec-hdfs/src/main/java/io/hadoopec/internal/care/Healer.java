package io.hadoopec.internal.care;

import io.hadoopec.internal.care.Finding.Kind;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.BlockWrite;
import io.hadoopec.internal.hadoop.Replica;
import io.hadoopec.internal.seal.Seal;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes the bad blocks of one group back, each whole and to a spare DataNode.
 *
 * <p>A bad block's good sectors may be the only copy, and the NameNode may delete it once healing
 * starts. So all blocks are decoded, checked and staged before the first write.
 *
 * <p>A bad replica is reported when its replacement is all on the spare node but not yet committed.
 * Any earlier, and it could be deleted with no replacement. Any later, and the NameNode would see
 * two good copies, and might delete the new one.
 */
final class Healer {
  private static final Logger LOG = LoggerFactory.getLogger(Healer.class);
  private static final Duration POLL = Duration.ofMillis(250);
  private static final int SPARES_TO_TRY = 3;

  /** The NameNode hears of a new block, and has an old one deleted, within a few heartbeats. */
  private static final int HEARTBEATS_TO_WAIT = 10;

  private final Site site;
  private final StripedFile file;
  private final Nodes nodes;
  private final Strays strays;
  private final Inspection found;
  private final BlockGroup group;
  private final List<Replica> written = new ArrayList<>();
  private final List<Replica> replaced = new ArrayList<>();
  private final Set<DatanodeInfo> failed = new HashSet<>();
  private final Set<Integer> reportedBlocks = new HashSet<>();

  Healer(Site site, StripedFile file, Inspection found) throws IOException {
    this.site = site;
    this.file = file;
    this.found = found;
    nodes = new Nodes(site, found.group());
    strays = new Strays(site, nodes, found);
    group = found.group();
  }

  /** Returns what could not be healed, and why. */
  Findings heal(@Nullable Seal seal) throws IOException {
    Findings failures = new Findings();
    try (Stage stage = new Stage(site.stagingDirectory(), found.badBlocks())) {
      Inspection again = new Inspection(site.newFetcher(), group, seal);
      again.run(
          window -> {
            stage.add(window);
            window.countRecoveredSectors();
            return again.isRecoverable();
          });
      if (!again.isRecoverable()) {
        return again.findings();
      }
      // Damaged blocks go first: once they are healed, HDFS can rebuild the missing ones itself.
      for (int block :
          found.badBlocks().stream().sorted(Comparator.comparing(found::isMissing)).toList()) {
        if (found.isMissing(block)
            && !again.isAllChecked()
            && !listed().replicasOf(block).isEmpty()) {
          failures.add(
              notHealed(
                  block,
                  "nothing is left to check the decoded bytes with, and the block may be sound. HDFS rebuilds it once it knows that it is gone."));
        } else {
          replaceOrExplain(block, stage, failures);
        }
      }
    }
    return failures;
  }

  private void replaceOrExplain(int block, Stage stage, Findings failures) throws IOException {
    try {
      replace(block, stage);
    } catch (FileNotFoundException fileIsGone) {
      throw fileIsGone;
    } catch (IOException e) {
      boolean mayBeLastCopy = reportedBlocks.contains(block);
      failures.add(
          notHealed(
              block,
              e.getMessage()
                  + (mayBeLastCopy ? ". The healed block is kept in " + stage.keep(block) : "")));
    }
  }

  private Finding notHealed(int block, String cause) {
    return new Finding(
        Kind.NOT_HEALED, group.number(), block, null, 0, group.blockLength(block), cause);
  }

  private void replace(int block, Stage stage) throws IOException {
    String problem =
        "there is no spare DataNode: each bad block needs a running node that holds no block of its group, with room on a disk of its storage type";
    // A replaced replica's node is soon free. Without one there is nothing to wait for.
    long deadline = replaced.isEmpty() ? System.nanoTime() : deadline();
    int tries = 0;
    while (!hasNewReplica(block)) {
      Replica spare = spare(block);
      if (spare != null && tries++ < SPARES_TO_TRY) {
        try {
          write(block, stage, spare);
        } catch (IOException e) {
          failed.add(spare.node());
          problem = "writing to " + spare.node() + " failed: " + e.getMessage();
          LOG.warn("Healing block {} of {}: {}", block, file.path(), problem);
        }
      } else if (spare == null && System.nanoTime() < deadline) {
        dropReplaced();
        pause(POLL);
      } else if (spare == null && findsWayOut(block)) {
        deadline = deadline();
      } else {
        throw new IOException(problem);
      }
    }
  }

  private @Nullable Replica spare(int block) throws IOException {
    Replica spare = nodes.spares(listed(), block, replaced, failed).findFirst().orElse(null);
    if (spare == null || !wasFreed(spare)) {
      return spare;
    }
    // A node reports a deletion with its next heartbeat. The NameNode then forgets whichever block
    // of the group that node has, so the new one must come after. HDFS may take the node meanwhile.
    pause(heartbeat().multipliedBy(2));
    return nodes.isFree(spare.node(), group) ? spare : null;
  }

  private void write(int block, Stage stage, Replica spare) throws IOException {
    List<Replica> old = group.replicasOf(block).stream().filter(found::isBad).toList();
    try (BlockWrite write = new BlockWrite(site.transport(), spare, null, stage.checksum())) {
      stage.send(block, write, site.onBytes());
      dropReplaced();
      for (Replica replica : listed().replicasOf(block)) {
        if (old.stream().anyMatch(replica::isSameAs)) {
          reportedBlocks.add(block);
          replica.reportBad(site.client());
        }
      }
      write.commit();
    }
    written.add(spare);
    long deadline = deadline();
    while (!hasNewReplica(block)) {
      if (System.nanoTime() > deadline) {
        throw new IOException("the NameNode does not list the new replica");
      }
      pause(POLL);
    }
    replaced.addAll(old);
    dropReplaced();
  }

  /**
   * With more than k + m replicas, the NameNode deletes the one that was just reported, even a
   * block's only copy. Reporting the replaced ones again makes it delete those instead, which also
   * frees their nodes.
   */
  private void dropReplaced() throws IOException {
    if (replaced.isEmpty()) {
      return;
    }
    List<Replica> now = listed().replicas();
    for (Replica replica : replaced) {
      if (now.stream().noneMatch(other -> other.node().equals(replica.node()) && isNew(other))) {
        replica.reportBad(site.client());
      }
    }
  }

  /** Looks at what takes up the other nodes. Returns whether there is something new to wait for. */
  private boolean findsWayOut(int block) throws IOException {
    if (strays.recall(listed(), block)) {
      return true;
    }
    List<Replica> needless =
        strays.needless(listed()).stream()
            .filter(stray -> replaced.stream().noneMatch(stray::isSameAs))
            .toList();
    if (needless.isEmpty()) {
      return false;
    }
    // A new copy, about to displace the listed one, is unlisted only until its node's next report.
    pause(heartbeat().multipliedBy(2));
    for (Replica stray : strays.needless(listed())) {
      if (needless.stream().anyMatch(stray::isSameAs)) {
        nodes.discard(stray);
        replaced.add(stray);
      }
    }
    return true;
  }

  /** HDFS may have rebuilt the block in the meantime. */
  private boolean hasNewReplica(int block) throws IOException {
    return listed().replicasOf(block).stream().anyMatch(this::isNew);
  }

  private boolean wasFreed(Replica spare) {
    return replaced.stream().anyMatch(old -> old.node().equals(spare.node()));
  }

  private boolean isNew(Replica replica) {
    return written.stream().anyMatch(replica::isSameAs)
        || group.replicas().stream().noneMatch(replica::isSameAs);
  }

  private BlockGroup listed() throws IOException {
    return file.relocate(site.client(), group);
  }

  private Duration heartbeat() {
    return Duration.ofMillis(
        site.fs()
            .getConf()
            .getTimeDuration("dfs.heartbeat.interval", 3, TimeUnit.SECONDS, TimeUnit.MILLISECONDS));
  }

  private long deadline() {
    return System.nanoTime() + heartbeat().multipliedBy(HEARTBEATS_TO_WAIT).toNanos();
  }

  private static void pause(Duration time) throws InterruptedIOException {
    try {
      Thread.sleep(time.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("Interrupted while healing");
    }
  }
}
