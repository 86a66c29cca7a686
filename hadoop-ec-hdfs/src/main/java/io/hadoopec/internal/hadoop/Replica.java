package io.hadoopec.internal.hadoop;

import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.client.BlockReportOptions;
import org.apache.hadoop.hdfs.protocol.ClientDatanodeProtocol;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorage;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.security.token.Token;

/** One block on one DataNode, with what it takes to reach it. */
public record Replica(
    ExtendedBlock block,
    DatanodeInfo node,
    StorageType storageType,
    Token<BlockTokenIdentifier> token) {

  /** Whether it is the same block on the same node, whatever the token. */
  public boolean isSameAs(Replica other) {
    return block.equals(other.block) && node.equals(other.node);
  }

  /** Tells the NameNode, which then hides this replica and may delete it. */
  public void reportBad(DFSClient client) throws IOException {
    report(client, new LocatedBlock(block, new DatanodeInfo[] {node}));
  }

  /**
   * The NameNode ignores a report of a replica that it does not know, unless it names a disk. Any
   * of the node's disks will do. Never use it twice: the NameNode believes it of a deleted one too.
   */
  public void reportForgotten(DFSClient client, DatanodeStorage disk) throws IOException {
    String[] ids = {disk.getStorageID()};
    StorageType[] types = {disk.getStorageType()};
    report(client, new LocatedBlock(block, new DatanodeInfo[] {node}, ids, types));
  }

  private static void report(DFSClient client, LocatedBlock bad) throws IOException {
    client.getNamenode().reportBadBlocks(new LocatedBlock[] {bad});
  }

  /** Has the node report all its blocks now, and not in up to six hours. For the superuser. */
  public void askForBlockReport(Transport transport, Configuration conf) throws IOException {
    ClientDatanodeProtocol proxy =
        DFSUtilClient.createClientDatanodeProtocolProxy(
            node, new Configuration(conf), transport.timeoutMillis(), transport.usesHostnames());
    try {
      proxy.triggerBlockReport(new BlockReportOptions.Factory().build());
    } finally {
      RPC.stopProxy(proxy);
    }
  }
}
