package io.hadoopec.internal.client;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.hadoop.StockTransfer;
import io.hadoopec.internal.hadoop.Transfer;
import io.hadoopec.internal.hadoop.Transport;
import io.hadoopec.internal.replica.Replica;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.client.impl.DfsClientConf;
import org.apache.hadoop.net.NetUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens one stream's transfers: our own, or Hadoop's where its settings ask for more than TCP. */
final class Connector {
  private static final Logger LOG = LoggerFactory.getLogger(Connector.class);

  private final LocatedInputStream stream;
  private final DFSClient client;
  private final Hedging hedging;
  private final boolean isAlwaysStock;
  private final boolean isStockIfLocal;

  Connector(LocatedInputStream stream, DFSClient client, boolean verifies, Hedging hedging) {
    this.stream = stream;
    this.hedging = hedging;
    this.client = client;
    DfsClientConf conf = client.getConf();
    isAlwaysStock = !verifies || !conf.getReplicaAccessorBuilderClasses().isEmpty();
    isStockIfLocal =
        conf.getShortCircuitConf().isShortCircuitLocalReads()
            || conf.getShortCircuitConf().isDomainSocketDataTraffic();
  }

  Transfer open(Replica replica, long from, long to, boolean mayBeStock)
      throws InterruptedIOException {
    Interrupts.check();
    if (mayBeStock && (isAlwaysStock || isStockIfLocal)) {
      try {
        InetSocketAddress address =
            NetUtils.createSocketAddr(
                replica.node().getXferAddr(client.getConf().isConnectToDnViaHostname()));
        if (isAlwaysStock || DFSUtilClient.isLocalAddress(address)) {
          return new StockTransfer(() -> stream.stockReader(replica, address, from, to), from, to);
        }
      } catch (IOException | IllegalArgumentException e) {
        LOG.debug("{} has no usable address. Our own transfer will say so.", replica.node(), e);
      }
    }
    // The stream keeps the newest tokens, so a renewed one need not outlive its transfer.
    return Transport.of(client, stream::newToken, null)
        .withReadCaching(stream.caching())
        .open(replica, from, to, nanos -> hedging.noteLatency(replica.node(), nanos));
  }

  ExecutorService threads() {
    return Transport.of(client).threads();
  }
}
