package io.hadoopec.testcluster.commands;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.Codec;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import java.io.IOException;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.metrics2.MetricsSource;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import org.apache.hadoop.metrics2.lib.Interns;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** In a rolling upgrade, a DataNode's plugin may lack a codec that the NameNode has. */
@Tag("long")
class OlderDataNodeIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(ClusterExtension.shippedSettings(), 2);

  @Test
  void doctorNamesItOnceSuchAPolicyIsEnabled() throws IOException {
    LocalCluster cluster = CLUSTER.get();
    DataNode old = cluster.hadoop().getDataNodes().get(1);
    String name = old.getMetrics().name().replace("DataNodeActivity", "HadoopEcRebuilds");
    // As the released plugin shows itself: with counters, and no word of its codecs.
    MetricsSource released =
        (collector, all) ->
            collector.addRecord(name).addCounter(Interns.info("Rebuilds", "Rebuilds"), 0L);
    DefaultMetricsSystem.instance().unregisterSource(name);
    DefaultMetricsSystem.instance().register(name, "", released);

    LocalCluster.enable(cluster.fs(), Policies.GEN_RDP_ROWS);
    assertThat(CLUSTER.hadoopEc(1, "doctor")).doesNotContain("older jar", "without the plugin");
    LocalCluster.enable(cluster.fs(), Codec.named("less-rows").policies().get(0));
    assertThat(CLUSTER.hadoopEc(1, "doctor"))
        .containsPattern("FAULT +datanodes +1 with an older jar.*:" + old.getXferPort());
  }
}
