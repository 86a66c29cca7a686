package io.hadoopec.internal.hadoop;

import java.io.IOException;
import java.net.InetSocketAddress;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.PeerCache;
import org.apache.hadoop.hdfs.net.Peer;
import org.apache.hadoop.hdfs.protocol.datatransfer.InvalidEncryptionKeyException;
import org.apache.hadoop.hdfs.server.datanode.CachingStrategy;
import org.apache.hadoop.net.NetUtils;

/**
 * How this process reaches DataNodes, be it a client or a DataNode itself.
 *
 * @param idle connections that a finished read has left open
 */
public record Transport(
    String clientName,
    Dialer dialer,
    boolean usesHostnames,
    PeerCache idle,
    int timeoutMillis,
    CachingStrategy readCaching,
    CachingStrategy writeCaching,
    Renewals renewals) {

  /** Connects, and goes through whatever handshake the cluster asks for. */
  @FunctionalInterface
  public interface Dialer {
    Peer dial(InetSocketAddress address, Replica replica) throws IOException;
  }

  /** For a reader that answers a refused token by asking where its file is again. */
  public static Transport of(DFSClient client) {
    return of(client, Replica::token);
  }

  public static Transport of(DFSClient client, Renewals.Issuer issuer) {
    return new Transport(
        client.getClientName(),
        (address, replica) -> dial(client, address, replica),
        client.getConf().isConnectToDnViaHostname(),
        client.getClientContext().getPeerCache(),
        client.getConf().getSocketTimeout(),
        client.getDefaultReadCachingStrategy(),
        client.getDefaultWriteCachingStrategy(),
        new Renewals(issuer));
  }

  private static Peer dial(DFSClient client, InetSocketAddress address, Replica replica)
      throws IOException {
    try {
      return client.newConnectedPeer(address, replica.token(), replica.node());
    } catch (InvalidEncryptionKeyException rolledOver) {
      client.clearDataEncryptionKey();
      return client.newConnectedPeer(address, replica.token(), replica.node());
    }
  }

  Peer connect(Replica replica) throws IOException {
    return dialer.dial(
        NetUtils.createSocketAddr(replica.node().getXferAddr(usesHostnames)), replica);
  }
}
