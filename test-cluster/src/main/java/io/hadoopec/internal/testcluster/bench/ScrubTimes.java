package io.hadoopec.internal.testcluster.bench;

import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.Meters;
import io.hadoopec.internal.testcluster.StoredBlock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;

/** The time and the traffic of the commands on one RS-6-3 group, on nine nodes. */
final class ScrubTimes {
  private static final int ROUNDS = 3;

  private record Cost(double seconds, double share) {}

  private ScrubTimes() {}

  static void report(Bench bench) throws IOException, InterruptedException {
    bench.header("Command", "Seconds", "Traffic, in % of the file");
    bench.on(
        bench.settings(),
        9,
        cluster -> {
          Path file =
              RebuildTimes.write(cluster, SystemErasureCodingPolicies.getByName("RS-6-3-1024k"));
          scrubs(bench, cluster, file, "");
          Cost sealing = cost(cluster, file, 0, "seal");
          bench.row("`seal`, once", sealing.seconds, sealing.share);
          scrubs(bench, cluster, file, ", sealed");
        });
  }

  private static void scrubs(Bench bench, LocalCluster cluster, Path file, String state)
      throws IOException {
    Map<String, List<Cost>> costs = new LinkedHashMap<>();
    BiConsumer<String, Cost> note =
        (name, cost) -> costs.computeIfAbsent(name, any -> new ArrayList<>()).add(cost);
    for (int round = 0; round < ROUNDS; round++) {
      note.accept("`scrub --full`", cost(cluster, file, 0, "scrub", "--full"));
      note.accept("`scrub`", cost(cluster, file, 0, "scrub"));
      for (StoredBlock block : cluster.blocks(file)) {
        Disks.corrupt(block.file(), (5L << 20) * block.index(), 4096);
      }
      note.accept("`scrub`, a bad sector in each block", cost(cluster, file, 1, "scrub"));
      note.accept("`scrub --repair` of those", cost(cluster, file, 0, "scrub", "--repair"));
    }
    costs.forEach(
        (name, all) -> {
          all.sort(Comparator.comparingDouble(Cost::seconds));
          bench.row(name + state, all.get(ROUNDS / 2).seconds, all.get(ROUNDS / 2).share);
        });
  }

  private static Cost cost(LocalCluster cluster, Path file, int status, String... command)
      throws IOException {
    Meters meters = cluster.meters();
    long before = meters.bytesMoved();
    long start = System.nanoTime();
    new HdfsShell(cluster.conf())
        .hadoopEc(
            Stream.concat(Stream.of(command), Stream.of(file.toString())).toArray(String[]::new))
        .require(status);
    double seconds = (System.nanoTime() - start) / 1e9;
    return new Cost(
        seconds,
        100.0 * (meters.bytesMoved() - before) / cluster.fs().getFileStatus(file).getLen());
  }
}
