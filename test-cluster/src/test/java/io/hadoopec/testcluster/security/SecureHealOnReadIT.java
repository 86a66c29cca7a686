package io.hadoopec.testcluster.security;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.RunningGuard;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Kerberos, protected RPC and transfers, and two NameNodes. */
@Tag("long")
class SecureHealOnReadIT {
  @RegisterExtension
  @Order(1)
  static final Kerberos KERBEROS = new Kerberos();

  @RegisterExtension
  @Order(2)
  static final ClusterExtension CLUSTER =
      new ClusterExtension(
          directory ->
              LocalCluster.withStandby(settings(), directory, SmallFiles.BLOCKS, "the-pair"));

  private static Configuration settings() {
    Configuration site = KERBEROS.settings();
    site.set("hadoop.rpc.protection", "integrity");
    site.setBoolean(LocalCluster.UNATTENDED, true);
    return site;
  }

  @Test
  void readAfterFailoverHasTheNodeHealItselfAndTellTheGuard() throws IOException {
    LocalCluster cluster = CLUSTER.get();
    TestFile file = SmallFiles.write(cluster, "/a/file");
    Map<String, String> written = cluster.digests(file.path());
    try (RunningGuard guard = new RunningGuard(CLUSTER.site(), result -> {})) {
      guard.await(Result.State.SEALED, file.name());
      cluster.failOver();
      cluster.hadoop().triggerHeartbeats();
      SmallFiles.rot(file, 1);

      file.assertReadsRight();

      guard.await(Result.State.HEALED, file.name());
    }
    assertThat(cluster.digests(file.path())).isEqualTo(written);
    assertThat(cluster.meters().counter("HadoopEcService", "Mended")).isEqualTo(1);
  }
}
