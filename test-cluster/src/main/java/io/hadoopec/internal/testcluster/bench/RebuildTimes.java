package io.hadoopec.internal.testcluster.bench;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/** How long a DataNode takes to rebuild a data block, under each row layout and under RS. */
final class RebuildTimes {
  private static final int BLOCK_MIB = 48;
  private static final int ROUNDS = 3;

  private RebuildTimes() {}

  static void report(Bench bench) throws IOException, InterruptedException {
    Map<String, Double> free = times(bench, "0");
    Map<String, Double> limited = times(bench, "100m");
    String rs = free.keySet().iterator().next();
    bench.header("Policy", "Seconds at 100 MiB/s", "Of RS", "Seconds with no limit", "Of RS");
    free.forEach(
        (name, seconds) -> {
          double slow = limited.getOrDefault(name, Double.NaN);
          bench.row(
              "`" + name + "`",
              slow,
              slow / limited.getOrDefault(rs, Double.NaN),
              seconds,
              seconds / free.getOrDefault(rs, Double.NaN));
        });
  }

  private static Map<String, Double> times(Bench bench, String bandwidth)
      throws IOException, InterruptedException {
    Configuration site = bench.settings();
    site.set(DFSConfigKeys.DFS_DATANODE_EC_RECONSTRUCT_READ_BANDWIDTHPERSEC_KEY, bandwidth);
    Map<String, Double> times = new LinkedHashMap<>();
    bench.on(
        site,
        10,
        cluster -> {
          for (String codec :
              List.of("rs", "rotated-rs-rows", "gen-rdp-rows", "liber8tion-rows", "less-rows")) {
            ErasureCodingPolicy policy = Codecs.get(codec).policies().get(0);
            Path file = new Path("/" + codec + "/file");
            LocalCluster.enable(cluster.fs(), policy);
            cluster.fs().mkdirs(file.getParent());
            cluster.fs().setErasureCodingPolicy(file.getParent(), policy.getName());
            BenchClient.write(cluster.fs(), file, 6 * BLOCK_MIB);
            times.put(policy.getName(), median(cluster, file));
            cluster.fs().delete(file, false);
          }
        });
    return times;
  }

  /** The time for which a DataNode counts the rebuild as a transfer, without the heartbeats. */
  static double median(LocalCluster cluster, Path file) throws IOException {
    double[] seconds = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      cluster.awaitReported(file);
      cluster.delete(file, cluster.blocks(file).subList(round, round + 1));
      long start = when(cluster, true);
      seconds[round] = (when(cluster, false) - start) / 1e9;
    }
    cluster.awaitReported(file);
    Arrays.sort(seconds);
    return seconds[ROUNDS / 2];
  }

  private static long when(LocalCluster cluster, boolean isBusy) {
    while ((cluster.meters().transfers() > 0) != isBusy) {
      LockSupport.parkNanos(1_000_000);
    }
    return System.nanoTime();
  }
}
