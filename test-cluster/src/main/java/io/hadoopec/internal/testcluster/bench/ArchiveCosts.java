package io.hadoopec.internal.testcluster.bench;

import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** An AE(3,2,5) archive on twelve DataNodes, beside the replicated file that it was made from. */
final class ArchiveCosts {
  private static final int MIB = 512;
  private static final int ROUNDS = 15;
  private static final Path FILE = new Path("/file");
  private static final Path MEMBER = new Path("ae:///vault/file");

  private final Bench bench;
  private final LocalCluster cluster;

  private ArchiveCosts(Bench bench, LocalCluster cluster) {
    this.bench = bench;
    this.cluster = cluster;
  }

  static void report(Bench bench) throws IOException, InterruptedException {
    bench.header("Measure", "Archive", "Replicated file", "Ratio");
    bench.on(bench.settings(), 12, cluster -> new ArchiveCosts(bench, cluster).measure());
  }

  private void measure() throws IOException {
    byte[] bytes = new byte[1 << 20];
    Random random = new Random(1);
    try (OutputStream out = cluster.fs().create(FILE, (short) 3)) {
      for (int i = 0; i < MIB; i++) {
        random.nextBytes(bytes);
        out.write(bytes);
      }
    }
    archive("create", "/vault", "--alpha", "3");
    archive("put", "/vault", FILE.toString());
    row("Space, MiB", mib(space(new Path("/vault"))), mib(space(FILE)));
    compareReads("Healthy read", ROUNDS);
    for (String pack : List.of("data0", "h0", "rh0", "lh0")) {
      long length = delete(pack);
      long before = cluster.meters().bytesSent();
      archive("repair", "--quick", "/vault");
      bench.row(
          "MiB sent to repair `%s`, beside its size".formatted(pack),
          mib(cluster.meters().bytesSent() - before),
          mib(length),
          (double) (cluster.meters().bytesSent() - before) / length);
    }
    deleteInEverySegment("data0");
    compareReads("Read without one data pack", 3);
    deleteInEverySegment("h0", "h1", "h2", "rh0", "lh0");
    compareReads("Read without six packs", 3);
  }

  private long delete(String pack) throws IOException {
    Path path = cluster.fs().globStatus(new Path("/vault/put-*/pack-000000." + pack))[0].getPath();
    long length = cluster.fs().getFileStatus(path).getLen();
    cluster.fs().delete(path, false);
    return length;
  }

  private void deleteInEverySegment(String... packs) throws IOException {
    for (FileStatus status :
        cluster
            .fs()
            .globStatus(new Path("/vault/put-*/pack-*.{" + String.join(",", packs) + "}"))) {
      cluster.fs().delete(status.getPath(), false);
    }
  }

  /** They take turns, and each gets its median. */
  private void compareReads(String what, int rounds) throws IOException {
    double[] member = new double[rounds];
    double[] file = new double[rounds];
    for (int round = 0; round < rounds; round++) {
      member[round] = seconds(MEMBER);
      file[round] = seconds(FILE);
    }
    Arrays.sort(member);
    Arrays.sort(file);
    row(what + ", ms", 1000 * member[rounds / 2], 1000 * file[rounds / 2]);
  }

  private double seconds(Path path) throws IOException {
    byte[] buffer = new byte[128 << 10];
    long start = System.nanoTime();
    long total = 0;
    try (InputStream in = path.getFileSystem(cluster.conf()).open(path)) {
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        total += count;
      }
    }
    if (total != (long) MIB << 20) {
      throw new IOException(path + " gave " + total + " bytes.");
    }
    return (System.nanoTime() - start) / 1e9;
  }

  private void row(String what, double archive, double replicated) {
    bench.row(what, archive, replicated, archive / replicated);
  }

  private long space(Path path) throws IOException {
    return cluster.fs().getContentSummary(path).getSpaceConsumed();
  }

  private static double mib(long bytes) {
    return bytes / (double) (1 << 20);
  }

  private void archive(String... arguments) throws IOException {
    new HdfsShell(cluster.conf())
        .hadoopEc(Stream.concat(Stream.of("archive"), Stream.of(arguments)).toArray(String[]::new))
        .require(0);
  }
}
