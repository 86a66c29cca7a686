package io.hadoopec.internal.testcluster.demo;

import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.Sha256;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import org.apache.hadoop.fs.Path;

/** The demo's last step: it surveys a replicated tree, converts it, and reads it again. */
record ConversionTour(LocalCluster cluster, PrintStream terminal) {
  private static final String TREE = "/warehouse";
  private static final Map<String, Integer> LENGTHS =
      Map.of(
          "logs/2024.log", 18_000_000,
          "logs/2025.log", 12_000_000,
          "sales/part-0", 25_000_000,
          "sales/schema.json", 900);

  /** Returns whether every file reads as it was written, and the NameNode counts less space. */
  boolean run() throws IOException {
    terminal.println("# Writing " + TREE + " with three replicas of each block");
    Map<String, String> written = new TreeMap<>();
    for (Map.Entry<String, Integer> file : LENGTHS.entrySet()) {
      written.put(TREE + "/" + file.getKey(), write(file.getKey(), file.getValue()));
    }
    long before = rawBytes();
    HdfsShell shell = new HdfsShell(cluster.conf(), terminal);
    terminal.print(shell.hadoopEc("survey", "--depth", "0", TREE).require(0));
    terminal.print(shell.hadoopEc("convert", "--policy", "RS-6-3-1024k", TREE).require(0));
    boolean isSame = true;
    for (Map.Entry<String, String> file : written.entrySet()) {
      isSame &= shell.sha256(file.getKey()).equals(Optional.of(file.getValue()));
    }
    long after = rawBytes();
    terminal.println(
        "# The files %s. The NameNode counted %s bytes on disk before, and counts %s now."
            .formatted(isSame ? "are the same" : "DIFFER", before, after));
    return isSame && after < before;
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
