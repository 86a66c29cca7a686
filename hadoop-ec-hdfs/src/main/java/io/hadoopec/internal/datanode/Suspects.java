package io.hadoopec.internal.datanode;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.replica.Damage;
import io.hadoopec.internal.replica.Damage.Fate;
import io.hadoopec.internal.replica.Mender;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Duration;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.FinalizedReplica;
import org.apache.hadoop.security.SecurityUtil;
import org.apache.hadoop.util.Daemon;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Checks the replicas that a reader or the node's own scanner doubts, one at a time, and has those
 * healed that are damaged. The NameNode hears of one only if a patch cannot do it, and the group
 * can do without it.
 */
final class Suspects {
  private static final Logger LOG = LoggerFactory.getLogger(Suspects.class);
  private static final int MAX_OPEN = 1024;
  private static final int MAX_REMEMBERED = 1024;
  private static final int MAX_IN_A_REPORT = 256;

  /** For so long after a check, a hint is taken to be about what that check has seen. */
  private static final Duration QUIET = Duration.ofSeconds(10);

  private static final Duration FIRST_PAUSE = Duration.ofSeconds(30);
  private static final Duration LONGEST_PAUSE = Duration.ofHours(1);

  private final DataNode node;
  private final LocalReplicas replicas;
  private final Mender mender;
  private final ServiceMetrics metrics;
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(new Daemon.DaemonFactory());

  /** Those with a check ahead, and whether the node itself has doubted them since the last. */
  private final Map<ExtendedBlock, Boolean> open = new HashMap<>();

  private final Map<ExtendedBlock, Long> checkedAt = new LinkedHashMap<>();

  /** The latest word on each, the oldest first. */
  private final Map<ExtendedBlock, Damage> confirmed = new LinkedHashMap<>();

  private long serial;

  Suspects(DataNode node, LocalReplicas replicas, Mender mender, ServiceMetrics metrics) {
    this.node = node;
    this.replicas = replicas;
    this.mender = mender;
    this.metrics = metrics;
  }

  void stop() {
    thread.shutdownNow();
  }

  /** A reader's word. It is dropped if there is no room for it. */
  void hint(ExtendedBlock block) {
    metrics.hints.incr();
    admit(block, false);
  }

  /** Returns whether the node's own report of this block is to be kept from the NameNode. */
  boolean holdsBack(ExtendedBlock block) {
    return !is(block, Fate.REPORTED) && admit(block, true);
  }

  private synchronized boolean is(ExtendedBlock block, Fate fate) {
    Damage known = confirmed.get(block);
    return known != null
        && known.fate() == fate
        && known.block().getGenerationStamp() == block.getGenerationStamp();
  }

  private boolean admit(ExtendedBlock named, boolean isOwn) {
    FinalizedReplica replica = LocalReplicas.find(node, named);
    if (named.getBlockId() >= 0 || replica == null || !Damage.healsOnRead(node.getConf())) {
      return false;
    }
    ExtendedBlock block = new ExtendedBlock(named.getBlockPoolId(), new Block(replica));
    synchronized (this) {
      if (!open.containsKey(block)) {
        if (open.size() >= MAX_OPEN) {
          return false;
        }
        Long last = checkedAt.get(block);
        checkAfter(
            last == null ? Duration.ZERO : QUIET.minusNanos(System.nanoTime() - last),
            block,
            FIRST_PAUSE);
      }
      open.merge(block, isOwn, Boolean::logicalOr);
      return true;
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A check throws nothing.
  private void checkAfter(Duration delay, ExtendedBlock block, Duration nextPause) {
    if (!thread.isShutdown()) {
      thread.schedule(() -> check(block, nextPause), delay.toMillis(), TimeUnit.MILLISECONDS);
    }
  }

  private void check(ExtendedBlock block, Duration pause) {
    boolean isSettled = false;
    try {
      // This thread may have been started, and so given its user, by a reader's call.
      isSettled = SecurityUtil.doAsLoginUser(() -> settle(block, pause.equals(FIRST_PAUSE)));
    } catch (FileNotFoundException deleted) {
      isSettled = true;
      forget(block);
    } catch (IOException | RuntimeException | Error e) {
      LOG.warn("Checking {} failed, and will be tried again", block, e);
    }
    synchronized (this) {
      putLast(checkedAt, block, System.nanoTime());
      if (isSettled) {
        open.remove(block);
      } else {
        checkAfter(pause, block, ObjectUtils.min(pause.multipliedBy(2), LONGEST_PAUSE));
      }
    }
  }

  /** Returns false if it has to be tried again. */
  private boolean settle(ExtendedBlock block, boolean isFirstTry) throws IOException {
    BitSet bad = replicas.damage(block).orElse(null);
    if (bad == null) {
      if (is(block, Fate.WAITING)) {
        confirm(block, "", 0, Fate.MENDED);
      } else if (isDoubtedByNode(block) && !is(block, Fate.MENDED)) {
        // Its length may be wrong, or its disk may fail now and then.
        report(block, "", 0);
      }
      return true;
    }
    Mender.Insight insight;
    try {
      insight = mender.mend(block, bad);
    } catch (IOException e) {
      Interrupts.check(e);
      LOG.warn("{} is damaged, and cannot be healed in place: {}", block, Errors.message(e));
      insight = new Mender.Insight("", true);
    }
    if (replicas.damage(block).isEmpty()) {
      metrics.mended.incr();
      confirm(block, insight.path(), bad.cardinality(), Fate.MENDED);
    } else if (isFirstTry && insight.isSpare() && (!bad.isEmpty() || insight.path().isEmpty())) {
      // The cause may be a failover or a busy node, and a report cannot be taken back.
      return false;
    } else if (insight.isSpare()) {
      report(block, insight.path(), bad.cardinality());
    } else {
      LOG.warn(
          "{} is damaged, and too few other blocks can be read to heal it. The guard or hadoop-ec scrub --repair may know more.",
          block);
      confirm(block, insight.path(), bad.cardinality(), Fate.WAITING);
      return false;
    }
    return true;
  }

  private synchronized boolean isDoubtedByNode(ExtendedBlock block) {
    return open.getOrDefault(block, false);
  }

  private void report(ExtendedBlock block, String path, int sectors) throws IOException {
    confirm(block, path, sectors, Fate.REPORTED);
    node.reportBadBlocks(block);
  }

  private synchronized void confirm(ExtendedBlock block, String path, int sectors, Fate fate) {
    serial = Math.max(serial + 1, TimeUnit.MILLISECONDS.toMicros(System.currentTimeMillis()));
    putLast(confirmed, block, new Damage(serial, block, path, sectors, fate));
  }

  private synchronized void forget(ExtendedBlock block) {
    confirmed.remove(block);
  }

  private static <T> void putLast(Map<ExtendedBlock, T> map, ExtendedBlock block, T value) {
    map.remove(block);
    map.put(block, value);
    if (map.size() > MAX_REMEMBERED) {
      map.remove(map.keySet().iterator().next());
    }
  }

  synchronized List<Damage> after(long known, String pool) {
    return confirmed.values().stream()
        .filter(damage -> damage.serial() > known && damage.block().getBlockPoolId().equals(pool))
        .limit(MAX_IN_A_REPORT)
        .toList();
  }

  synchronized int waiting() {
    return (int)
        confirmed.values().stream().filter(damage -> damage.fate() == Fate.WAITING).count();
  }
}
