package io.hadoopec.internal.heal;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.ReplicaDirectory;
import io.hadoopec.internal.group.ReplicaDirectory.Absence;
import io.hadoopec.internal.replica.Clock;
import io.hadoopec.internal.replica.MemoryDataNodes;
import io.hadoopec.internal.replica.MemoryDataNodes.Key;
import io.hadoopec.internal.replica.Replica;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.BlockStoragePolicy;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorage;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorageReport;
import org.apache.hadoop.hdfs.server.protocol.StorageReport;

/**
 * A NameNode and a clock in memory. It hears of a new replica, and has an old one deleted, only as
 * time passes. It fails the test at once if a heal takes a step too early or too late.
 */
public final class MemoryNameNode implements ReplicaDirectory, Clock {
  private static final Duration HEARTBEAT = Duration.ofSeconds(3);

  public final Set<Key> listed = new LinkedHashSet<>();

  /** Reported as bad. Each is deleted once its block has a listed replica. */
  public final Set<Key> hidden = new LinkedHashSet<>();

  /** It has forgotten their replicas. */
  public final Set<DatanodeInfo> dead = new LinkedHashSet<>();

  public final List<Key> unheardOf = new ArrayList<>();
  private final MemoryDataNodes nodes;
  private final Random random;
  private long nanos;

  public MemoryNameNode(MemoryDataNodes nodes, Random random) {
    this.nodes = nodes;
    this.random = random;
    listed.addAll(nodes.disks.keySet());
    nodes.onCommit = this::committed;
    nodes.onReinstate =
        key -> {
          assertThat(nodes.disks.get(key).isSound()).as("reinstated %s is sound", key).isTrue();
          hidden.remove(key);
          listed.add(key);
        };
  }

  private void committed(Key key) {
    assertThat(Arrays.mismatch(nodes.disks.get(key).bytes, nodes.written(key.block())))
        .as("the first WRONG BYTE of the healed block %d", key.block())
        .isEqualTo(-1);
    assertThat(listed)
        .as("a damaged copy that could be kept in place of %s", key)
        .noneMatch(
            other ->
                other.block() == key.block()
                    && other.node().isInService()
                    && nodes.disks.containsKey(other)
                    && !nodes.disks.get(other).isSound());
    assertThat(nodes.disks.keySet())
        .as("the blocks on its node")
        .filteredOn(other -> other.node().equals(key.node()))
        .hasSize(1);
    unheardOf.add(key);
  }

  @Override
  public void reportBad(Replica replica) throws IOException {
    nodes.hook.before("report", replica);
    Key key = nodes.key(replica);
    boolean isSpare = key.node().isInMaintenance() ? hasRival(key) : hasSoundRival(key);
    if (listed.contains(key) && !isSpare) {
      assertThat(nodes.temporary.entrySet())
          .as("the replacement of %s, whole on its node", key)
          .anyMatch(
              sent ->
                  sent.getKey().block() == key.block()
                      && Arrays.equals(sent.getValue().toByteArray(), nodes.written(key.block())));
    }
    hide(key);
  }

  private boolean hasSoundRival(Key key) {
    return listed.stream()
        .filter(other -> other.block() == key.block() && !other.equals(key))
        .map(nodes.disks::get)
        .anyMatch(
            stored ->
                stored != null
                    && stored.isSound()
                    && Arrays.equals(stored.bytes, nodes.written(key.block())));
  }

  /** Whether another copy is listed. One in maintenance does not count. */
  private boolean hasRival(Key key) {
    return listed.stream()
        .anyMatch(
            other ->
                other.block() == key.block() && !other.equals(key) && other.node().isInService());
  }

  @Override
  public void reportForgotten(Replica replica, DatanodeStorage disk) throws IOException {
    nodes.hook.before("report", replica);
    hidden.add(nodes.key(replica));
  }

  @Override
  public void askForBlockReport(DatanodeInfo node) throws IOException {
    nodes.hook.before("ask", null);
    blockReport(node);
  }

  @Override
  public long nanos() {
    return nanos;
  }

  @Override
  public void sleep(Duration time) throws InterruptedIOException {
    Interrupts.check();
    long before = nanos;
    nanos += time.toNanos();
    if (nanos / HEARTBEAT.toNanos() > before / HEARTBEAT.toNanos()) {
      heartbeat();
    }
  }

  public void heartbeat() {
    hidden.removeAll(unheardOf);
    for (Key key : List.copyOf(hidden)) {
      if (hasRival(key)) {
        hidden.remove(key);
        nodes.delete(key);
      }
    }
    for (Key key : unheardOf) {
      // Of two copies that it takes for good, it may delete the new one.
      if (hasRival(key)) {
        // A reinstatement may have listed it already.
        listed.remove(key);
        nodes.disks.remove(key);
      } else {
        listed.add(key);
      }
    }
    unheardOf.clear();
  }

  /** As a client does, whatever that costs. */
  public void hide(Key key) {
    if (listed.remove(key)) {
      hidden.add(key);
    }
  }

  public void declareDead(DatanodeInfo node) {
    dead.add(node);
    listed.removeIf(key -> key.node().equals(node));
    hidden.removeIf(key -> key.node().equals(node));
    unheardOf.removeIf(key -> key.node().equals(node));
  }

  /** Of two copies it then keeps either, since it does not know which is damaged. */
  public void blockReport(DatanodeInfo node) {
    dead.remove(node);
    listed.removeIf(key -> key.node().equals(node) && !nodes.disks.containsKey(key));
    hidden.removeIf(key -> key.node().equals(node) && !nodes.disks.containsKey(key));
    for (Key key : List.copyOf(nodes.disks.keySet())) {
      if (key.node().equals(node) && !hidden.contains(key) && !unheardOf.contains(key)) {
        listed.add(key);
        List<Key> copies =
            listed.stream()
                .filter(any -> any.block() == key.block() && any.node().isInService())
                .toList();
        if (copies.size() > 1) {
          Key surplus = copies.get(random.nextInt(copies.size()));
          listed.remove(surplus);
          nodes.delete(surplus);
        }
      }
    }
  }

  /** What a client is told. With too few blocks left, that has the hidden ones too. */
  public BlockGroup located() {
    BlockGroup group =
        nodes.group(listed.stream().filter(key -> key.node().isInService()).toList());
    if (group.unlisted().size() <= group.m() || hidden.isEmpty()) {
      return group;
    }
    BlockGroup all =
        group.plus(
            hidden.stream().filter(key -> key.node().isInService()).map(nodes::replica).toList());
    return new BlockGroup(0, 0, all.id(), all.policy(), all.replicas(), true);
  }

  @Override
  public String path() {
    return "/file";
  }

  @Override
  public BlockGroup locate(BlockGroup group) throws IOException {
    nodes.hook.before("locate", null);
    return located();
  }

  @Override
  public Optional<Absence> absence(BlockGroup group, int block) {
    return listed.stream()
        .filter(key -> key.block() == block && key.node().isInMaintenance())
        .findFirst()
        .map(key -> new Absence(true, key.node(), "its node is in maintenance"));
  }

  @Override
  public List<DatanodeStorageReport> liveNodes() throws IOException {
    nodes.hook.before("list", null);
    StorageReport[] disk = {
      new StorageReport(new DatanodeStorage("disk"), false, 1 << 30, 0, 1 << 30, 0, 0)
    };
    List<DatanodeStorageReport> reports = new ArrayList<>();
    nodes.nodes.forEach(node -> reports.add(new DatanodeStorageReport(node, disk)));
    reports.removeIf(report -> dead.contains(report.getDatanodeInfo()));
    Collections.shuffle(reports, random);
    return reports;
  }

  @Override
  public List<String> deadNodes() {
    return dead.stream().map(DatanodeInfo::getXferAddr).toList();
  }

  @Override
  public BlockStoragePolicy storagePolicy() {
    StorageType[] disk = {StorageType.DISK};
    return new BlockStoragePolicy((byte) 7, "HOT", disk, disk, disk);
  }

  @Override
  public Replica replicaAt(BlockGroup group, int block, DatanodeInfo node, StorageType type) {
    return nodes.replica(new Key(node, block));
  }

  @Override
  public void requireBlockKeys() {}
}
