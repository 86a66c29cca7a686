package io.hadoopec.internal.client;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.hadoop.Transfer;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Which replicas one stream reads as they are, and which it decodes around. */
final class Sources {
  private static final Logger LOG = LoggerFactory.getLogger(Sources.class);

  /** A replica that is absent or badly damaged may have been healed after this time. */
  private static final long SHUNNED_NANOS = TimeUnit.MINUTES.toNanos(1);

  /**
   * How a group stands just now.
   *
   * @param out the blocks that are better decoded than read, as the bits of an int
   * @param hedges whether the slow ones are among them
   * @param patience for the others
   */
  record Standing(int out, boolean hedges, long patience) {}

  private final LocatedInputStream stream;
  private final ReadSettings settings;
  private final Hedging hedging;
  private final Fetcher.Experience experience = new Fetcher.Experience();
  private final Map<Replica.Key, Long> shunnedAt = new ConcurrentHashMap<>();
  private volatile boolean hasDeadNodes;
  private volatile Set<DatanodeInfo> detected = Set.of();

  Sources(LocatedInputStream stream, ReadSettings settings, Hedging hedging) {
    this.stream = stream;
    this.settings = settings;
    this.hedging = hedging;
  }

  Fetcher.Experience experience() {
    return experience;
  }

  Hedging hedging() {
    return hedging;
  }

  /**
   * A hedge needs k + 1 prompt nodes, one of them to check the others. With fewer, it may well be
   * the cluster that is slow.
   */
  Standing standing(BlockGroup group) {
    int usable = 0;
    int prompt = 0;
    for (Replica replica : group.replicas()) {
      if (isUsable(replica)) {
        usable |= 1 << group.indexOf(replica);
        prompt |= hedging.avoids(replica.node()) ? 0 : 1 << group.indexOf(replica);
      }
    }
    int cell = group.policy().getCellSize();
    int dataBlocks = (int) Math.min(group.k(), (group.id().getNumBytes() + cell - 1) / cell);
    int existing = (1 << group.n()) - (1 << group.k()) + (1 << dataBlocks) - 1;
    int spare = group.m() - Integer.bitCount(existing & ~prompt);
    boolean hedges = settings.hedges() && spare >= 1 && hedging.canAfford();
    return new Standing(
        existing & ~(hedges ? prompt : usable),
        hedges,
        hedges && spare > 1 ? hedging.threshold(settings.leastPatience()) : Transfer.PATIENT);
  }

  private boolean isUsable(Replica replica) {
    return !experience.isRuledOut(replica.node()) && !isShunned(replica);
  }

  boolean isShunned(Replica replica) {
    Long since = shunnedAt.isEmpty() ? null : shunnedAt.get(replica.key());
    return since != null && System.nanoTime() - since < SHUNNED_NANOS;
  }

  /** The replica to read a block from, or null if it has to be decoded. */
  @Nullable Replica choose(BlockGroup group, int block) {
    Replica chosen = null;
    for (Replica replica : group.replicasOf(block)) {
      if (isUsable(replica) && (chosen == null || hedging.avoids(chosen.node()))) {
        chosen = replica;
      }
    }
    return chosen;
  }

  /** Learns from a read of the replica that did not complete. */
  void noteFailure(BlockGroup group, Replica replica, Outcome outcome)
      throws InterruptedIOException {
    if (outcome.ending() == Ending.LATE) {
      noteLate(replica, outcome);
      return;
    } else if (outcome.ending() == Ending.UNREACHABLE) {
      noteDead(replica, outcome);
    } else {
      shun(replica, outcome.cause());
    }
    try {
      stream.relocate(group.start());
    } catch (IOException e) {
      Interrupts.check(e);
      LOG.debug("The block may have moved, but the NameNode does not say", e);
    }
  }

  void noteDead(Replica replica, Outcome outcome) {
    experience.ruleOut(replica.node(), outcome.cause());
    stream.noteDead(replica.node());
    hasDeadNodes = true;
  }

  void noteLate(Replica replica, Outcome outcome) {
    if (hedging.noteLate(replica.node())) {
      LOG.info("Reading around the slow node {} for a while: {}.", replica.node(), outcome.cause());
    }
  }

  /** Decoding the whole block costs less than to find its good parts. */
  void shun(Replica replica, String cause) {
    long now = System.nanoTime();
    shunnedAt.values().removeIf(since -> now - since >= SHUNNED_NANOS);
    if (shunnedAt.put(replica.key(), now) == null) {
      LOG.warn("Reading around {} on {}: {}.", replica.block(), replica.node(), cause);
    }
  }

  /**
   * Hadoop's detector finds dead nodes for all streams. It or the refresher has them tried again.
   */
  void heedHadoop() {
    Set<DatanodeInfo> now = stream.detectedDeadNodes();
    if ((hasDeadNodes && stream.hasNoDeadNodes()) || !now.containsAll(detected)) {
      hasDeadNodes = false;
      forgive();
    }
    detected = now;
    for (DatanodeInfo node : now) {
      experience.ruleOut(node, "Hadoop's detector has found it dead");
    }
  }

  /** After this, every replica is tried again. */
  void forgive() {
    experience.forgiveNodes();
    shunnedAt.clear();
  }

  void noteDelivered(long bytes) {
    hedging.earn((long) (bytes * settings.share()));
  }
}
