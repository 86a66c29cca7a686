package io.hadoopec.internal.rebuild;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.hadoop.RebuildQueue.Source;
import io.hadoopec.internal.hadoop.RebuildQueue.Target;
import io.hadoopec.internal.hadoop.RebuildQueue.Task;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.recovery.Recovery;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.replica.Clock;
import io.hadoopec.internal.replica.ReplicaIo;
import io.hadoopec.internal.verify.Asker;
import io.hadoopec.internal.verify.Patcher;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.server.datanode.metrics.DataNodeMetrics;

/** One task of the NameNode's: recovers the lost blocks a window at a time, and sends them on. */
final class Rebuild {

  private final RebuildContext context;
  private final DataNodeMetrics metrics;
  private final Task task;
  private final BlockGroup unlocated;
  private final Fetcher fetcher;
  private final Asker asker;
  private final Proof proof;
  private long answerBytes;
  private boolean isProjected;

  Rebuild(RebuildContext context, DataNodeMetrics metrics, Task task) {
    this.context = context;
    this.metrics = metrics;
    this.task = task;
    unlocated = new BlockGroup(0, 0, task.group(), task.policy(), List.of(), false);
    ReplicaIo sources = context.toSources();
    fetcher = new Fetcher(sources.impatient(context.patience()), context::beforeReading);
    asker = Asker.impatient(sources, Clock.SYSTEM, fetcher, context.patience(), this::count);
    proof = new Proof(asker, fetcher, new Patcher(sources, context::toPatch));
  }

  private void count(long bytes) {
    answerBytes += bytes;
    context.beforeReading(bytes);
  }

  void run() throws IOException {
    BlockGroup group = context.locate(task, unlocated);
    Projection projection =
        new Projection(asker, group, task.targets().get(0).block(), context.projects());
    try (Targets targets = new Targets(context, metrics, task.targets())) {
      for (long from = 0, to; from < length(); from = to) {
        to =
            Math.min(length(), from + (projection.isOver() ? Window.step(group) : Projection.STEP));
        Window window = new Window(group, from, to);
        boolean isValid = recover(window, targets, projection);
        if (!isValid && !context.validates()) {
          // Without validation the first k blocks are believed, as in Hadoop.
          projection.end();
          window = new Window(group, from, to);
          isValid = recover(window, targets, projection);
        }
        if (!isValid) {
          metrics.incrECInvalidReconstructionTasks();
          throw new IOException(
              "The blocks that are left disagree past offset "
                  + from
                  + ". Run hadoop-ec scrub on the file.");
        }
        targets.send(window);
      }
      targets.commit();
    }
    context.passOn(fetcher.damaged(), group.unlisted().size() == task.targets().size());
    isProjected = projection.wasUsed() && !projection.isOver();
  }

  /** A projection is always proved, since any survivor that is wrong would spoil it. */
  private boolean recover(Window window, Targets targets, Projection projection)
      throws IOException {
    targets.want(window);
    long start = System.nanoTime();
    BitSet damaged = projection.fill(window);
    if (projection.isProved()) {
      metrics.incrECReconstructionReadTime(NANOSECONDS.toMillis(System.nanoTime() - start));
      return true;
    }
    Recovery recovery = new Recovery(fetcher, Recovery.MoreEquations.NONE);
    recovery.fetch(window);
    long fetched = System.nanoTime();
    metrics.incrECReconstructionReadTime(NANOSECONDS.toMillis(fetched - start));
    try {
      recovery.decode(window);
    } catch (IOException pastTheParity) {
      giveUp(window);
      throw pastTheParity;
    }
    long decoded = System.nanoTime();
    metrics.incrECDecodingTime(decoded - fetched);
    metrics.incrECReconstructionDecodingTime(NANOSECONDS.toMillis(decoded - fetched));
    boolean isValid = proof.holds(window, damaged, context.validates() || !projection.isOver());
    metrics.incrECReconstructionValidateTime(NANOSECONDS.toMillis(System.nanoTime() - decoded));
    return isValid;
  }

  /**
   * Reports the sources with bad checksums, as Hadoop would, so that fsck and the guard learn that
   * the parity is not enough. A source that is only out of reach may be back for the next try.
   */
  private void giveUp(Window window) throws IOException {
    if (!Codecs.layout(task.policy()).hasRows()
        && window.faults().stream().noneMatch(fault -> fault.units().isEmpty())) {
      for (Strip.Fault fault : window.faults()) {
        if (!window.strip(window.group().indexOf(fault.replica())).badChunks().isEmpty()) {
          context.reportBad(fault.replica());
        }
      }
    }
  }

  /** Whether it ended without a turn to the plain way. */
  boolean isProjected() {
    return isProjected;
  }

  long bytesRead() {
    return fetcher.bytesReceived() + answerBytes;
  }

  /** What Hadoop reads for the same task: this much of the first k blocks that are left. */
  long plainBytes() {
    long empty =
        IntStream.range(0, unlocated.k())
            .filter(block -> unlocated.blockLength(block) == 0)
            .count();
    return task.sources().stream()
        .mapToInt(Source::block)
        .distinct()
        .sorted()
        .limit(unlocated.k() - empty)
        .mapToLong(block -> Math.min(length(), unlocated.blockLength(block)))
        .sum();
  }

  private long length() {
    return task.targets().stream()
        .mapToInt(Target::block)
        .mapToLong(unlocated::blockLength)
        .max()
        .orElse(0);
  }
}
