package io.hadoopec.internal.rebuild;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.hadoopec.internal.hadoop.RebuildQueue.Target;
import io.hadoopec.internal.recovery.Checksums;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.replica.ReplicaIo;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.hdfs.server.datanode.metrics.DataNodeMetrics;
import org.apache.hadoop.io.IOUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The nodes that a rebuild writes to. One that fails is dropped, and the others go on. */
final class Targets implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Targets.class);

  @FunctionalInterface
  private interface Step {
    void take(Target target) throws IOException;
  }

  private final RebuildContext context;
  private final DataNodeMetrics metrics;
  private final List<Target> working;
  private final Map<Target, ReplicaIo.Write> writes = new HashMap<>();

  Targets(RebuildContext context, DataNodeMetrics metrics, List<Target> targets) {
    this.context = context;
    this.metrics = metrics;
    working = new ArrayList<>(targets);
  }

  void want(Window window) {
    working.forEach(target -> window.want(target.block()));
  }

  void send(Window window) throws IOException {
    forEach(
        target -> {
          Strip strip = window.strip(target.block());
          open(target, window)
              .send(
                  new ByteArrayInputStream(strip.bytes(), 0, strip.stored()),
                  context::beforeWriting);
          metrics.incrECReconstructionBytesWritten(strip.stored());
        });
  }

  /** A write starts with the kind of checksum, which only the sources can tell. */
  private ReplicaIo.Write open(Target target, Window window) throws IOException {
    ReplicaIo.Write write = writes.get(target);
    if (write == null) {
      write =
          context
              .toTargets()
              .write(
                  context.toWrite(window.group().block(target.block()), target),
                  target.storageId(),
                  Checksums.kind(window)
                      .orElseThrow(() -> new IOException("No source has answered")));
      writes.put(target, write);
    }
    return write;
  }

  void commit() throws IOException {
    forEach(target -> requireNonNull(writes.get(target)).commit());
  }

  private void forEach(Step step) throws IOException {
    long start = System.nanoTime();
    for (Target target : List.copyOf(working)) {
      try {
        step.take(target);
      } catch (IOException e) {
        working.remove(target);
        if (working.isEmpty()) {
          throw new IOException("The transfer failed for every target", e);
        }
        LOG.warn("The transfer to {} failed: {}", target, e.toString());
      }
    }
    metrics.incrECReconstructionWriteTime(NANOSECONDS.toMillis(System.nanoTime() - start));
  }

  @Override
  public void close() {
    writes.values().forEach(IOUtils::closeStream);
  }
}
