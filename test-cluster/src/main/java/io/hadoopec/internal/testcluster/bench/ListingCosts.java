package io.hadoopec.internal.testcluster.bench;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.server.namenode.FSNamesystem;

/** How the commands grow with the number of files in one directory. */
final class ListingCosts {
  private ListingCosts() {}

  static void report(Bench bench) throws IOException, InterruptedException {
    report(bench, 2000, List.of("seal", "status"));
  }

  /** The guard surveys, seals and scrubs each file, as fast as it can. */
  static void reportGuard(Bench bench) throws IOException, InterruptedException {
    report(bench, 500, List.of("guard --scrub-every 1s"));
  }

  static void reportConversion(Bench bench) throws IOException, InterruptedException {
    report(bench, 2000, List.of("survey --policy replication", "convert --policy replication"));
  }

  private static void report(Bench bench, int fewest, List<String> commands)
      throws IOException, InterruptedException {
    bench.header(
        "Files",
        "Command",
        "Seconds",
        "Milliseconds a file",
        "Live heap, MiB",
        "New inodes and blocks a file");
    Configuration site = bench.settings();
    site.setBoolean(BenchClient.WATCHES_HEAP, true);
    // A close that comes before the DataNodes' reports would wait 400 ms.
    site.setInt("dfs.client.block.write.locateFollowingBlock.initial.delay.ms", 5);
    site.setInt("dfs.client.block.write.locateFollowingBlock.retries", 15);

    bench.on(
        site,
        3,
        cluster -> {
          for (int files : List.of(fewest, 10 * fewest)) {
            String directory = "/" + files;
            fill(cluster, new Path(directory), files);
            for (String command : commands) {
              long before = objects(cluster);
              BenchClient.Cost cost =
                  BenchClient.run(cluster.conf(), (command + " " + directory).split(" ", -1));
              bench.row(
                  files,
                  "`" + command + "`",
                  cost.seconds(),
                  1000 * cost.seconds() / files,
                  cost.heapMib(),
                  (double) (objects(cluster) - before) / files);
            }
          }
        });
  }

  private static long objects(LocalCluster cluster) {
    FSNamesystem names = cluster.hadoop().getNamesystem();
    return names.getFilesTotal() + names.getBlocksTotal();
  }

  /** The smallest policy that can be sealed, with small cells, makes the files quickly. */
  private static void fill(LocalCluster cluster, Path directory, int files) throws IOException {
    ErasureCodingPolicy policy = Codecs.get("sd").policy(2, 1, 4096);
    LocalCluster.enable(cluster.fs(), policy);
    cluster.fs().mkdirs(directory);
    cluster.fs().setErasureCodingPolicy(directory, policy.getName());
    ForkJoinPool writers = new ForkJoinPool(8);
    writers
        .submit(
            () ->
                IntStream.range(0, files)
                    .parallel()
                    .forEach(i -> write(cluster, new Path(directory, "file-" + i))))
        .join();
    writers.shutdown();
  }

  private static void write(LocalCluster cluster, Path file) {
    try (OutputStream out = cluster.fs().create(file)) {
      out.write(new byte[1000]);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
