package io.hadoopec.internal.rebuild;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.hadoop.RebuildQueue.Source;
import io.hadoopec.internal.hadoop.RebuildQueue.Target;
import io.hadoopec.internal.hadoop.RebuildQueue.Task;
import io.hadoopec.internal.heal.MemoryNameNode;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.replica.MemoryDataNodes;
import io.hadoopec.internal.replica.MemoryDataNodes.Key;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import java.io.IOException;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.metrics.DataNodeMetrics;
import org.apache.hadoop.metrics2.lib.MetricsAnnotations;

/** The plugin's rebuilds and mends, on DataNodes in memory. */
public final class MemoryPlugin implements RebuildContext {
  private final MemoryDataNodes nodes;
  private final MemoryNameNode nameNode;
  private final boolean validates;
  private final DataNodeMetrics metrics = new DataNodeMetrics("memory", "", new int[0], null);

  public MemoryPlugin(MemoryDataNodes nodes, MemoryNameNode nameNode, boolean validates) {
    this.nodes = nodes;
    this.nameNode = nameNode;
    this.validates = validates;
    MetricsAnnotations.makeSource(metrics);
  }

  /** Returns whether it was by projections to its end. */
  public boolean rebuild(BlockGroup group, List<Key> lost) throws IOException {
    List<Source> sources =
        group.replicas().stream().map(any -> new Source(group.indexOf(any), any.node())).toList();
    List<Target> targets =
        lost.stream()
            .map(key -> new Target(key.block(), key.node(), StorageType.DISK, ""))
            .toList();
    Rebuild rebuild =
        new Rebuild(this, metrics, new Task(group.id(), group.policy(), sources, targets, 1));
    rebuild.run();
    return rebuild.isProjected();
  }

  public void mend(Key key, BitSet bad) throws IOException {
    new ReplicaMender(this).mend(nodes.replica(key).block(), bad);
  }

  @Override
  public void beforeReading(long bytes) {}

  @Override
  public void beforeWriting(long bytes) {}

  @Override
  public boolean validates() {
    return validates;
  }

  @Override
  public boolean projects() {
    return true;
  }

  @Override
  public Duration patience() {
    return Duration.ofDays(1);
  }

  @Override
  public void reportBad(Replica source) {
    nameNode.hide(nodes.key(source));
  }

  /** A hint may be dropped, so nothing may depend on one. */
  @Override
  public void passOn(List<Strip.Fault> damaged, boolean isWhole) {}

  @Override
  public Optional<GroupLookup.Found> groupOf(ExtendedBlock block) {
    return Optional.of(new GroupLookup.Found(nameNode.path(), nameNode.located()));
  }

  @Override
  public BlockGroup locate(Task task, BlockGroup unlocated) {
    return nodes.group(
        task.sources().stream().map(source -> new Key(source.node(), source.block())).toList());
  }

  @Override
  public Replica toPatch(Replica source) {
    return source;
  }

  @Override
  public Replica toWrite(ExtendedBlock block, Target target) {
    return nodes.replica(new Key(target.node(), target.block()));
  }

  @Override
  public ReplicaIo toSources() {
    return nodes;
  }

  @Override
  public ReplicaIo toTargets() {
    return nodes;
  }
}
