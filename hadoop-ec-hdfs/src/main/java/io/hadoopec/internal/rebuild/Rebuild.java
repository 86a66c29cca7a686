package io.hadoopec.internal.rebuild;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.hadoop.RebuildQueue.Source;
import io.hadoopec.internal.hadoop.RebuildQueue.Target;
import io.hadoopec.internal.hadoop.RebuildQueue.Task;
import io.hadoopec.internal.recovery.Decoding;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.recovery.Recovery;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.replica.Replica;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.server.datanode.metrics.DataNodeMetrics;

/** One task of the NameNode's: recovers the lost blocks a window at a time, and sends them on. */
final class Rebuild {

  private final DataNodeContext context;
  private final DataNodeMetrics metrics;
  private final Task task;
  private final BlockGroup unlocated;
  private final Fetcher fetcher;

  Rebuild(DataNodeContext context, DataNodeMetrics metrics, Task task) {
    this.context = context;
    this.metrics = metrics;
    this.task = task;
    unlocated = new BlockGroup(0, 0, task.group(), task.policy(), List.of(), false);
    fetcher = new Fetcher(context.toSources(), context::beforeReading);
  }

  void run() throws IOException {
    List<Replica> sources = new ArrayList<>();
    for (Source source : task.sources()) {
      sources.add(context.toRead(unlocated.block(source.block()), source));
    }
    BlockGroup group = unlocated.plus(sources);
    int step = Window.step(group);
    try (Targets targets = new Targets(context, metrics, task.targets())) {
      for (long from = 0; from < length(); from += step) {
        Window window = new Window(group, from, Math.min(from + step, length()));
        targets.want(window);
        recover(window);
        targets.send(window);
      }
      targets.commit();
    }
  }

  private void recover(Window window) throws IOException {
    long start = System.nanoTime();
    Recovery recovery = new Recovery(fetcher, Recovery.MoreEquations.NONE);
    recovery.fetch(window);
    long fetched = System.nanoTime();
    metrics.incrECReconstructionReadTime(NANOSECONDS.toMillis(fetched - start));

    recovery.decode(window);
    long decoded = System.nanoTime();
    metrics.incrECDecodingTime(decoded - fetched);
    metrics.incrECReconstructionDecodingTime(NANOSECONDS.toMillis(decoded - fetched));
    if (context.validates()) {
      boolean isValid = Decoding.decodesBack(window);
      metrics.incrECReconstructionValidateTime(NANOSECONDS.toMillis(System.nanoTime() - decoded));
      if (!isValid) {
        metrics.incrECInvalidReconstructionTasks();
        throw new IOException("The rebuilt bytes do not give their sources back");
      }
    }
  }

  long bytesRead() {
    return fetcher.bytesReceived();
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
