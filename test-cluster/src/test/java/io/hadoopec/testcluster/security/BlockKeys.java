package io.hadoopec.testcluster.security;

import io.hadoopec.internal.group.StripedFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.security.token.block.BlockKey;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenSecretManager;
import org.apache.hadoop.hdfs.security.token.block.ExportedBlockKeys;
import org.apache.hadoop.hdfs.server.datanode.DataNode;

/** Does at once what ten hours do to a cluster's block tokens and encryption keys. */
record BlockKeys(MiniDFSCluster cluster) {
  /** Has the NameNodes move on to their next keys, and the DataNodes forget all earlier ones. */
  void retire() throws IOException {
    List<ExportedBlockKeys> fresh = new ArrayList<>();
    for (int i = 0; i < cluster.getNumNameNodes(); i++) {
      issuer(i).updateKeys(Long.MAX_VALUE);
      ExportedBlockKeys all = issuer(i).exportKeys();
      BlockKey current = all.getCurrentKey();
      fresh.add(
          new ExportedBlockKeys(
              true,
              all.getKeyUpdateInterval(),
              all.getTokenLifetime(),
              current,
              Stream.of(all.getAllKeys())
                  .filter(key -> key.getKeyId() >= current.getKeyId())
                  .toArray(BlockKey[]::new)));
    }
    // Every node signs with a new key before any forgets an old one.
    handOut(fresh, false);
    handOut(fresh, true);
  }

  private void handOut(List<ExportedBlockKeys> fresh, boolean forgetsOthers) throws IOException {
    String pool = cluster.getNamesystem(0).getBlockPoolId();
    for (DataNode node : cluster.getDataNodes()) {
      BlockTokenSecretManager keys = node.getBlockPoolTokenSecretManager().get(pool);
      synchronized (keys) {
        if (forgetsOthers) {
          keys.clearAllKeysForTesting();
        }
        for (ExportedBlockKeys ofNameNode : fresh) {
          keys.addKeys(ofNameNode);
        }
      }
    }
  }

  /** The file, with tokens whose time is already up. */
  StripedFile loadExpired(DistributedFileSystem fs, String path) throws IOException {
    long life = issuer(0).exportKeys().getTokenLifetime();
    setTokenLife(-1);
    try {
      return StripedFile.load(fs.getClient(), path);
    } finally {
      setTokenLife(life);
    }
  }

  private void setTokenLife(long millis) {
    for (int i = 0; i < cluster.getNumNameNodes(); i++) {
      issuer(i).setTokenLifetime(millis);
    }
  }

  private BlockTokenSecretManager issuer(int nameNode) {
    return cluster.getNamesystem(nameNode).getBlockManager().getBlockTokenSecretManager();
  }
}
