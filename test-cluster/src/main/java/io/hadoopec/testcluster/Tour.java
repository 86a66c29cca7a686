package io.hadoopec.testcluster;

import io.hadoopec.internal.kernel.Kernels;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/** The demo's steps: store a file under each policy, lose m nodes, read it, and see it rebuilt. */
final class Tour {
  private final LocalCluster cluster;
  private final PrintStream terminal;
  private final HdfsShell shell;

  Tour(LocalCluster cluster, PrintStream terminal) {
    this.cluster = cluster;
    this.terminal = terminal;
    shell = new HdfsShell(cluster.conf(), terminal);
  }

  /** Prints the commands and the table, and returns whether every byte came back. */
  boolean run(Path policyFile, List<ErasureCodingPolicy> policies, Path file) throws IOException {
    String digest = Sha256.of(file);
    shell.run("hdfs", "ec", "-addPolicies", "-policyFile", policyFile.toString());
    List<Verdict> verdicts = new ArrayList<>();
    for (ErasureCodingPolicy policy : policies) {
      terminal.println();
      cluster.restartStopped();
      verdicts.add(visit(policy, file, digest));
    }
    terminal.println();
    terminal.println("The file's SHA-256 is " + digest);
    terminal.println();
    terminal.println(Verdict.HEADER);
    verdicts.forEach(verdict -> terminal.println(verdict.asRow()));
    return verdicts.stream().allMatch(Verdict::passed);
  }

  private Verdict visit(ErasureCodingPolicy policy, Path file, String digest) throws IOException {
    Kernels.Usage before = Kernels.usage();
    String directory = "/" + policy.getName().toLowerCase(Locale.ROOT);
    org.apache.hadoop.fs.Path stored = new org.apache.hadoop.fs.Path(directory, "file");
    shell.run("hdfs", "ec", "-enablePolicy", "-policy", policy.getName());
    shell.run("hdfs", "dfs", "-mkdir", directory);
    shell.run("hdfs", "ec", "-setPolicy", "-path", directory, "-policy", policy.getName());
    shell.put(file, stored.toString());

    cluster.awaitReported(stored);
    Map<String, String> written = cluster.digests(stored);
    List<StoredBlock> victims =
        cluster.blocks(stored).stream().limit(policy.getNumParityUnits()).toList();
    terminal.println(
        "# Stopping the DataNodes of blocks " + victims.stream().map(StoredBlock::index).toList());
    cluster.stop(victims);
    int lost = written.size() - cluster.blocks(stored).size();
    boolean readMatches = shell.sha256(stored.toString()).equals(Optional.of(digest));

    terminal.println("# Waiting for HDFS to rebuild " + lost + " blocks");
    cluster.awaitRebuilt(stored);
    boolean rebuildMatches = cluster.digests(stored).equals(written);
    shell.run("hdfs", "dfs", "-rm", "-r", "-skipTrash", directory);
    return new Verdict(
        policy.getName(),
        victims.size(),
        readMatches,
        lost,
        rebuildMatches,
        Verdict.kernelUsed(before, Kernels.usage()));
  }
}
