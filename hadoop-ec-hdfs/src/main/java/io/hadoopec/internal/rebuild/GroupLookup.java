package io.hadoopec.internal.rebuild;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.Fsck;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeys;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.NameNodeProxiesClient;
import org.apache.hadoop.hdfs.protocol.ClientProtocol;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.net.NetUtils;
import org.apache.hadoop.security.UserGroupInformation;

/** Asks the active NameNode where a block's group is. That takes its fsck, and the superuser. */
final class GroupLookup {
  private static final int TIMEOUT_MILLIS = 15_000;

  record Found(String path, BlockGroup group) {}

  private final DataNode node;
  private final Configuration conf;

  GroupLookup(DataNode node) {
    this.node = node;
    conf = new Configuration(node.getConf());
    conf.setInt(CommonConfigurationKeys.IPC_CLIENT_RPC_TIMEOUT_KEY, TIMEOUT_MILLIS);
    conf.setInt(CommonConfigurationKeys.IPC_CLIENT_CONNECT_MAX_RETRIES_KEY, 0);
    conf.setInt(CommonConfigurationKeys.IPC_CLIENT_CONNECT_MAX_RETRIES_ON_SOCKET_TIMEOUTS_KEY, 0);
  }

  /** Empty if no NameNode is active, or no live striped file has the block. */
  Optional<Found> of(ExtendedBlock block) throws IOException {
    InetSocketAddress active = activeNameNode(block.getBlockPoolId()).orElse(null);
    String path = active == null ? null : Fsck.pathOf(block, active, conf).orElse(null);
    if (active == null || path == null || !DFSUtilClient.isValidName(path)) {
      return Optional.empty();
    }
    ClientProtocol nameNode =
        NameNodeProxiesClient.createNonHAProxyWithClientProtocol(
            active, conf, UserGroupInformation.getCurrentUser(), false, new AtomicBoolean());
    try {
      // Unlike a reader's call, this leaves the access time alone.
      HdfsLocatedFileStatus file = nameNode.getLocatedFileInfo(path, true);
      if (file == null || !file.isFile() || file.getErasureCodingPolicy() == null) {
        return Optional.empty();
      }
      LocatedBlocks all = file.getLocatedBlocks();
      return StripedFile.groups(all.getLocatedBlocks(), file.getErasureCodingPolicy()).stream()
          .filter(group -> group.has(block) && group.end() <= all.getFileLength())
          .findAny()
          .map(group -> new Found(path, group));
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
