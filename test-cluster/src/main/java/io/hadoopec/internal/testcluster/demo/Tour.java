package io.hadoopec.internal.testcluster.demo;

import io.hadoopec.internal.kernel.Kernels;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.Sha256;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.internal.testcluster.demo.Verdict.Outcome;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** The demo's steps for each trial: store the file, damage it, read it, and see it made whole. */
final class Tour {
  static final org.apache.hadoop.fs.Path STORED = new org.apache.hadoop.fs.Path("/demo/file");

  private static final String DIRECTORY = STORED.getParent().toString();

  private final LocalCluster cluster;
  private final PrintStream terminal;
  private final HdfsShell shell;

  Tour(LocalCluster cluster, PrintStream terminal) {
    this.cluster = cluster;
    this.terminal = terminal;
    shell = new HdfsShell(cluster.conf(), terminal);
  }

  /**
   * Prints the commands and the table, and returns whether every trial passed.
   *
   * @param sequel runs before the table, and must hold too
   */
  boolean run(Path policyFile, List<Trial> trials, Path file, LocalCluster.Condition sequel)
      throws IOException {
    String digest = Sha256.of(file);
    shell.run("hdfs", "ec", "-addPolicies", "-policyFile", policyFile.toString());
    for (String policy :
        trials.stream().map(trial -> trial.policy().getName()).distinct().toList()) {
      shell.run("hdfs", "ec", "-enablePolicy", "-policy", policy);
    }
    shell.run("hdfs", "dfs", "-mkdir", DIRECTORY);
    List<Verdict> verdicts = new ArrayList<>();
    for (Trial trial : trials) {
      terminal.println();
      cluster.restartStopped();
      verdicts.add(run(trial, file, digest));
    }
    shell.run("hdfs", "dfs", "-rmdir", DIRECTORY);
    terminal.println();
    cluster.restartStopped();
    boolean hasSequelHeld = sequel.holds();
    terminal.println();
    terminal.println("The file's SHA-256 is " + digest);
    terminal.println();
    terminal.println(Verdict.HEADER);
    verdicts.forEach(verdict -> terminal.println(verdict.asRow()));
    return hasSequelHeld && verdicts.stream().allMatch(Verdict::passed);
  }

  private Verdict run(Trial trial, Path file, String digest) throws IOException {
    Kernels.Usage before = Kernels.usage();
    shell.run("hdfs", "ec", "-setPolicy", "-path", DIRECTORY, "-policy", trial.policy().getName());
    shell.put(file, STORED.toString());
    cluster.awaitReported(STORED);
    if (trial.isSealed()) {
      shell.run("hadoop-ec", "seal", DIRECTORY);
    }
    Map<String, String> written = cluster.digests(STORED);
    OptionalDouble traffic = rebuildOne(trial);
    boolean isFatal = damage(trial) && !trial.isSealed();

    Outcome read =
        shell
            .sha256(STORED.toString())
            .map(actual -> Outcome.comparing(actual, digest))
            .orElse(isFatal ? Outcome.FAILS_AS_IT_MUST : Outcome.FAILED);
    Outcome blocks = Outcome.NOT_TRIED;
    if (isFatal) {
      terminal.println("# Without a seal, that was one bad block too many");
    } else {
      heal(trial);
      blocks = Outcome.comparing(cluster.digests(STORED), written);
    }
    shell.run("hdfs", "dfs", "-rm", "-skipTrash", STORED.toString());
    return new Verdict(trial, read, blocks, traffic, Verdict.kernelUsed(before, Kernels.usage()));
  }

  /** Returns what DataNodes sent to rebuild block 0. RS reads each byte of the group's data. */
  private OptionalDouble rebuildOne(Trial trial) throws IOException {
    List<StoredBlock> blocks = firstGroup();
    if (blocks.isEmpty()) {
      return OptionalDouble.empty();
    }
    long data = 0;
    for (StoredBlock block : blocks) {
      boolean isData = block.index() < trial.policy().getNumDataUnits();
      data += isData ? Files.size(block.file()) + Files.size(Disks.checksums(block)) : 0;
    }
    terminal.println("# Deleting block 0, and counting what DataNodes send to rebuild it");
    return OptionalDouble.of((double) cluster.bytesSentToRebuild(STORED, blocks.get(0)) / data);
  }

  private List<StoredBlock> firstGroup() throws IOException {
    return cluster.blocks(STORED).stream().filter(block -> block.group() == 0).toList();
  }

  /** Returns whether any sector went bad. A short file has fewer blocks to lose. */
  private boolean damage(Trial trial) throws IOException {
    List<StoredBlock> blocks = firstGroup();
    int m = trial.policy().getNumParityUnits();
    List<StoredBlock> stopped = blocks.stream().limit(m).toList();
    terminal.println("# Stopping the DataNodes of blocks " + indexes(stopped));
    cluster.stop(stopped);
    List<StoredBlock> rotten = blocks.stream().skip(m).limit(trial.rot().blocks).toList();
    if (!rotten.isEmpty()) {
      terminal.println("# Changing bytes on disk at the start of blocks " + indexes(rotten));
    }
    for (StoredBlock block : rotten) {
      Disks.corrupt(block.file(), 0, (int) Math.min(trial.rot().bytes, Files.size(block.file())));
    }
    return !rotten.isEmpty();
  }

  private void heal(Trial trial) throws IOException {
    if (trial.isSealed()) {
      shell.run("hadoop-ec", "scrub", "--repair", DIRECTORY);
    } else {
      terminal.println("# Waiting for HDFS to rebuild them");
      cluster.awaitRebuilt(STORED);
    }
  }

  private static List<Integer> indexes(List<StoredBlock> blocks) {
    return blocks.stream().map(StoredBlock::index).toList();
  }
}
