package io.hadoopec.internal.rebuild;

import io.hadoopec.internal.hadoop.RebuildQueue.Source;
import io.hadoopec.internal.hadoop.RebuildQueue.Target;
import io.hadoopec.internal.hadoop.Renewals;
import io.hadoopec.internal.hadoop.Transport;
import io.hadoopec.internal.replica.Replica;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.EnumSet;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.PeerCache;
import org.apache.hadoop.hdfs.net.Peer;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier.AccessMode;
import org.apache.hadoop.hdfs.server.datanode.CachingStrategy;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.net.NetUtils;
import org.apache.hadoop.security.token.Token;
import org.jspecify.annotations.Nullable;

/** What a rebuild borrows from its DataNode: connections, tokens, throttles and settings. */
final class DataNodeContext {
  /** A DataNode hangs up on an idle connection after four seconds, by default. */
  private static final PeerCache IDLE = new PeerCache(128, 3000);

  private final DataNode node;
  private final @Nullable DataTransferThrottler readThrottle;
  private final @Nullable DataTransferThrottler writeThrottle;

  DataNodeContext(DataNode node) {
    this.node = node;
    readThrottle = node.getEcReconstuctReadThrottler();
    writeThrottle = node.getEcReconstuctWriteThrottler();
  }

  void beforeReading(long bytes) {
    if (readThrottle != null) {
      readThrottle.throttle(bytes);
    }
  }

  void beforeWriting(long bytes) {
    if (writeThrottle != null) {
      writeThrottle.throttle(bytes);
    }
  }

  boolean validates() {
    return node.getConf().getBoolean(DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_VALIDATION_KEY, false);
  }

  Replica toRead(ExtendedBlock block, Source source) throws IOException {
    return new Replica(block, source.node(), StorageType.DEFAULT, readToken(block));
  }

  private Token<BlockTokenIdentifier> readToken(ExtendedBlock block) throws IOException {
    return node.getBlockAccessToken(
        block, EnumSet.of(AccessMode.READ), StorageType.EMPTY_ARRAY, new String[0]);
  }

  Replica toWrite(ExtendedBlock block, Target target) throws IOException {
    return new Replica(
        block,
        target.node(),
        target.storageType(),
        node.getBlockAccessToken(
            block,
            EnumSet.of(AccessMode.WRITE),
            new StorageType[] {target.storageType()},
            new String[] {target.storageId()}));
  }

  /** A target waits for the whole socket timeout, so a stalled source has to be given up sooner. */
  Transport toSources() {
    return transport(node.getDnConf().getSocketTimeout() / 4);
  }

  Transport toTargets() {
    return transport(node.getDnConf().getSocketTimeout());
  }

  private Transport transport(int timeout) {
    return new Transport(
        "",
        (address, replica) -> dial(address, replica, timeout),
        node.getDnConf().getConnectToDnViaHostname(),
        IDLE,
        timeout,
        CachingStrategy.newDefaultStrategy(),
        CachingStrategy.newDefaultStrategy(),
        new Renewals(source -> readToken(source.block())));
  }

  private Peer dial(InetSocketAddress address, Replica replica, int timeout) throws IOException {
    Socket socket = node.newSocket();
    try {
      NetUtils.connect(socket, address, timeout);
      return DFSUtilClient.peerFromSocketAndKey(
          node.getSaslClient(),
          socket,
          node.getDataEncryptionKeyFactoryForBlock(replica.block()),
          replica.token(),
          replica.node(),
          timeout);
    } catch (IOException | RuntimeException e) {
      IOUtils.closeSocket(socket);
      throw e;
    }
  }
}
