package io.hadoopec.internal.testcluster.bench;

import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.io.erasurecode.CodecUtil;

/** RS-6-3 from end to end, with Hadoop's Java coder and with ours. */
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
        });
  }

  private static void measure(Bench bench, LocalCluster cluster, String coder)
      throws IOException, InterruptedException {
    String setting = CodecUtil.IO_ERASURECODE_CODEC_RS_RAWCODERS_KEY;
    cluster.conf().set(setting, coder);
    String name = FILE.toString();
    double write =
        BenchClient.run(cluster.conf(), "write", name, Integer.toString(GIB << 10)).cpuSeconds();
    cluster.awaitReported(FILE);
    cluster.stop(cluster.blocks(FILE).subList(0, 3));
    double read = BenchClient.run(cluster.conf(), "read", name).cpuSeconds();
    cluster.fs().delete(FILE, false);
    cluster.restartStopped();
    bench.row("`" + coder + "`", write / GIB, read / GIB);
  }
}
