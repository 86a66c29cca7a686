package io.hadoopec.testcluster.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.datanode.DataNodeService;
import io.hadoopec.internal.hadoop.Transport;
import io.hadoopec.internal.map.Fingerprint;
import io.hadoopec.internal.replica.Answer;
import io.hadoopec.internal.replica.Query;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.service.ServiceClient;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.PrivilegedExceptionAction;
import java.util.Map;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A node without block tokens, whose service has one thread and a slow disk rate. */
class LimitsIT {
  @RegisterExtension static final ClusterExtension CLUSTER = new ClusterExtension(settings(), 3);

  private final LocalCluster cluster = CLUSTER.get();

  private static Configuration settings() {
    Configuration site = ClusterExtension.shippedSettings();
    site.setInt(DataNodeService.THREADS, 1);
    site.set(DataNodeService.BANDWIDTH, "4k");
    site.setInt(DFSConfigKeys.DFS_DATANODE_HANDLER_COUNT_KEY, 1);
    return site;
  }

  private ServiceClient client() throws IOException {
    return new ServiceClient(cluster.conf(), 60_000, false);
  }

  @Test
  void fullQueueRefusesAndHadoopsOwnCallsGoOn() throws Exception {
    TestFile file = TestFile.write(cluster, Policies.XOR, 1 << 20);
    Replica replica = file.load().groups().get(0).replicasOf(0).get(0);
    ServiceClient client = client();
    Query query = new Query(0, new Fingerprint(1, new CellLayout(0), 1 << 20, 1 << 20));
    ExecutorService threads = Executors.newCachedThreadPool();
    CompletionService<Answer> calls = new ExecutorCompletionService<>(threads);
    try {
      // One at work, sixteen in the queue, and three too many.
      for (int i = 0; i < 20; i++) {
        calls.submit(() -> client.ask(replica, query));
      }
      for (int i = 0; i < 3; i++) {
        assertThatThrownBy(calls.take()::get).hasMessageContaining("too many requests");
      }

      Transport.of(cluster.fs().getClient()).askForBlockReport(replica.node(), cluster.conf());

      assertThat(calls.poll()).as("an answer in spite of the throttle").isNull();
      assertThat(cluster.meters().counter("HadoopEcService", "Overloads")).isEqualTo(3);
    } finally {
      threads.shutdownNow();
      cluster.stop(replica.node());
    }
  }

  @Test
  void onlyTheSuperuserPatchesAndOnlyWithinTheBlock() throws Exception {
    TestFile file = TestFile.write(cluster, Policies.XOR, 1000);
    Map<String, String> written = cluster.digests(file.path());
    Replica replica = file.load().groups().get(0).replicasOf(0).get(0);
    ServiceClient anns =
        UserGroupInformation.createUserForTesting("ann", new String[] {"staff"})
            .doAs((PrivilegedExceptionAction<ServiceClient>) this::client);

    assertThatThrownBy(() -> anns.patch(replica, 0, ByteBuffer.allocate(512)))
        .hasMessageContaining("superuser");
    assertThatThrownBy(() -> anns.retire(replica)).hasMessageContaining("superuser");
    assertThatThrownBy(() -> client().patch(replica, 512, ByteBuffer.allocate(512)))
        .hasMessageContaining("not within");
    assertThatThrownBy(() -> client().patch(replica, 0, ByteBuffer.allocate(1 << 20)))
        .hasMessageContaining("at most");
    assertThat(cluster.digests(file.path())).isEqualTo(written);
  }
}
