package io.hadoopec.internal.chaos;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.replica.MemoryDataNodes;
import io.hadoopec.internal.replica.MemoryDataNodes.Key;
import io.hadoopec.internal.replica.MemoryDataNodes.Stored;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * The faults of one round. Disks are damaged up to the tolerance and never past it. Nodes and
 * reports may take readers past it for a while.
 */
final class Faults {
  private static final int NONE = -1;

  /** It takes two spare blocks to tell that a parity with good checksums is the wrong one. */
  private static final int WITNESSES = 2;

  private final World world;
  private final Random random;
  private final MemoryDataNodes nodes;
  private int lastOffset;
  private int wrongParityAt = NONE;

  Faults(World world) {
    this.world = world;
    random = world.random;
    nodes = world.nodes;
  }

  void strike() {
    Key key = world.any(world.replicas(any -> true));
    switch (random.nextInt(20)) {
      case 0 -> loseReplica(key);
      case 1 -> loseChecksums(key);
      case 2, 3 -> stop("nodes stopped", List.of(key.node()));
      case 4 -> stopRack(key.node().getNetworkLocation());
      case 5 -> startMaintenance(key.node());
      case 6 -> report(key);
      case 7 -> deleteReported();
      default -> damageSectors(key);
    }
  }

  /** Mostly where the last damage was, so that the group reaches its limit. */
  void damageSectors(Key key) {
    Stored stored = world.stored(key);
    boolean linesUp = lastOffset < stored.bytes.length && random.nextInt(3) > 0;
    int from = linesUp ? lastOffset : random.nextInt(stored.bytes.length);
    int to =
        Math.min(
            stored.bytes.length, from + 1 + (random.nextInt(6) == 0 ? random.nextInt(20_000) : 0));
    // Nothing can notice rot in a replica without checksums.
    if (!stored.hasChecksums
        || stored.rotten.get(from / UNIT)
        || !mayDamage(tolerance -> tolerance.without(key.block(), from, to))) {
      return;
    }
    lastOffset = from;
    // A unit whose bytes and checksum are both wrong looks like a wrong decode, which is refused.
    IntStream units =
        IntStream.range(from / UNIT, CellLayout.units(to)).filter(unit -> !stored.rotten.get(unit));
    String what = key + " from " + from + " to " + to;
    switch (random.nextInt(5)) {
      case 0 -> {
        units.forEach(stored.unreadable::set);
        world.tally.fault("sectors unreadable", what);
      }
      case 1 -> {
        units.forEach(unit -> nodes.rotChecksum(key, unit));
        world.tally.fault("checksums flipped", what);
      }
      default -> {
        units.forEach(unit -> nodes.rot(key, unit));
        world.tally.fault("bytes flipped", what);
      }
    }
  }

  private void loseReplica(Key key) {
    if (nodes.disks.size() > 1
        && !world.nameNode.unheardOf.contains(key)
        && mayDamage(tolerance -> tolerance.without(key.block()))) {
      nodes.disks.remove(key);
      world.tally.fault("replicas lost", key);
      if (world.isUp(key) && random.nextBoolean()) {
        world.nameNode.blockReport(key.node());
      }
    }
  }

  private void loseChecksums(Key key) {
    // Where no replica that answers has checksums, the file looks as if it never had any.
    boolean othersHaveThem =
        world.group.blockLength(1) > 0
            && nodes.disks.values().stream().allMatch(any -> any.hasChecksums);
    if (othersHaveThem
        && world.isRight(key)
        && mayDamage(tolerance -> tolerance.without(key.block()))) {
      world.stored(key).hasChecksums = false;
      world.tally.fault("checksum files lost", key);
    }
  }

  /** For a whole group, whose nodes all give fingerprints. */
  void forgeParity() {
    if (world.group.m() >= WITNESSES && nodes.serving.containsAll(nodes.nodes)) {
      Key key = world.any(world.replicas(any -> any.block() >= world.group.k()));
      wrongParityAt = random.nextInt(world.stored(key).bytes.length);
      world.stored(key).bytes[wrongParityAt] ^= (byte) (1 << random.nextInt(Byte.SIZE));
      world.tally.fault("parity wrong under good checksums", key + " at " + wrongParityAt);
    }
  }

  /** A read believes good checksums, as in Hadoop, so it must not have to decode there. */
  boolean mayRead() {
    return wrongParityAt == NONE
        || Tolerance.ofReaders(world).spareAt(wrongParityAt) == world.group.m();
  }

  boolean hasForged() {
    return wrongParityAt != NONE;
  }

  private void stopRack(String rack) {
    stop(
        "racks stopped",
        nodes.nodes.stream().filter(node -> node.getNetworkLocation().equals(rack)).toList());
  }

  private void stop(String kind, List<DatanodeInfo> some) {
    if (!nodes.down.containsAll(some) && mayDoWithout(some)) {
      nodes.down.addAll(some);
      world.tally.fault(kind, some);
    }
  }

  private void startMaintenance(DatanodeInfo node) {
    if (node.isInService() && !nodes.down.contains(node) && mayDoWithout(List.of(node))) {
      node.setInMaintenance();
      boolean stops = random.nextBoolean();
      if (stops) {
        nodes.down.add(node);
      }
      world.tally.fault("nodes in maintenance", node + (stops ? ", stopped" : ""));
    }
  }

  /** As Hadoop's client does at a bad checksum, and now and then for no good reason. */
  private void report(Key key) {
    if (world.nameNode.listed.contains(key)
        && (!world.stored(key).isSound() || random.nextInt(3) == 0)
        && leavesWitnesses(tolerance -> tolerance.without(key.block()))) {
      world.nameNode.hide(key);
      world.tally.fault("replicas reported bad", key);
    }
  }

  /** The NameNode may delete a reported replica although its good sectors are the only copy. */
  private void deleteReported() {
    List<Key> kept =
        world.replicas(key -> nodes.serving.contains(key.node()) && !world.stored(key).isSound());
    if (nodes.disks.size() > 1 && !kept.isEmpty() && !hasForged()) {
      Key key = world.any(kept);
      boolean isFirst =
          nodes.retired.keySet().stream().noneMatch(old -> old.block() == key.block());
      if (isFirst && (world.nameNode.listed.remove(key) || world.nameNode.hidden.remove(key))) {
        nodes.delete(key);
        world.tally.fault("damaged replicas deleted", key);
      }
    }
  }

  boolean mayDoWithout(List<DatanodeInfo> some) {
    return leavesWitnesses(tolerance -> tolerance.without(some))
        && (Tolerance.ofReaders(world).without(some).holds() || random.nextInt(5) == 0);
  }

  private boolean mayDamage(UnaryOperator<Tolerance> damage) {
    return damage.apply(Tolerance.ofDisks(world)).holds() && leavesWitnesses(damage);
  }

  /** A seal's equations mix the rows, so wrong parity must not meet damage that needs them. */
  private boolean leavesWitnesses(UnaryOperator<Tolerance> damage) {
    return !hasForged()
        || Stream.of(Tolerance.ofReaders(world), Tolerance.ofDisks(world))
            .map(damage)
            .allMatch(after -> after.spareAt(wrongParityAt) >= WITNESSES && after.holdsByParity());
  }
}
