package io.hadoopec.testcluster.codecs;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.SafeModeAction;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/** A small file for each choice of up to m blocks, with those blocks deleted from the disks. */
record EveryLoss(
    LocalCluster cluster,
    Map<TestFile, BitSet> losses,
    Map<TestFile, Map<String, String>> written) {
  private static final int CELL = 16 << 10;

  /** The NameNode is to hand out hundreds of rebuilds in seconds. */
  static Configuration hurried(Configuration site) {
    site.setInt(DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY, 1000);
    site.setInt(DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_KEY, 1000);
    site.setInt(DFSConfigKeys.DFS_NAMENODE_REPLICATION_WORK_MULTIPLIER_PER_ITERATION, 4);
    return site;
  }

  /** Leaves the NameNode in safe mode, so that nothing is rebuilt before {@link #allowRebuilds}. */
  static EveryLoss of(LocalCluster cluster, ErasureCodingPolicy shipped) throws IOException {
    int k = shipped.getNumDataUnits();
    int m = shipped.getNumParityUnits();
    ErasureCodingPolicy policy = Policies.withCell(shipped, CELL);
    EveryLoss all = new EveryLoss(cluster, new LinkedHashMap<>(), new LinkedHashMap<>());
    for (long lost = 1; lost < 1 << (k + m); lost++) {
      if (Long.bitCount(lost) <= m) {
        // The last stripe's first cell has rows and a tail, and is all that the stripe has.
        TestFile file =
            TestFile.write(
                cluster, policy, new Path("/loss/" + lost), k * CELL + 9000 + (int) lost);
        all.losses.put(file, BitSet.valueOf(new long[] {lost}));
        all.written.put(file, cluster.digests(file.path()));
      }
    }
    assertThat(all.losses).hasSize(m == 2 ? 8 + 28 : 9 + 36 + 84);
    cluster.fs().setSafeMode(SafeModeAction.ENTER);
    for (TestFile file : all.losses.keySet()) {
      cluster.delete(file.path(), file.blocks(all.losses.get(file).stream().toArray()));
    }
    return all;
  }

  void allowRebuilds() throws IOException {
    cluster.fs().setSafeMode(SafeModeAction.LEAVE);
  }
}
