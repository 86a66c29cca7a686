package io.hadoopec.internal.testcluster.bench;

import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.IOException;
import java.util.Arrays;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;

/** {@code convert} beside DistCp, from three replicas to RS-6-3, each in a JVM of its own. */
final class ConversionTimes {
  private static final String POLICY = "RS-6-3-1024k";
  private static final String PARALLELISM = "4";
  private static final int ROUNDS = 3;

  private ConversionTimes() {}

  static void report(Bench bench) throws IOException, InterruptedException {
    bench.header("Files", "DistCp, seconds", "`convert`, seconds", "`convert` over DistCp");
    bench.on(
        bench.settings(),
        9,
        cluster -> {
          measure(bench, cluster, 8, 128);
          measure(bench, cluster, 100, 3);
        });
  }

  private static void measure(Bench bench, LocalCluster cluster, int files, int mib)
      throws IOException, InterruptedException {
    Path tree = new Path("/tree");
    Path copy = new Path("/copy");
    for (int i = 0; i < files; i++) {
      BenchClient.write(cluster.fs(), new Path(tree, "file-" + i), mib);
    }
    Configuration job = new Configuration(cluster.conf());
    job.set("mapreduce.local.map.tasks.maximum", PARALLELISM);
    job.set("mapreduce.jobtracker.staging.root.dir", "/staging");
    job.set("mapreduce.cluster.local.dir", cluster.hadoop().getDataDirectory() + "/mapred");
    // Without this, DistCp cannot compare the checksums of two layouts.
    job.set("dfs.checksum.combine.mode", "COMPOSITE_CRC");
    double[] theirs = new double[ROUNDS];
    double[] ours = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      cluster.fs().mkdirs(copy);
      cluster.fs().setErasureCodingPolicy(copy, POLICY);
      theirs[round] =
          BenchClient.run(job, "distcp", "-m", PARALLELISM, "-update", "-pugpt", "/tree", "/copy")
              .seconds();
      cluster.fs().delete(copy, true);
      ours[round] =
          BenchClient.run(job, "convert", "--threads", PARALLELISM, "--policy", POLICY, "/tree")
              .seconds();
      if (round + 1 < ROUNDS) {
        new HdfsShell(cluster.conf())
            .run("hadoop-ec", "convert", "--policy", "replication", "/tree");
      }
    }
    cluster.fs().delete(tree, true);
    bench.row(
        files + " of " + mib + " MiB", median(theirs), median(ours), median(ours) / median(theirs));
  }

  private static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }
}
