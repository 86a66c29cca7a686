package io.hadoopec.internal.datanode;

import java.util.function.IntSupplier;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.metrics2.MetricsCollector;
import org.apache.hadoop.metrics2.MetricsRecordBuilder;
import org.apache.hadoop.metrics2.MetricsSource;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import org.apache.hadoop.metrics2.lib.Interns;
import org.apache.hadoop.metrics2.lib.MetricsRegistry;
import org.apache.hadoop.metrics2.lib.MutableCounterLong;

/** The service's figures, for JMX and for {@code doctor}. */
final class ServiceMetrics implements MetricsSource {
  final MutableCounterLong queries;
  final MutableCounterLong bytesRead;
  final MutableCounterLong bytesSent;
  final MutableCounterLong bytesSaved;
  final MutableCounterLong patches;
  final MutableCounterLong hints;
  final MutableCounterLong mended;
  final MutableCounterLong refused;
  final MutableCounterLong overloads;

  private final MetricsRegistry registry;
  private final String name;
  private IntSupplier retired = () -> 0;
  private IntSupplier waiting = () -> 0;

  ServiceMetrics(DataNode node, String lackingProtection) {
    name = node.getMetrics().name().replace("DataNodeActivity", "HadoopEcService");
    registry = new MetricsRegistry(name).setContext("dfs");
    registry.tag(
        "NeedsRpcProtection",
        "What hadoop.rpc.protection must be, if it is not",
        lackingProtection);
    queries = registry.newCounter("Queries", "Maps that it applied", 0L);
    bytesRead = registry.newCounter("BytesRead", "Bytes that it read from disks", 0L);
    bytesSent = registry.newCounter("BytesSent", "Bytes of its answers", 0L);
    patches = registry.newCounter("Patches", "Ranges that it healed in place", 0L);
    bytesSaved = registry.newCounter("BytesSaved", "Bytes that its fingerprints stood in for", 0L);
    hints = registry.newCounter("Hints", "Readers' words that a replica is damaged", 0L);
    mended = registry.newCounter("Mended", "Damaged replicas that it healed by itself", 0L);
    refused = registry.newCounter("Refusals", "Requests that lacked the right", 0L);
    overloads = registry.newCounter("Overloads", "Requests that found its queue full", 0L);
  }

  void publish(IntSupplier retiredReplicas, IntSupplier waitingReplicas) {
    waiting = waitingReplicas;
    retired = retiredReplicas;
    DefaultMetricsSystem.instance().register(name, "hadoop-ec's service", this);
  }

  void withdraw() {
    DefaultMetricsSystem.instance().unregisterSource(name);
  }

  @Override
  public void getMetrics(MetricsCollector collector, boolean all) {
    MetricsRecordBuilder record = collector.addRecord(registry.info());
    registry.snapshot(record, all);
    record.addGauge(
        Interns.info("RetiredReplicas", "Damaged replicas kept past their deletion"),
        retired.getAsInt());
    record.addGauge(
        Interns.info("DamagedReplicas", "Those that it cannot heal yet"), waiting.getAsInt());
  }
}
