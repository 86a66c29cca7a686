package io.hadoopec.internal.rebuild;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.Fsck;
import io.hadoopec.internal.hadoop.RebuildQueue.Source;
import io.hadoopec.internal.hadoop.RebuildQueue.Task;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeys;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.NameNodeProxiesClient;
import org.apache.hadoop.hdfs.protocol.ClientProtocol;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.net.NetUtils;
import org.apache.hadoop.security.UserGroupInformation;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the survivors that a task leaves out. The NameNode names no node that has rebuilds of its
 * own waiting, which after the loss of a node is most. Projections and row layouts need every
 * survivor.
 */
final class BusySources {
  private static final Logger LOG = LoggerFactory.getLogger(BusySources.class);

  /** A shorter block saves less than two calls to the NameNode cost. */
  private static final int MIN_BYTES = 1 << 20;

  private static final int TIMEOUT_MILLIS = 15_000;
  private static final Duration REST_AFTER_FAILURE = Duration.ofMinutes(10);

  private final DataNode node;
  private final Configuration conf;
  private volatile long restsUntil = System.nanoTime();

  BusySources(DataNode node) {
    this.node = node;
    conf = new Configuration(node.getConf());
    conf.setInt(CommonConfigurationKeys.IPC_CLIENT_RPC_TIMEOUT_KEY, TIMEOUT_MILLIS);
    conf.setInt(CommonConfigurationKeys.IPC_CLIENT_CONNECT_MAX_RETRIES_KEY, 0);
    conf.setInt(CommonConfigurationKeys.IPC_CLIENT_CONNECT_MAX_RETRIES_ON_SOCKET_TIMEOUTS_KEY, 0);
  }

  /** Empty if it is not worth asking, or the NameNode does not say. */
  List<Source> of(Task task, BlockGroup known) throws InterruptedIOException {
    int lost = task.targets().get(0).block();
    if (task.targets().size() > 1
        || known.unlisted().equals(List.of(lost))
        || known.blockLength(lost) < MIN_BYTES
        || System.nanoTime() - restsUntil < 0) {
      return List.of();
    }
    try {
      return listed(task).stream()
          .filter(source -> source.block() != lost && known.unlisted().contains(source.block()))
          .toList();
    } catch (IOException | RuntimeException e) {
      Interrupts.check(e);
      restsUntil = System.nanoTime() + REST_AFTER_FAILURE.toNanos();
      LOG.warn(
          "Rebuilds save no traffic while other nodes are busy, since the NameNode cannot be asked for them: {}",
          Errors.message(e));
      return List.of();
    }
  }

  private List<Source> listed(Task task) throws IOException {
    InetSocketAddress active = activeNameNode(task.group().getBlockPoolId()).orElse(null);
    String path = active == null ? null : Fsck.pathOf(task.group(), active, conf).orElse(null);
    if (active == null || path == null || !DFSUtilClient.isValidName(path)) {
      return List.of();
    }
    ClientProtocol nameNode =
        NameNodeProxiesClient.createNonHAProxyWithClientProtocol(
            active, conf, UserGroupInformation.getCurrentUser(), false, new AtomicBoolean());
    try {
      // Unlike a reader's call, this leaves the access time alone.
      HdfsLocatedFileStatus file = nameNode.getLocatedFileInfo(path, true);
      if (file == null || !file.isFile() || file.getErasureCodingPolicy() == null) {
        return List.of();
      }
      return StripedFile.groups(file.getLocatedBlocks().getLocatedBlocks(), task.policy()).stream()
          .filter(group -> group.id().equals(task.group()) && !group.isCorrupt())
          .flatMap(
              group ->
                  group.replicas().stream()
                      .map(replica -> new Source(group.indexOf(replica), replica.node())))
          .toList();
    } finally {
      RPC.stopProxy(nameNode);
    }
  }

  private Optional<InetSocketAddress> activeNameNode(String pool) {
    return node.getBPServiceActorInfoMap().stream()
        .filter(
            link ->
                pool.equals(link.get("BlockPoolID"))
                    && "active".equalsIgnoreCase(link.get("NamenodeHaState")))
        .findAny()
        .map(link -> NetUtils.createSocketAddr(link.get("NamenodeAddress")));
  }
}
