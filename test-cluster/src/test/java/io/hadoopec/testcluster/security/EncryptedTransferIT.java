package io.hadoopec.testcluster.security;

import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.SmallFiles;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Kerberos with {@code dfs.encrypt.data.transfer}, whose handshake takes a key and not a token. */
@Tag("slow")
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
}
