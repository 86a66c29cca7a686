package io.hadoopec.internal.rebuild;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.hadoop.RebuildQueue.Source;
import io.hadoopec.internal.hadoop.RebuildQueue.Task;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the survivors that a task leaves out. The NameNode names no node that has rebuilds of its
 * own waiting, which after the loss of a node is most. Projections and row layouts need every
 * survivor.
 */
final class BusySources {
  private static final Logger LOG = LoggerFactory.getLogger(BusySources.class);

  /** A shorter block saves less than two calls to the NameNode cost. */
  private static final int MIN_BYTES = 1 << 20;

  private static final Duration REST_AFTER_FAILURE = Duration.ofMinutes(10);

  private final GroupLookup groups;
  private volatile long restsUntil = System.nanoTime();

  BusySources(GroupLookup groups) {
    this.groups = groups;
  }

  /** Empty if it is not worth asking, or the NameNode does not say. */
  List<Source> of(Task task, BlockGroup known) throws InterruptedIOException {
    int lost = task.targets().get(0).block();
    if (task.targets().size() > 1
        || known.unlisted().equals(List.of(lost))
        || known.blockLength(lost) < MIN_BYTES
        || System.nanoTime() - restsUntil < 0) {
      return List.of();
    }
    try {
      return listed(task).stream()
          .filter(source -> source.block() != lost && known.unlisted().contains(source.block()))
          .toList();
    } catch (IOException | RuntimeException e) {
      Interrupts.check(e);
      restsUntil = System.nanoTime() + REST_AFTER_FAILURE.toNanos();
      LOG.warn(
          "Rebuilds save no traffic while other nodes are busy, since the NameNode cannot be asked for them: {}",
          Errors.message(e));
      return List.of();
    }
  }

  private List<Source> listed(Task task) throws IOException {
    return groups.of(task.group()).map(GroupLookup.Found::group).stream()
        .filter(group -> !group.isCorrupt())
        .flatMap(
            group ->
                group.replicas().stream()
                    .map(replica -> new Source(group.indexOf(replica), replica.node())))
        .toList();
  }
}
