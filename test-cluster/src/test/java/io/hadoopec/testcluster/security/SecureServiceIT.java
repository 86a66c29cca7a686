package io.hadoopec.testcluster.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.map.Fingerprint;
import io.hadoopec.internal.replica.Query;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.service.Request;
import io.hadoopec.internal.service.ServiceClient;
import io.hadoopec.internal.service.Wire;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.HDFSPolicyProvider;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier.AccessMode;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.security.token.SecretManager;
import org.apache.hadoop.security.token.Token;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The service with Kerberos, service authorization, encryption on both wires, and two NameNodes.
 */
@Tag("slow")
class SecureServiceIT {
  @RegisterExtension
  @Order(1)
  static final Kerberos KERBEROS = new Kerberos();

  @RegisterExtension
  @Order(2)
  static final ClusterExtension CLUSTER =
      new ClusterExtension(
          directory -> LocalCluster.withStandby(settings(), directory, 6, "the-pair"));

  private static final int LENGTH = 3 << 20;
  private static final Query QUERY =
      new Query(0, new Fingerprint(1, new CellLayout(0), 4096, 4096));

  private final LocalCluster cluster = CLUSTER.get();

  private static Configuration settings() {
    Configuration site = KERBEROS.settings();
    site.setBoolean(DFSConfigKeys.DFS_ENCRYPT_DATA_TRANSFER_KEY, true);
    site.set("dfs.encrypt.data.transfer.cipher.suites", "AES/CTR/NoPadding");
    site.set("hadoop.rpc.protection", "privacy");
    site.setBoolean("hadoop.security.authorization", true);
    return site;
  }

  private TestFile write() throws IOException {
    return TestFile.write(cluster, Policies.RS_3_2, LENGTH);
  }

  private void allow(String users) {
    Configuration acls = new Configuration(cluster.conf());
    acls.set("security.client.datanode.protocol.acl", users);
    for (DataNode node : cluster.hadoop().getDataNodes()) {
      node.ipcServer.refreshServiceAclWithLoadedConfiguration(acls, new HDFSPolicyProvider());
    }
  }

  @Test
  void rebuildsScrubsSealsAndHealsWithLittleTraffic() throws Exception {
    TestFile file = write();
    Map<String, String> written = cluster.digests(file.path());
    allow("hdfs");
    try {
      assertThat(KERBEROS.asAnn(() -> CLUSTER.bytesFor(0, "scrub", "/")))
          .as("by one whom the ACL leaves out")
          .isGreaterThan(LENGTH);
      assertThat(file.bytesSentToRebuild(0)).isLessThan(LENGTH * 4L / 5);
      assertThat(CLUSTER.bytesFor(0, "seal", "/")).isLessThan(LENGTH / 2);
      Disks.corrupt(file.blocks(1).get(0), 5000);
      assertThat(CLUSTER.bytesFor(0, "scrub", "--repair", "/")).isLessThan(LENGTH / 2);
    } finally {
      allow("*");
    }
    assertThat(cluster.digests(file.path())).isEqualTo(written);
    assertThat(KERBEROS.asAnn(() -> CLUSTER.bytesFor(0, "scrub", file.name())))
        .isLessThan(LENGTH / 4);
  }

  @Test
  void callerWithoutTheRightTokenGetsNothing() throws Exception {
    TestFile file = write();
    Map<String, String> written = cluster.digests(file.path());
    BlockGroup group = file.load().groups().get(0);
    Replica replica = group.replicasOf(0).get(0);
    Token<BlockTokenIdentifier> own = replica.token();
    Token<BlockTokenIdentifier> forged =
        new Token<>(
            own.getIdentifier(),
            new byte[own.getPassword().length],
            own.getKind(),
            own.getService());
    Token<BlockTokenIdentifier> expired =
        new BlockKeys(cluster.hadoop())
            .loadExpired(cluster.fs(), file.name())
            .groups()
            .get(0)
            .replicasOf(0)
            .get(0)
            .token();
    Token<BlockTokenIdentifier> writers =
        cluster
            .hadoop()
            .getDataNodes()
            .get(0)
            .getBlockAccessToken(
                replica.block(),
                EnumSet.of(AccessMode.READ, AccessMode.WRITE),
                StorageType.EMPTY_ARRAY,
                new String[0]);
    ServiceClient client = new ServiceClient(cluster.conf(), 60_000, false);
    assertThat(client.ask(replica, QUERY).bad().isEmpty()).isTrue();
    long sent = cluster.meters().counter("HadoopEcService", "BytesSent");

    // The connection is opened with a good token, as by one who may read another block of this
    // node.
    for (Token<BlockTokenIdentifier> token :
        List.of(
            new Token<BlockTokenIdentifier>(),
            group.replicasOf(1).get(0).token(),
            forged,
            expired)) {
      for (boolean isRetired : new boolean[] {false, true}) {
        Request request =
            new Request(Request.Op.ASK, replica.block(), isRetired, token, Wire.encode(QUERY));
        assertThatThrownBy(() -> client.call(replica, request))
            .isInstanceOf(SecretManager.InvalidToken.class);
      }
    }
    Replica asWriter = new Replica(replica.block(), replica.node(), replica.storageType(), writers);
    assertThatThrownBy(() -> client.patch(asWriter, 0, ByteBuffer.allocate(512)))
        .hasMessageContaining("REPLACE");
    assertThatThrownBy(() -> client.retire(asWriter)).hasMessageContaining("REPLACE");
    assertThatThrownBy(() -> client.keep(asWriter)).hasMessageContaining("REPLACE");
    assertThatThrownBy(() -> client.reinstate(asWriter)).hasMessageContaining("REPLACE");

    assertThat(cluster.meters().counter("HadoopEcService", "BytesSent")).isEqualTo(sent);
    assertThat(cluster.digests(file.path())).isEqualTo(written);
  }

  /** The standby hears of no report, so it lists whatever replica is still on a disk. */
  @Test
  void failoverAfterARepairBringsNoBadReplicaBack() throws IOException {
    TestFile file = write();
    Map<String, String> written = cluster.digests(file.path());
    StoredBlock cut = file.blocks(0).get(0);
    Disks.truncate(cut, 1_000_000);
    Disks.corrupt(file.blocks(1).get(0), 5000);

    CLUSTER.hadoopEc(0, "scrub", "--repair", "/");
    cluster.failOver();

    LocalCluster.await("the deletion", () -> Files.notExists(cut.file()));
    cluster.hadoop().triggerBlockReports();
    cluster.awaitReported(file.path());
    assertThat(cluster.digests(file.path())).isEqualTo(written);
    assertThat(CLUSTER.hadoopEc(0, "scrub", "/")).contains("1 healthy");
  }
}
