package io.hadoopec.testcluster.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.map.Fingerprint;
import io.hadoopec.internal.replica.Query;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.service.ServiceClient;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Kerberos with {@code dfs.encrypt.data.transfer}, whose handshake takes a key and not a token. */
@Tag("long")
class EncryptedTransferIT extends SecureCases {
  @RegisterExtension
  @Order(1)
  static final Kerberos KERBEROS = new Kerberos();

  @RegisterExtension
  @Order(2)
  static final ClusterExtension CLUSTER =
      new ClusterExtension(
          directory -> new LocalCluster(settings(), directory, SmallFiles.DATA_NODES));

  EncryptedTransferIT() {
    super(KERBEROS, CLUSTER);
  }

  private static Configuration settings() {
    Configuration site = KERBEROS.settings();
    site.setBoolean(DFSConfigKeys.DFS_ENCRYPT_DATA_TRANSFER_KEY, true);
    site.set("dfs.encrypt.data.transfer.cipher.suites", "AES/CTR/NoPadding");
    return site;
  }

  @Test
  void noContentTravelsOverTheWeakerRpc() throws IOException {
    TestFile file = TestFile.write(CLUSTER.get(), Policies.RS_3_2, 1 << 20);
    Replica replica = file.load().groups().get(0).replicasOf(0).get(0);
    Query query = new Query(0, new Fingerprint(1, new CellLayout(0), 4096, 4096));
    ServiceClient client = new ServiceClient(CLUSTER.get().conf(), 60_000, false);

    assertThat(client.isOffered(replica)).isFalse();
    assertThatThrownBy(() -> client.ask(replica, query))
        .hasMessageContaining("hadoop.rpc.protection to privacy");
    assertThat(CLUSTER.hadoopEc("doctor").out()).contains("whose service serves nobody");
  }
}
