package io.hadoopec.internal.testcluster.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hadoopec.internal.client.ReadSettings;
import io.hadoopec.internal.testcluster.JavaCommand;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.SlowNodes;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.apache.hadoop.hdfs.util.ECPolicyLoader;

/** Our reader beside Hadoop's, both in one {@link ReadClient} that takes them in turns. */
final class ReadTimes {
  private static final String RS = "RS-6-3-1024k";
  private static final int DATA_NODES = 14;
  private static final int STRIPES = 12;

  private final Bench bench;
  private final LocalCluster cluster;

  private ReadTimes(Bench bench, LocalCluster cluster) {
    this.bench = bench;
    this.cluster = cluster;
  }

  private static Configuration settings(Bench bench) {
    Configuration site = bench.settings();
    site.set(ReadSettings.HEDGE_AFTER, "100ms");
    // A block that is deleted is to stay lost.
    site.setInt(DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY, 0);
    site.setInt(DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_KEY, 0);
    return site;
  }

  /** CPU time, for RS and every ready-made policy. */
  static void reportCpu(Bench bench) throws IOException, InterruptedException {
    List<ErasureCodingPolicy> policies = new ArrayList<>();
    policies.add(SystemErasureCodingPolicies.getByName(RS));
    policies.addAll(new ECPolicyLoader().loadPolicy(bench.policyFile().toString()));
    bench.on(settings(bench), DATA_NODES, cluster -> new ReadTimes(bench, cluster).cpu(policies));
  }

  static void reportStreams(Bench bench) throws IOException, InterruptedException {
    bench.on(settings(bench), DATA_NODES, cluster -> new ReadTimes(bench, cluster).streams());
  }

  static void reportSlowNode(Bench bench) throws IOException, InterruptedException {
    bench.on(settings(bench), DATA_NODES, cluster -> new ReadTimes(bench, cluster).slowNode());
  }

  private Path write(ErasureCodingPolicy policy) throws IOException {
    Path file = new Path("/" + policy.getName(), "file");
    LocalCluster.enable(cluster.fs(), policy);
    cluster.fs().mkdirs(file.getParent());
    cluster.fs().setErasureCodingPolicy(file.getParent(), policy.getName());
    BenchClient.write(cluster.fs(), file, STRIPES * policy.getNumDataUnits());
    cluster.awaitReported(file);
    return file;
  }

  private void loseBlock(Path file) throws IOException {
    int before = cluster.blocks(file).size();
    cluster.delete(file, cluster.blocks(file).subList(ReadClient.BLOCK, ReadClient.BLOCK + 1));
    LocalCluster.await(
        "the NameNode to miss the block",
        () -> cluster.fs().getFileBlockLocations(file, 0, 1)[0].getNames().length < before);
  }

  private void cpu(List<ErasureCodingPolicy> policies) throws IOException, InterruptedException {
    List<String> files = new ArrayList<>();
    for (ErasureCodingPolicy policy : policies) {
      files.add(write(policy).toString());
    }
    header("Healthy");
    run("2g", "cpu", files);
    for (String file : files) {
      loseBlock(new Path(file));
    }
    header("One data block lost");
    run("2g", "cpu", files);
  }

  private void header(String first) {
    bench.header(
        Stream.concat(Stream.of(first), Stream.of(ReadPattern.values()).map(ReadPattern::title))
            .toArray(String[]::new));
  }

  private void streams() throws IOException, InterruptedException {
    Path file = write(SystemErasureCodingPolicies.getByName(RS));
    bench.header("File", "Client", "Streams that fit", "MiB for each", "MiB left after unbuffer");
    for (String state : List.of("healthy", "one data block lost")) {
      for (String client : List.of(ReadClient.HADOOP, ReadClient.OURS)) {
        run("512m", "streams", List.of(file.toString(), client, state));
      }
      loseBlock(file);
    }
  }

  @SuppressWarnings("try")
  private void slowNode() throws IOException, InterruptedException {
    Path file = write(SystemErasureCodingPolicies.getByName(RS));
    bench.header("Nodes", "Reads", "Hadoop, s", "Ours, s", "Ours over Hadoop's", "Bytes, likewise");
    List<DatanodeInfo> one = List.of(cluster.blocks(file).get(ReadClient.BLOCK).node());
    try (SlowNodes slow = new SlowNodes(cluster, one, Duration.ofSeconds(1))) {
      run("2g", "slow", List.of(file.toString(), "One takes 1 s a packet"));
    }
    try (SlowNodes slow = new SlowNodes(cluster, cluster.runningNodes(), Duration.ofMillis(150))) {
      run("2g", "slow", List.of(file.toString(), "All take 150 ms a packet"));
    }
  }

  /** The client prints rows, with tabs between their cells. */
  private void run(String heap, String work, List<String> arguments)
      throws IOException, InterruptedException {
    String[] all = Stream.concat(Stream.of(work), arguments.stream()).toArray(String[]::new);
    Process client =
        new JavaCommand()
            .with("-Xmx" + heap, "-XX:+UseG1GC")
            .process(ReadClient.class, all)
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try (OutputStream in = client.getOutputStream()) {
      cluster.conf().writeXml(in);
    }
    try (BufferedReader rows = client.inputReader(UTF_8)) {
      rows.lines().forEach(row -> bench.row((Object[]) row.split("\t", -1)));
    }
    if (client.waitFor() != 0) {
      throw new IOException(List.of(all) + " failed with status " + client.exitValue());
    }
  }
}
