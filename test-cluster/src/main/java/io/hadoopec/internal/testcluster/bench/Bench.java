package io.hadoopec.internal.testcluster.bench;

import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.logging.LogManager;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.hdfs.DFSConfigKeys;

/** {@code test-cluster/run bench}: the figures that need a cluster, as tables for the manual. */
final class Bench {
  private static final List<String> PARTS =
      List.of(
          "coders",
          "reads",
          "streams",
          "slow-node",
          "rebuilds",
          "scrubs",
          "listing",
          "guard",
          "convert",
          "convert-heap",
          "archives");

  /** Measures on a running cluster. */
  @FunctionalInterface
  interface Measurement {
    void take(LocalCluster cluster) throws IOException, InterruptedException;
  }

  private final Path root;
  private final PrintStream terminal = System.out;

  private Bench(Path root) {
    this.root = root;
  }

  /** Takes the checkout's root, and optionally the one part to run. */
  public static void main(String[] args) throws IOException, InterruptedException {
    List<String> parts = args.length > 1 ? List.of(args[1]) : PARTS;
    if (!PARTS.containsAll(parts)) {
      System.err.println("PART must be one of " + PARTS);
      System.exit(2);
    }
    Bench bench = new Bench(Path.of(args[0]));
    LogManager.getLogManager().reset();
    System.setOut(new PrintStream(OutputStream.nullOutputStream()));
    for (String part : parts) {
      switch (part) {
        case "coders" -> CoderCosts.report(bench);
        case "reads" -> ReadTimes.reportCpu(bench);
        case "streams" -> ReadTimes.reportStreams(bench);
        case "slow-node" -> ReadTimes.reportSlowNode(bench);
        case "rebuilds" -> RebuildTimes.report(bench);
        case "scrubs" -> ScrubTimes.report(bench);
        case "archives" -> ArchiveCosts.report(bench);
        case "guard" -> ListingCosts.reportGuard(bench);
        case "convert" -> ConversionTimes.report(bench);
        case "convert-heap" -> ListingCosts.reportConversion(bench);
        default -> ListingCosts.report(bench);
      }
      bench.terminal.println();
    }
    System.exit(0);
  }

  Configuration settings() {
    Configuration site = LocalCluster.shippedSettings(root.resolve("conf"));
    site.setInt(DFSConfigKeys.DFS_NAMENODE_RECONSTRUCTION_PENDING_TIMEOUT_SEC_KEY, 60);
    return site;
  }

  Path policyFile() {
    return root.resolve("conf/ec-policies.xml");
  }

  void on(Configuration site, int dataNodes, Measurement measurement)
      throws IOException, InterruptedException {
    Path work = Files.createTempDirectory("hadoop-ec-bench");
    try (LocalCluster cluster = new LocalCluster(site, work, dataNodes)) {
      measurement.take(cluster);
    } finally {
      FileUtil.fullyDelete(work.toFile());
    }
  }

  void header(String... cells) {
    row((Object[]) cells);
    terminal.println("|" + " --- |".repeat(cells.length));
  }

  void row(Object... cells) {
    for (Object cell : cells) {
      terminal.print(
          "| "
              + (cell instanceof Double number ? String.format(Locale.ROOT, "%.2f", number) : cell)
              + " ");
    }
    terminal.println("|");
  }
}
