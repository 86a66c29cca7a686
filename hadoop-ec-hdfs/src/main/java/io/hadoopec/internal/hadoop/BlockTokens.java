package io.hadoopec.internal.hadoop;

import java.io.IOException;
import java.util.EnumSet;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.NameNodeProxies;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier.AccessMode;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenSecretManager;
import org.apache.hadoop.hdfs.security.token.block.ExportedBlockKeys;
import org.apache.hadoop.hdfs.server.protocol.NamenodeProtocol;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.security.token.Token;
import org.jspecify.annotations.Nullable;

/**
 * Makes the tokens for replicas that the NameNode does not list, with its keys, as the Balancer
 * does. Only the superuser gets those.
 */
public final class BlockTokens {
  private final @Nullable BlockTokenSecretManager secrets;

  /** {@code sample} is a listed replica, which shows whether the cluster uses tokens at all. */
  public BlockTokens(DistributedFileSystem fs, @Nullable Replica sample) throws IOException {
    secrets =
        sample == null || sample.token().getIdentifier().length == 0
            ? null
            : secrets(fs, sample.block().getBlockPoolId());
  }

  private static BlockTokenSecretManager secrets(DistributedFileSystem fs, String pool)
      throws IOException {
    NamenodeProtocol nameNode =
        NameNodeProxies.createProxy(fs.getConf(), fs.getUri(), NamenodeProtocol.class).getProxy();
    try {
      ExportedBlockKeys keys = nameNode.getBlockKeys();
      boolean useProtobuf =
          fs.getConf()
              .getBoolean(
                  DFSConfigKeys.DFS_BLOCK_ACCESS_TOKEN_PROTOBUF_ENABLE,
                  DFSConfigKeys.DFS_BLOCK_ACCESS_TOKEN_PROTOBUF_ENABLE_DEFAULT);
      BlockTokenSecretManager secrets =
          new BlockTokenSecretManager(
              keys.getKeyUpdateInterval(), keys.getTokenLifetime(), pool, null, useProtobuf);
      secrets.addKeys(keys);
      return secrets;
    } finally {
      RPC.stopProxy(nameNode);
    }
  }

  /** A replica that can be read and written. */
  public Replica replica(ExtendedBlock block, DatanodeInfo node, StorageType type) {
    return new Replica(
        block,
        node,
        type,
        secrets == null
            ? new Token<>()
            : secrets.generateToken(
                "hadoop-ec",
                block,
                EnumSet.of(AccessMode.READ, AccessMode.WRITE),
                new StorageType[] {type},
                null));
  }
}
