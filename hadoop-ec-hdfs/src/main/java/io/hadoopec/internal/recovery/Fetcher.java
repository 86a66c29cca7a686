package io.hadoopec.internal.recovery;

import static io.hadoopec.internal.coding.CellLayout.UNIT;
import static java.util.stream.Collectors.toSet;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.recovery.Strip.State;
import io.hadoopec.internal.replica.Answer;
import io.hadoopec.internal.replica.Query;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import io.hadoopec.internal.replica.ReplicaReader;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongConsumer;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fills windows from DataNodes, with every byte that they can still give. Each block is read by one
 * thread into its own strip, and a fetch waits for them all, so no reply can come late.
 */
public final class Fetcher {
  private static final Logger LOG = LoggerFactory.getLogger(Fetcher.class);
  private static final String ABSENT = "the node does not have it";
  private static final String OUT_OF_REACH = "the node cannot be reached: ";
  private static final String BAD_CHECKSUM = "the checksum does not match";
  private static final int SECTOR = 4096;

  /** A transfer breaks at the packet that holds the bad sector, which may lie this far on. */
  private static final int PACKET = 128 << 10;

  /** After this many unreadable sectors in a row, the steps over them double. */
  private static final int LONGEST_BURST = 32;

  /** What one reader has learnt, for all of its fetchers. */
  public static final class Experience {
    private final Set<ExtendedBlock> warnedOf = ConcurrentHashMap.newKeySet();

    /** A node that timed out once is not waited for again. */
    private final Map<DatanodeInfo, String> unreachable = new ConcurrentHashMap<>();

    public String ruleOut(DatanodeInfo node, String cause) {
      return unreachable.computeIfAbsent(node, unused -> OUT_OF_REACH + cause);
    }

    public boolean isRuledOut(DatanodeInfo node) {
      return !unreachable.isEmpty() && unreachable.containsKey(node);
    }

    public void forgiveNodes() {
      unreachable.clear();
    }
  }

  private final ReplicaReader io;
  private final LongConsumer onBytes;
  private final Experience known;
  private final LongAdder received = new LongAdder();
  private final Map<Replica, Strip.Fault> damaged = new ConcurrentHashMap<>();
  private final Set<DatanodeInfo> slow = ConcurrentHashMap.newKeySet();

  /** {@code onBytes} hears of each read before it starts, and may hold it back. */
  public Fetcher(ReplicaReader io, LongConsumer onBytes) {
    this(io, onBytes, new Experience());
  }

  public Fetcher(ReplicaReader io, LongConsumer onBytes, Experience known) {
    this.io = io;
    this.onBytes = onBytes;
    this.known = known;
  }

  /** Plans use this node only where they must, from now on. */
  public void avoid(DatanodeInfo node) {
    slow.add(node);
  }

  boolean chargesForRequests() {
    return io.worthOfARequest() > 0;
  }

  /** What it costs to read these units of each block, in bytes. */
  long cost(List<BitSet> plan) {
    long cost = 0;
    for (BitSet units : plan) {
      for (int first = units.nextSetBit(0), end; first >= 0; first = units.nextSetBit(end)) {
        end = units.nextClearBit(first);
        cost += (long) (end - first) * UNIT + io.worthOfARequest();
      }
    }
    return cost;
  }

  boolean avoids(Window window, int block) {
    Strip strip = window.strip(block);
    return window.group().replicasOf(block).stream().allMatch(replica -> avoids(strip, replica));
  }

  /** Whether the block is thought to be sound, and is avoided only for its node's speed. */
  boolean isSlow(Window window, int block) {
    return window.strip(block).wasLate()
        || (window.group().replicasOf(block).stream().anyMatch(io::isSlow)
            && avoids(window, block));
  }

  private boolean avoids(Strip strip, Replica replica) {
    return strip.wasLate() || slow.contains(replica.node()) || io.avoids(replica);
  }

  /** Answers a query here, from an ordinary read. */
  public Answer answer(Replica replica, Query query) throws IOException {
    String cause = known.unreachable.get(replica.node());
    if (cause != null) {
      throw new IOException(cause);
    }
    return query.answer(
        (from, to, sink) -> {
          Outcome outcome = io.read(replica, from, to, sink);
          received.add(outcome.reached() - from);
          if (outcome.ending() == Ending.UNREACHABLE) {
            known.ruleOut(replica.node(), outcome.cause());
          }
          return outcome;
        },
        replica.block().getNumBytes());
  }

  /** Whether nothing is known to be wrong but that the node does not answer. */
  public static boolean isOutOfReach(Strip.Fault fault) {
    return fault.cause().startsWith(OUT_OF_REACH);
  }

  public static boolean isBadChecksum(Strip.Fault fault) {
    return fault.cause().equals(BAD_CHECKSUM);
  }

  /** The latest fault of each replica in which it has met bad sectors. */
  public List<Strip.Fault> damaged() {
    return List.copyOf(damaged.values());
  }

  public long bytesReceived() {
    return received.sum();
  }

  /** Reads all blocks, and every replica of one that has several. */
  public void fetchEverything(Window window) throws IOException {
    fetch(
        window,
        window.strips().stream().map(strip -> strip.where(State::isUnknown)).toList(),
        true);
  }

  /** Once for each block. The NameNode is not told: it would hide the good sectors as well. */
  void warnOfFaults(Window window) {
    for (int block = 0; block < window.group().n(); block++) {
      for (Strip.Fault fault : window.strip(block).faults()) {
        if (known.warnedOf.add(fault.replica().block())) {
          LOG.warn(
              "Reading around {} on {}: {}.",
              fault.replica().block(),
              fault.replica().node(),
              fault.cause());
        }
      }
    }
  }

  /** Keeps the blocks that no node can give out of the window's plans. */
  void ruleOutUnreachable(Window window) throws InterruptedIOException {
    for (int block = 0; block < window.group().n(); block++) {
      List<Replica> replicas = window.group().replicasOf(block);
      if (replicas.stream().allMatch(replica -> known.isRuledOut(replica.node()))) {
        fill(window.strip(block), new BitSet(), replicas, false);
      }
    }
  }

  /** Reads these units of each block, a request for each stretch. False if there are none. */
  boolean fetch(Window window, List<BitSet> plan, boolean everyReplica) throws IOException {
    Interrupts.check();
    List<ReplicaReader.Read<Strip>> tasks = new ArrayList<>();
    for (int block = 0; block < window.group().n(); block++) {
      Strip strip = window.strip(block);
      List<Replica> replicas = window.group().replicasOf(block);
      BitSet units = plan.get(block);
      if (!units.isEmpty()) {
        announce(strip, units, replicas);
        tasks.add(
            () -> {
              fill(strip, units, replicas, everyReplica);
              return strip;
            });
      }
    }
    return !io.sideBySide(window.group().id(), tasks).isEmpty();
  }

  private void announce(Strip strip, BitSet units, List<Replica> replicas)
      throws InterruptedIOException {
    if (replicas.size() == 1 && !known.isRuledOut(replicas.get(0).node()) && isOneStretch(units)) {
      io.expect(
          replicas.get(0), strip.offsetOf(units.nextSetBit(0)), strip.offsetOf(units.length()));
    }
  }

  static boolean isOneStretch(BitSet units) {
    return units.isEmpty() || units.nextClearBit(units.nextSetBit(0)) == units.length();
  }

  private void fill(Strip strip, BitSet units, List<Replica> replicas, boolean everyReplica)
      throws InterruptedIOException {
    strip.settle(units, State.LOST);
    List<Strip.Fault> gone = new ArrayList<>();
    List<Replica> inTurn = new ArrayList<>(replicas);
    if (inTurn.size() > 1) {
      Set<Replica> last =
          replicas.stream().filter(replica -> avoids(strip, replica)).collect(toSet());
      inTurn.sort(Comparator.comparing(last::contains));
    }
    for (Replica replica : inTurn) {
      if (!everyReplica) {
        units.and(strip.where(State::isUnknown));
      }
      String cause = known.unreachable.get(replica.node());
      cause =
          cause != null
              ? cause
              : read(strip, replica, units, everyReplica || avoids(strip, replica));
      if (cause != null) {
        gone.add(new Strip.Fault(replica, new BitSet(), cause));
      }
    }
    if (gone.size() == replicas.size()) {
      strip.settle(0, CellLayout.units(strip.stored()), State.LOST);
    } else {
      // The NameNode has a surplus copy deleted, and lists it until that node's next heartbeat.
      gone.removeIf(fault -> fault.cause().equals(ABSENT));
    }
    strip.faults().addAll(gone);
  }

  /** Returns why the replica cannot be read at all, or null. */
  private @Nullable String read(Strip strip, Replica replica, BitSet units, boolean mustWait)
      throws InterruptedIOException {
    Strip.Receiver receiver = strip.new Receiver(units);
    String cause = BAD_CHECKSUM;
    for (int first = units.nextSetBit(0), end; first >= 0; first = units.nextSetBit(end)) {
      end = units.nextClearBit(first);
      long from = strip.offsetOf(first);
      long to = strip.offsetOf(end);
      onBytes.accept(to - from);
      Outcome outcome = read(replica, from, to, receiver, mustWait);
      if (outcome.ending() == Ending.LATE) {
        avoid(replica.node());
        strip.postpone(receiver.missed());
        return null;
      } else if (outcome.ending() == Ending.ABSENT) {
        return ABSENT;
      } else if (outcome.ending() == Ending.UNREACHABLE) {
        return known.ruleOut(replica.node(), outcome.cause());
      } else if (outcome.ending() == Ending.BROKE) {
        cause = "the transfer broke: " + outcome.cause();
      }
    }
    if (!receiver.missed().isEmpty()) {
      Strip.Fault fault = new Strip.Fault(replica, receiver.missed(), cause);
      damaged.put(replica, fault);
      strip.faults().add(fault);
    }
    return null;
  }

  /**
   * Goes on past the sectors at which the transfer breaks, and then returns the last break.
   *
   * @param mustWait for a replica that the plan has taken although it is avoided
   */
  private Outcome read(Replica replica, long from, long end, Sink receiver, boolean mustWait)
      throws InterruptedIOException {
    Outcome result = new Outcome(Ending.COMPLETE, end, "");
    long sectorwiseUntil = 0;
    int failures = 0;
    for (long at = from; at < end; ) {
      boolean isSectorwise = at < sectorwiseUntil;
      long to = isSectorwise ? Math.min(end, (at / SECTOR + 1) * SECTOR) : end;
      Outcome outcome =
          mustWait
              ? io.read(replica, at, to, receiver)
              : io.readUnlessLate(replica, at, to, receiver);
      received.add(outcome.reached() - at);
      if (outcome.ending() == Ending.COMPLETE) {
        at = to;
        failures = 0;
      } else if (outcome.ending() != Ending.BROKE) {
        return outcome;
      } else if (isSectorwise) {
        result = outcome;
        failures++;
        at = to + ((long) SECTOR << Math.max(0, failures - LONGEST_BURST)) - SECTOR;
        sectorwiseUntil = Math.max(sectorwiseUntil, at + 1);
      } else {
        at = outcome.reached();
        sectorwiseUntil = at + PACKET;
      }
    }
    return result;
  }
}
