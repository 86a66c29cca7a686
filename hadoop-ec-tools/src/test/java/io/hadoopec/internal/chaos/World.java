package io.hadoopec.internal.chaos;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.heal.MemoryNameNode;
import io.hadoopec.internal.replica.MemoryDataNodes;
import io.hadoopec.internal.replica.MemoryDataNodes.Key;
import io.hadoopec.internal.replica.MemoryDataNodes.Stored;
import io.hadoopec.internal.seal.Seal;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/** One block group on a cluster of its own, which a seed chooses. */
final class World {
  final Random random;
  final Tally tally;
  final MemoryDataNodes nodes;
  final MemoryNameNode nameNode;

  /** Without locations. */
  final BlockGroup group;

  /** Null until a sealing has succeeded. */
  Seal seal;

  World(ErasureCodingPolicy shape, Random random, Tally tally) throws IOException {
    this.random = random;
    this.tally = tally;
    int k = shape.getNumDataUnits();
    int m = shape.getNumParityUnits();
    ErasureCodingPolicy policy =
        Codecs.get(shape.getCodecName()).policy(k, m, any(List.of(5, 16, 32, 64)) << 10);
    int count = k + m + 2 + random.nextInt(m + 1);
    // So many racks that none has more than m blocks.
    int racks = (k + m + m - 1) / m;
    nodes =
        new MemoryDataNodes(policy, 1 + random.nextInt(k * longestBlock()), count, racks, random);
    nameNode = new MemoryNameNode(nodes, random);
    group = nodes.group(List.of());
    tally.event("groups", "%s, %s bytes, %s nodes".formatted(policy.getName(), group.end(), count));
  }

  /** A few take several windows, and some lack data blocks. */
  private int longestBlock() {
    int lot = random.nextInt(200);
    return lot == 0 ? 2600 << 10 : lot < 30 ? 8 << 10 : lot < 150 ? 64 << 10 : 160 << 10;
  }

  <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  List<Key> replicas(Predicate<Key> test) {
    return nodes.disks.keySet().stream().filter(test).toList();
  }

  Stored stored(Key key) {
    return nodes.disks.get(key);
  }

  boolean isUp(Key key) {
    return !nodes.down.contains(key.node());
  }

  /** Whether it has its checksums, and the bytes that were written. */
  boolean isRight(Key key) {
    Stored stored = stored(key);
    return stored != null
        && stored.isSound()
        && Arrays.equals(stored.bytes, nodes.written(key.block()));
  }

  /** How many of these replicas the rack has that has most. */
  static long mostInOneRack(Collection<Key> keys) {
    return Collections.max(
        keys.stream()
            .collect(groupingBy(key -> key.node().getNetworkLocation(), counting()))
            .values());
  }
}
