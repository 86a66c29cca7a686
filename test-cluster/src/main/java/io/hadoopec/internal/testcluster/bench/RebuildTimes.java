package io.hadoopec.internal.testcluster.bench;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.kernel.Kernels;
import io.hadoopec.internal.rebuild.ReconstructionWorker;
import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.io.erasurecode.CodecUtil;

/** The time and the CPU that the rebuild of a data block takes, in Hadoop and in the plugin. */
final class RebuildTimes {
  private static final int BLOCK_MIB = 48;
  private static final int ROUNDS = 5;
  private static final int WARM_UPS = 5;

  /** {@code coder} is Hadoop's coder for rs, or empty for the plugin. */
  private record Case(String label, String codec, String coder, boolean projects) {}

  /** The CPU time is that of all nodes together. */
  private record Cost(double seconds, double cpuSeconds) {}

  private static final List<Case> CASES =
      List.of(
          new Case("Hadoop, `rs_java`", "rs", "rs_java", false),
          new Case("Hadoop, `rs_hadoopec`", "rs", "rs_hadoopec", false),
          new Case("RS-6-3, plain", "rs", "", false),
          new Case("RS-6-3, by projections", "rs", "", true),
          new Case("`rotated-rs-rows`", "rotated-rs-rows", "", true),
          new Case("`less-rows`", "less-rows", "", true));

  private RebuildTimes() {}

  static void report(Bench bench) throws IOException, InterruptedException {
    List<Cost> free = costs(bench, "0");
    List<Cost> limited = costs(bench, "100m");
    bench.header(
        "Rebuild", "Seconds at 100 MiB/s", "Seconds with no limit", "CPU seconds with no limit");
    for (int i = 0; i < CASES.size(); i++) {
      bench.row(
          CASES.get(i).label, limited.get(i).seconds, free.get(i).seconds, free.get(i).cpuSeconds);
    }
  }

  private static List<Cost> costs(Bench bench, String bandwidth)
      throws IOException, InterruptedException {
    List<Cost> costs = new ArrayList<>();
    for (boolean hasPlugin : new boolean[] {false, true}) {
      Configuration site = bench.settings();
      site.set(DFSConfigKeys.DFS_DATANODE_EC_RECONSTRUCT_READ_BANDWIDTHPERSEC_KEY, bandwidth);
      if (!hasPlugin) {
        site.set(DFSConfigKeys.DFS_DATANODE_PLUGINS_KEY, "");
      }
      bench.on(
          site,
          10,
          cluster -> {
            for (Case one : CASES) {
              if (one.coder.isEmpty() == hasPlugin) {
                costs.add(median(cluster, one, bandwidth.equals("0") ? WARM_UPS : 0));
              }
            }
          });
    }
    return costs;
  }

  static Path write(LocalCluster cluster, ErasureCodingPolicy policy) throws IOException {
    Path file = new Path("/bench/file");
    LocalCluster.enable(cluster.fs(), policy);
    cluster.fs().mkdirs(file.getParent());
    cluster.fs().setErasureCodingPolicy(file.getParent(), policy.getName());
    BenchClient.write(cluster.fs(), file, 6 * BLOCK_MIB);
    cluster.awaitReported(file);
    return file;
  }

  /** The time for which a DataNode counts the rebuild as a transfer, without the heartbeats. */
  private static Cost median(LocalCluster cluster, Case one, int warmUps) throws IOException {
    for (DataNode node : cluster.hadoop().getDataNodes()) {
      node.getConf().set(CodecUtil.IO_ERASURECODE_CODEC_RS_RAWCODERS_KEY, one.coder);
      node.getConf().setBoolean(ReconstructionWorker.PROJECTIONS, one.projects);
    }
    Path file = write(cluster, Codecs.get(one.codec).policy(6, 3, 1 << 20));
    List<Cost> costs = new ArrayList<>();
    for (int round = 0; round < warmUps + ROUNDS; round++) {
      LocalCluster.await("the vector kernel", () -> !Kernels.isWarmingUp());
      cluster.delete(file, cluster.blocks(file).subList(1, 2));
      Cost start = when(cluster, true);
      Cost end = when(cluster, false);
      costs.add(new Cost(end.seconds - start.seconds, end.cpuSeconds - start.cpuSeconds));
      cluster.awaitReported(file);
    }
    cluster.fs().delete(file, false);
    return costs.stream()
        .skip(warmUps)
        .sorted(Comparator.comparingDouble(Cost::seconds))
        .toList()
        .get(ROUNDS / 2);
  }

  private static Cost when(LocalCluster cluster, boolean isBusy) {
    while ((cluster.meters().transfers() > 0) != isBusy) {
      LockSupport.parkNanos(1_000_000);
    }
    Duration cpu = ProcessHandle.current().info().totalCpuDuration().orElseThrow();
    return new Cost(System.nanoTime() / 1e9, cpu.toNanos() / 1e9);
  }
}
