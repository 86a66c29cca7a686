package io.hadoopec.internal.metrics;

import static org.apache.hadoop.metrics2.lib.Interns.info;

import io.hadoopec.internal.kernel.Kernels;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.metrics2.MetricsCollector;
import org.apache.hadoop.metrics2.MetricsException;
import org.apache.hadoop.metrics2.MetricsSource;
import org.apache.hadoop.metrics2.MetricsSystem;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import org.slf4j.LoggerFactory;

/** This JVM's figures. The kernel's are read when a sink or JMX asks, and cost it nothing more. */
public final class Metrics implements MetricsSource {
  public static final Metrics OF_JVM = new Metrics();

  private static final String NAME = "HadoopEc";

  private final AtomicLong sectorsRecovered = new AtomicLong();
  private final AtomicLong hedgedReads = new AtomicLong();
  private final AtomicLong hedgedExtraBytes = new AtomicLong();
  private final AtomicLong filesSealed = new AtomicLong();
  private final AtomicLong filesInTrouble = new AtomicLong();
  private volatile long sealingBacklog;

  private Metrics() {}

  /** Joins the JVM's metrics system, once. That shows nothing until its owner has started it. */
  public synchronized void publish() {
    MetricsSystem system = DefaultMetricsSystem.instance();
    try {
      if (system.getSource(NAME) == null) {
        system.register(NAME, "hadoop-ec", this);
      }
    } catch (MetricsException e) {
      LoggerFactory.getLogger(Metrics.class).warn("hadoop-ec has no metrics in this JVM", e);
    }
  }

  public void recovered(int sectors) {
    sectorsRecovered.addAndGet(sectors);
  }

  /** A reader has tried to decode around a slow node, and has fetched this much more for that. */
  public void hedged(boolean isDecoded, long extraBytes) {
    hedgedReads.addAndGet(isDecoded ? 1 : 0);
    hedgedExtraBytes.addAndGet(extraBytes);
  }

  /** The guard has dealt with a file, or has had to leave it as it is. */
  public void guarded(boolean isSealed, boolean isInTrouble) {
    filesSealed.addAndGet(isSealed ? 1 : 0);
    filesInTrouble.addAndGet(isInTrouble ? 1 : 0);
  }

  public long sealingBacklog() {
    return sealingBacklog;
  }

  public void setSealingBacklog(long edits) {
    sealingBacklog = edits;
  }

  @Override
  public void getMetrics(MetricsCollector collector, boolean all) {
    Kernels.Usage usage = Kernels.usage();
    collector
        .addRecord(NAME)
        .setContext("dfs")
        .tag(info("Kernel", "The kernel in use"), usage.kernel())
        .addGauge(info("VectorBits", "The vector kernel's width, or 0"), usage.vectorBits())
        .addCounter(info("NativeBytesCoded", "Input of the accelerator"), usage.nativeBytes())
        .addCounter(info("VectorBytesCoded", "Input of the vector kernel"), usage.vectorBytes())
        .addCounter(info("ScalarBytesCoded", "Input of the scalar kernel"), usage.scalarBytes())
        .addCounter(
            info("SectorsRecovered", "Bad 512-byte sectors decoded"), sectorsRecovered.get())
        .addCounter(info("HedgedReads", "Reads decoded around a slow node"), hedgedReads.get())
        .addCounter(info("HedgedExtraBytes", "Their extra traffic"), hedgedExtraBytes.get())
        .addCounter(info("FilesSealed", "Files that the guard sealed"), filesSealed.get())
        .addCounter(info("FilesInTrouble", "The guard's failures"), filesInTrouble.get())
        .addGauge(info("SealingBacklog", "Edits that the guard is behind"), sealingBacklog);
  }
}
