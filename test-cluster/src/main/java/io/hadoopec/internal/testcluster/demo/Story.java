package io.hadoopec.internal.testcluster.demo;

import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.JavaCommand;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.Sha256;
import io.hadoopec.internal.testcluster.StoredBlock;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * The demo's second half: an operator converts a replicated tree, has the guard heal a bad disk,
 * and goes back to stock Hadoop.
 */
record Story(LocalCluster cluster, PrintStream terminal, List<String> policies) {
  private static final String TREE = "/warehouse";
  private static final int SECTOR = 4096;
  private static final Map<String, Integer> LENGTHS =
      Map.of(
          "logs/2024.log", 18_000_000,
          "logs/2025.log", 12_000_000,
          "sales/part-0", 25_000_000,
          "sales/schema.json", 900);

  /** Returns whether each step did what it should, and every file reads as it was written. */
  boolean run() throws IOException {
    terminal.println("# Writing " + TREE + " with three replicas of each block");
    Map<String, String> written = new TreeMap<>();
    for (Map.Entry<String, Integer> file : LENGTHS.entrySet()) {
      written.put(TREE + "/" + file.getKey(), write(file.getKey(), file.getValue()));
    }
    HdfsShell shell = new HdfsShell(cluster.conf(), terminal);
    boolean hasSaved = convert(shell);
    boolean hasHealed = heal(written.keySet());
    goBack(shell);
    boolean isSame = true;
    try (DistributedFileSystem stock = cluster.newStockClient()) {
      for (Map.Entry<String, String> file : written.entrySet()) {
        try (InputStream in = stock.open(new Path(file.getKey()));
            Sha256 sum = new Sha256()) {
          in.transferTo(sum);
          isSame &= sum.hex().equals(file.getValue());
        }
      }
    }
    terminal.println(
        "# Hadoop's own client reads the files, and they "
            + (isSame ? "are the same." : "DIFFER."));
    return hasSaved && hasHealed && isSame;
  }

  private boolean convert(HdfsShell shell) throws IOException {
    long before = rawBytes();
    terminal.print(shell.hadoopEc("survey", "--depth", "0", TREE).require(0));
    terminal.print(shell.hadoopEc("convert", "--policy", "RS-6-3-1024k", TREE).require(0));
    long after = rawBytes();
    terminal.println(
        "# The NameNode counted %s bytes on disk before, and counts %s now.\n"
            .formatted(before, after));
    return after < before;
  }

  /** One disk spoils a sector in each striped block that it has. Nobody runs a command. */
  private boolean heal(Set<String> files) throws IOException {
    List<StoredBlock> blocks = new ArrayList<>();
    for (String name : files) {
      Path file = new Path(name);
      if (cluster.fs().getErasureCodingPolicy(file) != null) {
        cluster.awaitReported(file);
        blocks.addAll(cluster.blocks(file));
      }
    }
    DatanodeInfo node = blocks.get(0).node();
    Map<StoredBlock, String> victims = new HashMap<>();
    String[] words = {"guard", "--scrub-every", "5s", TREE};
    terminal.println("$ hadoop-ec " + String.join(" ", words) + " &");
    try (Jvm guard = new JavaCommand().hadoopEc(cluster.uri(), words)) {
      long striped = blocks.stream().filter(block -> block.index() == 0).count();
      guard.await("the seals", () -> lines(guard, " sealed " + TREE).size() >= striped);
      for (StoredBlock block : blocks) {
        if (block.node().equals(node)) {
          victims.put(block, Disks.digest(block.file()));
          Disks.corrupt(block.file(), SECTOR, SECTOR);
        }
      }
      terminal.println("# Spoiling a sector in each of " + victims.size() + " blocks on one disk");
      guard.await("the healing", () -> lines(guard, " healed " + TREE).size() >= victims.size());
      lines(guard, TREE + "/").forEach(terminal::println);
      guard.interrupt();
      guard.killAfter(Duration.ofSeconds(30));
    }
    boolean isSame = true;
    for (Map.Entry<StoredBlock, String> victim : victims.entrySet()) {
      isSame &= Disks.digest(victim.getKey().file()).equals(victim.getValue());
    }
    terminal.println("# The blocks on that disk " + (isSame ? "are as they were.\n" : "DIFFER.\n"));
    return isSame;
  }

  private static List<String> lines(Jvm guard, String text) throws IOException {
    return guard
        .output()
        .lines()
        .filter(line -> line.matches("\\S+Z .*") && line.contains(text))
        .toList();
  }

  private void goBack(HdfsShell shell) throws IOException {
    terminal.println("# Going back to stock Hadoop, which reads RS files as they are");
    terminal.print(shell.hadoopEc("unseal", "/").require(0));
    for (String policy : policies) {
      shell.run("hdfs", "ec", "-removePolicy", "-policy", policy);
    }
    terminal.print(shell.hadoopEc("doctor", "--uninstall").require(0));
  }

  private String write(String name, int length) throws IOException {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    try (OutputStream out = cluster.fs().create(new Path(TREE, name), (short) 3);
        Sha256 sum = new Sha256()) {
      out.write(bytes);
      sum.write(bytes);
      return sum.hex();
    }
  }

  private long rawBytes() throws IOException {
    return cluster.fs().getContentSummary(new Path(TREE)).getSpaceConsumed();
  }
}
