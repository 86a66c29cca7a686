package io.hadoopec.internal.service;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.replica.Answer;
import io.hadoopec.internal.replica.Damage;
import io.hadoopec.internal.replica.Query;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaService;
import io.hadoopec.internal.service.Request.Op;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.SocketFactory;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.hdfs.protocolPB.ClientDatanodeProtocolPB;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.io.retry.RetryPolicy;
import org.apache.hadoop.ipc.Client;
import org.apache.hadoop.ipc.ProtobufRpcEngine2;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.net.NetUtils;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.token.SecretManager;
import org.apache.hadoop.security.token.Token;
import org.apache.hadoop.thirdparty.protobuf.ServiceException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Calls the service on any DataNode. Safe for concurrent calls.
 *
 * <p>It connects as a client of Hadoop's own {@code ClientDatanodeProtocol} does, with a block
 * token, and names our protocol in each call. So the site's ACL for that protocol applies, no other
 * need be kept up, and a task that has no Kerberos ticket is served.
 */
public final class ServiceClient implements ReplicaService {
  private static final Logger LOG = LoggerFactory.getLogger(ServiceClient.class);

  /** How long a node's word on whether it offers the service is believed. */
  private static final Duration SHELF_LIFE = Duration.ofSeconds(30);

  private static final int IDLE_MILLIS = 3000;

  /** Hadoop's own policy of that kind logs each failure. */
  private static final RetryPolicy NO_RETRY =
      (e, retries, failovers, isIdempotent) -> RetryPolicy.RetryAction.FAIL;

  private static final ByteBuffer NOTHING = ByteBuffer.allocate(0);

  private record Offer(boolean isMade, long until) {}

  private final Configuration conf;
  private final UserGroupInformation user;
  private final SocketFactory sockets;
  private final int timeoutMillis;
  private final boolean usesHostnames;
  private final Map<String, Offer> offers = new ConcurrentHashMap<>();

  /**
   * By address, the holder of the newest token. Hadoop shares a connection among one holder's
   * calls.
   */
  private final Map<String, UserGroupInformation> tickets = new ConcurrentHashMap<>();

  /** Where there are no block tokens, it calls as the current user. */
  public ServiceClient(Configuration site, int timeoutMillis, boolean usesHostnames)
      throws IOException {
    conf = new Configuration(site);
    conf.setInt(CommonConfigurationKeysPublic.IPC_CLIENT_CONNECTION_MAXIDLETIME_KEY, IDLE_MILLIS);
    conf.setInt(
        CommonConfigurationKeysPublic.IPC_CLIENT_CONNECT_MAX_RETRIES_ON_SOCKET_TIMEOUTS_KEY, 0);
    RPC.setProtocolEngine(conf, ServiceProtocol.class, ProtobufRpcEngine2.class);
    user = UserGroupInformation.getCurrentUser();
    sockets = NetUtils.getDefaultSocketFactory(conf);
    this.timeoutMillis = timeoutMillis;
    this.usesHostnames = usesHostnames;
  }

  /**
   * Must come before any other call, so that no token or byte goes over a connection that is too
   * weak.
   */
  public boolean isOffered(Replica replica) throws InterruptedIOException {
    Offer known = offers.get(address(replica));
    if (known != null && System.nanoTime() - known.until < 0) {
      return known.isMade;
    }
    try {
      call(replica, new Request(Op.HELLO, replica.block(), false, new Token<>(), NOTHING));
      return remember(replica, true);
    } catch (ConnectException | SecretManager.InvalidToken saysNothingOfTheNextTry) {
      Interrupts.check();
      return false;
    } catch (IOException e) {
      Interrupts.check(e);
      LOG.debug("{} does not offer hadoop-ec's service", replica.node(), e);
      return remember(replica, false);
    }
  }

  private boolean remember(Replica replica, boolean isMade) {
    offers.put(address(replica), new Offer(isMade, System.nanoTime() + SHELF_LIFE.toNanos()));
    return isMade;
  }

  @Override
  public Answer ask(Replica replica, Query query) throws IOException {
    return Wire.answer(call(replica, Op.ASK, Wire.encode(query)), query);
  }

  @Override
  public void patch(Replica replica, long offset, ByteBuffer bytes) throws IOException {
    call(replica, Op.PATCH, Wire.encode(new Wire.Patch(offset, bytes)));
  }

  @Override
  public void reinstate(Replica replica) throws IOException {
    call(replica, Op.REINSTATE, NOTHING);
  }

  @Override
  public void retire(Replica replica) throws IOException {
    call(replica, Op.RETIRE, NOTHING);
  }

  @Override
  public void keep(Replica replica) throws IOException {
    call(replica, Op.KEEP, NOTHING);
  }

  @Override
  public void hint(Replica replica) throws IOException {
    call(replica, Op.HINT, NOTHING);
  }

  /**
   * What has changed on a node after this serial.
   *
   * @param any a block of the pool on that node, which need not exist, with a token to patch it
   */
  public Damage.Report report(Replica any, long serial) throws IOException {
    ByteBuffer arguments = ByteBuffer.allocate(Long.BYTES).putLong(0, serial);
    return Wire.report(call(any, Op.REPORT, arguments), any.block().getBlockPoolId());
  }

  private ByteBuffer call(Replica replica, Op op, ByteBuffer arguments) throws IOException {
    return call(
        replica, new Request(op, replica.block(), replica.isRetired(), replica.token(), arguments));
  }

  /** Sends any request over a connection that this replica's token opens. */
  public ByteBuffer call(Replica replica, Request request) throws IOException {
    Interrupts.check();
    Client.ConnectionId connection =
        new Client.ConnectionId(
            NetUtils.createSocketAddr(address(replica)),
            ClientDatanodeProtocolPB.class,
            ticket(replica),
            timeoutMillis,
            NO_RETRY,
            conf);
    ServiceProtocol proxy =
        RPC.getProtocolProxy(
                ServiceProtocol.class, ServiceProtocol.VERSION, connection, conf, sockets)
            .getProxy();
    try {
      return ServiceEndpoint.unwrap(
          proxy.hadoopEc(null, ServiceEndpoint.wrap(Wire.encode(request))));
    } catch (ServiceException e) {
      if (e.getCause() instanceof RemoteException remote) {
        throw remote.unwrapRemoteException(
            FileNotFoundException.class,
            SecretManager.InvalidToken.class,
            AccessControlException.class);
      }
      offers.remove(address(replica));
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e);
    } finally {
      RPC.stopProxy(proxy);
    }
  }

  private String address(Replica replica) {
    return replica.node().getIpcAddr(usesHostnames);
  }

  private UserGroupInformation ticket(Replica replica) {
    if (replica.token().getIdentifier().length == 0) {
      return user;
    }
    UserGroupInformation ticket =
        tickets.computeIfAbsent(
            address(replica), unused -> UserGroupInformation.createRemoteUser("hadoop-ec"));
    ticket.addToken(new Text("block"), replica.token());
    return ticket;
  }
}
