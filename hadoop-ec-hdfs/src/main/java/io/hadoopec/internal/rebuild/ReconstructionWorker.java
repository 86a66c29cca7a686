package io.hadoopec.internal.rebuild;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.hadoop.RebuildQueue;
import io.hadoopec.internal.hadoop.RebuildQueue.Task;
import io.hadoopec.internal.metrics.Metrics;
import io.hadoopec.internal.replica.Mender;
import java.io.IOException;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.apache.hadoop.metrics2.MetricsCollector;
import org.apache.hadoop.metrics2.MetricsSource;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import org.apache.hadoop.metrics2.lib.MetricsRegistry;
import org.apache.hadoop.metrics2.lib.MutableCounterLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes a DataNode's rebuilds, and keeps the books as Hadoop does for its own. */
public final class ReconstructionWorker implements MetricsSource {
  public static final String PROJECTIONS = "hadoop.ec.datanode.projections";

  private static final Logger LOG = LoggerFactory.getLogger(ReconstructionWorker.class);

  private final DataNode node;
  private final DataNodeContext context;
  private final String name;
  private final MetricsRegistry registry;
  private final MutableCounterLong done;
  private final MutableCounterLong projected;
  private final MutableCounterLong bytesRead;
  private final MutableCounterLong bytesSaved;

  private ReconstructionWorker(DataNode node) throws IOException {
    this.node = node;
    context = new DataNodeContext(node);
    name = node.getMetrics().name().replace("DataNodeActivity", "HadoopEcRebuilds");
    registry = new MetricsRegistry(name).setContext("dfs");
    registry.tag(
        "Codecs",
        "The codecs that it knows",
        String.join(",", CodecRegistry.getInstance().getCodecNames()));
    done = registry.newCounter("Rebuilds", "Rebuilds that succeeded", 0L);
    projected = registry.newCounter("Projected", "Those that were by projections to their end", 0L);
    bytesRead = registry.newCounter("BytesRead", "Bytes that rebuilds received", 0L);
    bytesSaved = registry.newCounter("BytesSaved", "Bytes that RS would have read on top", 0L);
  }

  /** Changes nothing if it throws. */
  public static ReconstructionWorker takeOver(Object dataNode)
      throws IOException, ReflectiveOperationException {
    DataNode node = (DataNode) dataNode;
    RebuildQueue queue = new RebuildQueue(node.getErasureCodingWorker());
    ReconstructionWorker worker = new ReconstructionWorker(node);
    DefaultMetricsSystem.instance().register(worker.name, "hadoop-ec's rebuilds", worker);
    Metrics.OF_JVM.publish();
    queue.intercept(worker::substitute);
    return worker;
  }

  public Mender mender() {
    return new ReplicaMender(context);
  }

  public LongSupplier savings() {
    return bytesSaved::value;
  }

  public void stop() {
    DefaultMetricsSystem.instance().unregisterSource(name);
  }

  @Override
  public void getMetrics(MetricsCollector collector, boolean all) {
    registry.snapshot(collector.addRecord(registry.info()), all);
  }

  /** Hadoop keeps the codecs that only it knows. */
  private Optional<Runnable> substitute(Task task) {
    return Codecs.accepts(task.policy()) ? Optional.of(() -> run(task)) : Optional.empty();
  }

  private void run(Task task) {
    Rebuild rebuild = new Rebuild(context, node.getMetrics(), task);
    try {
      rebuild.run();
      bytesSaved.incr(Math.max(0, rebuild.plainBytes() - rebuild.bytesRead()));
      projected.incr(rebuild.isProjected() ? 1 : 0);
      done.incr();
    } catch (IOException | RuntimeException | Error e) {
      // The pool would swallow it. The NameNode asks again when the task times out.
      LOG.warn("Failed to rebuild {} of {}", task.targets(), task.group(), e);
      node.getMetrics().incrECFailedReconstructionTasks();
    } finally {
      bytesRead.incr(rebuild.bytesRead());
      // A target holds no block of the group, so every source is another node.
      node.getMetrics().incrECReconstructionBytesRead(rebuild.bytesRead());
      node.getMetrics().incrECReconstructionRemoteBytesRead(rebuild.bytesRead());
      node.getMetrics().incrECReconstructionTasks();
      node.decrementXmitsInProgress(task.transfers());
    }
  }
}
