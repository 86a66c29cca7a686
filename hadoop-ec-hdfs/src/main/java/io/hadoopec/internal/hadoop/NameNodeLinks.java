package io.hadoopec.internal.hadoop;

import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocolPB.DatanodeProtocolClientSideTranslatorPB;
import org.apache.hadoop.hdfs.protocolPB.DatanodeProtocolPB;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.protocol.BlockCommand;
import org.apache.hadoop.hdfs.server.protocol.DatanodeCommand;
import org.apache.hadoop.hdfs.server.protocol.DatanodeProtocol;
import org.apache.hadoop.hdfs.server.protocol.DatanodeRegistration;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorage;
import org.apache.hadoop.hdfs.server.protocol.HeartbeatResponse;
import org.apache.hadoop.hdfs.server.protocol.ReceivedDeletedBlockInfo;
import org.apache.hadoop.hdfs.server.protocol.ReceivedDeletedBlockInfo.BlockStatus;
import org.apache.hadoop.hdfs.server.protocol.SlowDiskReports;
import org.apache.hadoop.hdfs.server.protocol.SlowPeerReports;
import org.apache.hadoop.hdfs.server.protocol.StorageReceivedDeletedBlocks;
import org.apache.hadoop.hdfs.server.protocol.StorageReport;
import org.apache.hadoop.hdfs.server.protocol.VolumeFailureSummary;
import org.apache.hadoop.util.Daemon;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The way into a DataNode's talk with its NameNodes, for which Hadoop has no hook. It stands in for
 * the proxy of each, and so hears of deletions, and of the node's reports of its own replicas.
 */
public final class NameNodeLinks {
  private static final Logger LOG = LoggerFactory.getLogger(NameNodeLinks.class);

  private final DataNode node;
  private final Consumer<ExtendedBlock> beforeDeletion;
  private final Predicate<ExtendedBlock> holdsBack;
  private final Method pools = method(DataNode.class, "getAllBpOs");
  private final Method poolId = method(hidden("BPOfferService"), "getBlockPoolId", boolean.class);
  private final Method actors = method(hidden("BPOfferService"), "getBPServiceActors");
  private final Field link = hidden("BPServiceActor").getDeclaredField("bpNamenode");
  private final Field rpc =
      DatanodeProtocolClientSideTranslatorPB.class.getDeclaredField("rpcProxy");

  /**
   * Changes nothing yet.
   *
   * @param beforeDeletion gets each block as the order names it, just before the node obeys
   * @param holdsBack gets each replica of its own that the node is about to report, and may stop
   *     that
   */
  public NameNodeLinks(
      DataNode node, Consumer<ExtendedBlock> beforeDeletion, Predicate<ExtendedBlock> holdsBack)
      throws ReflectiveOperationException {
    this.node = node;
    this.beforeDeletion = beforeDeletion;
    this.holdsBack = holdsBack;
    link.setAccessible(true);
    rpc.setAccessible(true);
  }

  private static Class<?> hidden(String name) throws ClassNotFoundException {
    return Class.forName(
        DataNode.class.getPackageName() + "." + name, false, DataNode.class.getClassLoader());
  }

  private static Method method(Class<?> owner, String name, Class<?>... parameters)
      throws NoSuchMethodException {
    Method method = owner.getDeclaredMethod(name, parameters);
    method.setAccessible(true);
    return method;
  }

  /** A DataNode makes its links in its own time, so this has to be called again and again. */
  public void watchNewLinks() {
    try {
      for (Object pool : (List<?>) pools.invoke(node)) {
        for (Object actor : (List<?>) actors.invoke(pool)) {
          Object proxy = link.get(actor);
          if (proxy != null && !(proxy instanceof Watched)) {
            link.set(actor, new Watched((DatanodeProtocolPB) rpc.get(proxy)));
          }
        }
      }
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Cannot reach the DataNode's links to its NameNodes", e);
    }
  }

  /**
   * Reports a replica deleted and then received, in one message, which clears a NameNode's mark on
   * it. Each NameNode is told on a thread of its own, since one that is down would hold up the
   * other.
   */
  public void reportAnew(ExtendedBlock block, DatanodeStorage disk) throws IOException {
    String id = block.getBlockPoolId();
    DatanodeRegistration registration = node.getDNRegistrationForBP(id);
    ReceivedDeletedBlockInfo[] news = {
      new ReceivedDeletedBlockInfo(block.getLocalBlock(), BlockStatus.DELETED_BLOCK, null),
      new ReceivedDeletedBlockInfo(block.getLocalBlock(), BlockStatus.RECEIVED_BLOCK, null)
    };
    StorageReceivedDeletedBlocks[] report = {new StorageReceivedDeletedBlocks(disk, news)};
    for (DatanodeProtocol nameNode : nameNodesOf(id)) {
      Runnable telling =
          () -> {
            try {
              nameNode.blockReceivedAndDeleted(registration, id, report);
            } catch (IOException e) {
              LOG.warn("A NameNode could not be told that {} is good: {}", block, e.toString());
            }
          };
      new Daemon(telling).start();
    }
  }

  private List<DatanodeProtocol> nameNodesOf(String id) throws IOException {
    List<DatanodeProtocol> nameNodes = new ArrayList<>();
    try {
      for (Object pool : (List<?>) pools.invoke(node)) {
        for (Object actor : (List<?>) actors.invoke(pool)) {
          if (id.equals(poolId.invoke(pool, true))
              && link.get(actor) instanceof DatanodeProtocol proxy) {
            nameNodes.add(proxy);
          }
        }
      }
    } catch (ReflectiveOperationException e) {
      throw new IOException("Cannot reach the DataNode's links to its NameNodes", e);
    }
    return nameNodes;
  }

  private final class Watched extends DatanodeProtocolClientSideTranslatorPB {
    Watched(DatanodeProtocolPB proxy) {
      super(proxy);
    }

    @Override
    public void reportBadBlocks(LocatedBlock[] blocks) throws IOException {
      for (LocatedBlock block : blocks) {
        DatanodeInfo[] holders = block.getLocations();
        boolean isOwn =
            holders.length == 1 && node.getDatanodeUuid().equals(holders[0].getDatanodeUuid());
        if (!isOwn || !holdsBack.test(block.getBlock())) {
          super.reportBadBlocks(new LocatedBlock[] {block});
        }
      }
    }

    @Override
    public HeartbeatResponse sendHeartbeat(
        DatanodeRegistration registration,
        StorageReport[] reports,
        long cacheCapacity,
        long cacheUsed,
        int transfers,
        int threads,
        int failedVolumes,
        VolumeFailureSummary failures,
        boolean wantsLease,
        SlowPeerReports slowPeers,
        SlowDiskReports slowDisks)
        throws IOException {
      HeartbeatResponse response =
          super.sendHeartbeat(
              registration,
              reports,
              cacheCapacity,
              cacheUsed,
              transfers,
              threads,
              failedVolumes,
              failures,
              wantsLease,
              slowPeers,
              slowDisks);
      DatanodeCommand[] orders = response.getCommands();
      for (int i = 0; orders != null && i < orders.length; i++) {
        if (orders[i] instanceof BlockCommand order && order.getAction() == DNA_INVALIDATE) {
          orders[i] = announced(order);
        }
      }
      return response;
    }

    /**
     * The node asks for the blocks only of an order that it obeys, and off the heartbeat's thread.
     */
    private BlockCommand announced(BlockCommand order) {
      return new BlockCommand(DNA_INVALIDATE, order.getBlockPoolId(), order.getBlocks()) {
        @Override
        public Block[] getBlocks() {
          for (Block block : order.getBlocks()) {
            beforeDeletion.accept(new ExtendedBlock(order.getBlockPoolId(), block));
          }
          return order.getBlocks();
        }
      };
    }
  }
}
