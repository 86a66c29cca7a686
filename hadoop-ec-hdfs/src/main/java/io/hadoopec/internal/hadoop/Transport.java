package io.hadoopec.internal.hadoop;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import io.hadoopec.internal.replica.ReplicaReader;
import io.hadoopec.internal.replica.ReplicaService;
import io.hadoopec.internal.service.ServiceClient;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.PeerCache;
import org.apache.hadoop.hdfs.client.BlockReportOptions;
import org.apache.hadoop.hdfs.net.Peer;
import org.apache.hadoop.hdfs.protocol.ClientDatanodeProtocol;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.datatransfer.InvalidEncryptionKeyException;
import org.apache.hadoop.hdfs.server.datanode.CachingStrategy;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.net.NetUtils;
import org.apache.hadoop.util.Daemon;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/**
 * How this process reaches DataNodes, be it a client or a DataNode itself.
 *
 * @param idle connections that a finished read has left open
 * @param services null for a process that has no use for the service
 */
public record Transport(
    String clientName,
    Dialer dialer,
    boolean usesHostnames,
    PeerCache idle,
    int timeoutMillis,
    CachingStrategy readCaching,
    CachingStrategy writeCaching,
    Renewals renewals,
    @Nullable ServiceClient services)
    implements ReplicaIo {
  private static final int MAX_THREADS = 32;

  /** When all are busy, the caller reads by itself, and so never waits for another's slow node. */
  private static final ExecutorService THREADS =
      new ThreadPoolExecutor(
          0,
          MAX_THREADS,
          1,
          TimeUnit.MINUTES,
          new SynchronousQueue<>(),
          new Daemon.DaemonFactory(),
          new ThreadPoolExecutor.CallerRunsPolicy());

  /** Connects, and goes through whatever handshake the cluster asks for. */
  @FunctionalInterface
  public interface Dialer {
    Peer dial(InetSocketAddress address, Replica replica) throws IOException;
  }

  /** For a short use of tokens that the NameNode has just given. */
  public static Transport of(DFSClient client) {
    return of(client, Replica::token, null);
  }

  public static Transport of(
      DFSClient client, Renewals.Issuer issuer, @Nullable ServiceClient services) {
    return new Transport(
        client.getClientName(),
        (address, replica) -> dial(client, address, replica),
        client.getConf().isConnectToDnViaHostname(),
        client.getClientContext().getPeerCache(),
        client.getConf().getSocketTimeout(),
        client.getDefaultReadCachingStrategy(),
        client.getDefaultWriteCachingStrategy(),
        new Renewals(issuer),
        services);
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

  @Override
  public Outcome read(Replica replica, long from, long to, Sink sink)
      throws InterruptedIOException {
    return read(replica, from, to, sink, Transfer.PATIENT);
  }

  private Outcome read(Replica replica, long from, long to, Sink sink, long patience)
      throws InterruptedIOException {
    if (replica.isRetired()) {
      return RetiredRead.read(this, replica, from, to, sink);
    }
    Interrupts.check();
    Executor dialing = patience == Transfer.PATIENT ? Runnable::run : THREADS;
    try (Transfer transfer = new BlockRead(this, replica, from, to, dialing, nanos -> {})) {
      return transfer.read(from, to, sink, patience);
    }
  }

  @Override
  public ReplicaReader impatient(Duration patience) {
    return new ReplicaReader() {
      @Override
      public Outcome read(Replica replica, long from, long to, Sink sink)
          throws InterruptedIOException {
        return Transport.this.read(replica, from, to, sink);
      }

      @Override
      public Outcome readUnlessLate(Replica replica, long from, long to, Sink sink)
          throws InterruptedIOException {
        return Transport.this.read(replica, from, to, sink, patience.toNanos());
      }

      @Override
      public ExecutorService threads() {
        return THREADS;
      }
    };
  }

  /**
   * Asks for a range, and does not wait even for the connection.
   *
   * @param onLatency hears how many nanoseconds the node took for a few pieces
   */
  public Transfer open(Replica replica, long from, long to, LongConsumer onLatency) {
    return new BlockRead(this, replica, from, to, THREADS, onLatency);
  }

  public Transport withReadCaching(CachingStrategy caching) {
    return new Transport(
        clientName,
        dialer,
        usesHostnames,
        idle,
        timeoutMillis,
        caching,
        writeCaching,
        renewals,
        services);
  }

  @Override
  public Optional<ReplicaService> serviceOf(Replica replica) throws InterruptedIOException {
    return services != null && services.isOffered(replica)
        ? Optional.of(services)
        : Optional.empty();
  }

  @Override
  public Write write(Replica target, @Nullable String storageId, DataChecksum checksum)
      throws IOException {
    return new BlockWrite(this, target, storageId, checksum);
  }

  @Override
  public ExecutorService threads() {
    return THREADS;
  }

  public void askForBlockReport(DatanodeInfo node, Configuration conf) throws IOException {
    ClientDatanodeProtocol proxy =
        DFSUtilClient.createClientDatanodeProtocolProxy(
            node, new Configuration(conf), timeoutMillis, usesHostnames);
    try {
      proxy.triggerBlockReport(new BlockReportOptions.Factory().build());
    } finally {
      RPC.stopProxy(proxy);
    }
  }

  Peer connect(Replica replica) throws IOException {
    return dialer.dial(
        NetUtils.createSocketAddr(replica.node().getXferAddr(usesHostnames)), replica);
  }
}
