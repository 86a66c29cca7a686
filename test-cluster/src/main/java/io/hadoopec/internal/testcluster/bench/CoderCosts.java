package io.hadoopec.internal.testcluster.bench;

import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.bench.WritingClient.Cost;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.io.erasurecode.CodecUtil;

/**
 * RS-6-3 from end to end, with Hadoop's Java coder and with ours, and where a write's time goes.
 */
final class CoderCosts {
  private static final int GIB = 3;
  private static final Path FILE = new Path("/rs/file");

  private CoderCosts() {}

  static void report(Bench bench) throws IOException, InterruptedException {
    bench.header(
        "Coder", "Client CPU s for a GiB written", "For a GiB read with 3 data blocks lost");
    Configuration site = bench.settings();
    // So that the whole file is one block group, and each stripe lacks the same blocks.
    site.setLong(DFSConfigKeys.DFS_BLOCK_SIZE_KEY, GIB * (1L << 30) / 6);
    bench.on(
        site,
        10,
        cluster -> {
          cluster.fs().mkdirs(FILE.getParent());
          cluster.fs().setErasureCodingPolicy(FILE.getParent(), "RS-6-3-1024k");
          for (String coder : List.of("rs_java", "rs_hadoopec")) {
            measure(bench, cluster, coder);
          }
          compareWriters(bench, cluster);
        });
  }

  private static void compareWriters(Bench bench, LocalCluster cluster)
      throws IOException, InterruptedException {
    bench.header(
        "Writer",
        "CPU s for the first GiB",
        "For each later GiB",
        "Over Hadoop's",
        "In the writing thread",
        "In sending",
        "In the JIT and the collector",
        "CPU ms for a file of 1 MiB");
    Configuration ours = new Configuration(cluster.conf());
    ours.setLong(DFSConfigKeys.DFS_BLOCK_SIZE_KEY, WritingClient.GIB * (1L << 30) / 4);
    ours.set(CodecUtil.IO_ERASURECODE_CODEC_RS_RAWCODERS_KEY, "rs_hadoopec");
    Configuration jarAlone = new Configuration(ours);
    jarAlone.set("fs.hdfs.impl", DistributedFileSystem.class.getName());
    Configuration hadoop = new Configuration(jarAlone);
    hadoop.set(CodecUtil.IO_ERASURECODE_CODEC_RS_RAWCODERS_KEY, "rs_java");
    Configuration largePackets = new Configuration(ours);
    largePackets.setInt(HdfsClientConfigKeys.DFS_CLIENT_WRITE_PACKET_SIZE_KEY, 256 << 10);
    largePackets.setInt(HdfsClientConfigKeys.Write.MAX_PACKETS_IN_FLIGHT_KEY, 20);

    Cost peer = WritingClient.run(hadoop, FILE);
    row(bench, "Hadoop's, `rs_java`", peer, peer);
    row(bench, "Hadoop's, `rs_hadoopec`", WritingClient.run(jarAlone, FILE), peer);
    row(bench, "Ours", WritingClient.run(ours, FILE), peer);
    row(bench, "Ours, packets of 256 KiB", WritingClient.run(largePackets, FILE), peer);
  }

  private static void row(Bench bench, String writer, Cost cost, Cost peer) {
    bench.row(
        writer,
        cost.first(),
        cost.later(),
        cost.later() / peer.later(),
        cost.writing(),
        cost.sending(),
        cost.later() - cost.writing() - cost.sending(),
        cost.smallFile() * 1000);
  }

  private static void measure(Bench bench, LocalCluster cluster, String coder)
      throws IOException, InterruptedException {
    Configuration conf = new Configuration(cluster.conf());
    conf.set(CodecUtil.IO_ERASURECODE_CODEC_RS_RAWCODERS_KEY, coder);
    // Our reader decodes with our kernel, whatever the coder.
    conf.set("fs.hdfs.impl", DistributedFileSystem.class.getName());
    String name = FILE.toString();
    double write = BenchClient.run(conf, "write", name, Integer.toString(GIB << 10)).cpuSeconds();
    cluster.awaitReported(FILE);
    cluster.stop(cluster.blocks(FILE).subList(0, 3));
    double read = BenchClient.run(conf, "read", name).cpuSeconds();
    cluster.fs().delete(FILE, false);
    cluster.restartStopped();
    bench.row("`" + coder + "`", write / GIB, read / GIB);
  }
}
