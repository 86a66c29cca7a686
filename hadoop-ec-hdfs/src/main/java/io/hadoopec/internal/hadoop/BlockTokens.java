package io.hadoopec.internal.hadoop;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.replica.Replica;
import java.io.IOException;
import java.security.PrivilegedExceptionAction;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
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
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.token.Token;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes the tokens for replicas that the NameNode does not list, with its keys, as the Balancer
 * does. Only the superuser gets those.
 */
public final class BlockTokens {
  private static final Logger LOG = LoggerFactory.getLogger(BlockTokens.class);

  /** The NameNode retires its keys, and a slow repair can outlast them. */
  public static final Duration SHELF_LIFE = Duration.ofSeconds(1);

  private final DistributedFileSystem fs;
  private final String userName = UserGroupInformation.getCurrentUser().getShortUserName();
  private @Nullable BlockTokenSecretManager secrets;
  private long fetchedAt;

  /** {@code sample} is a listed replica, which shows whether the cluster uses tokens at all. */
  public BlockTokens(DistributedFileSystem fs, @Nullable Replica sample) throws IOException {
    this.fs = fs;
    if (sample != null && sample.token().getIdentifier().length > 0) {
      fetchKeys(sample.block());
    }
  }

  private BlockTokens(DistributedFileSystem fs) throws IOException {
    this.fs = fs;
  }

  /**
   * For each node, a block of this NameNode's pool that need not exist, with a token to patch it.
   */
  public static List<Replica> onEach(DistributedFileSystem fs, List<DatanodeInfo> nodes)
      throws IOException {
    NamenodeProtocol nameNode = nameNode(fs);
    try {
      ExtendedBlock none = new ExtendedBlock(nameNode.versionRequest().getBlockPoolID(), 0);
      BlockTokens tokens = new BlockTokens(fs);
      if (nameNode.getBlockKeys().isBlockTokenEnabled()) {
        tokens.fetchKeys(none);
      }
      return nodes.stream().map(node -> tokens.replica(none, node, StorageType.DEFAULT)).toList();
    } finally {
      RPC.stopProxy(nameNode);
    }
  }

  private static NamenodeProtocol nameNode(DistributedFileSystem fs) throws IOException {
    return NameNodeProxies.createProxy(fs.getConf(), fs.getUri(), NamenodeProtocol.class)
        .getProxy();
  }

  /** Renews tokens as the current user, on whichever thread it is called. */
  public static Renewals.Issuer issuer(DistributedFileSystem fs) {
    UserGroupInformation user;
    try {
      user = UserGroupInformation.getCurrentUser();
    } catch (IOException notLoggedIn) {
      return Replica::token;
    }
    return old -> {
      try {
        return user.doAs((PrivilegedExceptionAction<BlockTokens>) () -> new BlockTokens(fs, old))
            .replica(old.block(), old.node(), old.storageType())
            .token();
      } catch (InterruptedException e) {
        throw Interrupts.mark();
      }
    };
  }

  private void fetchKeys(ExtendedBlock block) throws IOException {
    secrets = secrets(fs, block.getBlockPoolId());
    fetchedAt = System.nanoTime();
  }

  private static BlockTokenSecretManager secrets(DistributedFileSystem fs, String pool)
      throws IOException {
    NamenodeProtocol nameNode = nameNode(fs);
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

  /** A replica that can be read, written and patched. */
  public Replica replica(ExtendedBlock block, DatanodeInfo node, StorageType type) {
    if (secrets != null && System.nanoTime() - fetchedAt > SHELF_LIFE.toNanos()) {
      try {
        fetchKeys(block);
      } catch (IOException e) {
        LOG.warn("Going on with the old block keys: {}", e.toString());
      }
    }
    return new Replica(
        block,
        node,
        type,
        secrets == null
            ? new Token<>()
            : secrets.generateToken(
                userName,
                block,
                EnumSet.of(AccessMode.READ, AccessMode.WRITE, AccessMode.REPLACE),
                new StorageType[] {type},
                null));
  }
}
