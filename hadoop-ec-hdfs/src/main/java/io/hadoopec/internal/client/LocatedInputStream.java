package io.hadoopec.internal.client;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.replica.Replica;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.hdfs.BlockReader;
import org.apache.hadoop.hdfs.ClientContext;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.ExtensibleStripedStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.hdfs.server.datanode.CachingStrategy;
import org.apache.hadoop.security.token.Token;
import org.jspecify.annotations.Nullable;

/**
 * Hadoop's striped stream, held to the file that it opened.
 *
 * <p>Hadoop asks for more locations by path, and would go on with the blocks of a file that has
 * taken that path. It also takes the length of a group that is being written from the first block
 * alone, and then decodes the other blocks' cells as if they were zeros. So this stream ends with
 * the last group that was complete when it was opened.
 */
abstract class LocatedInputStream extends ExtensibleStripedStream {
  private static final long INDEX_BITS = 15;

  /** A group, and the NameNode's answer that it was made from. */
  private record Converted(LocatedBlock located, BlockGroup group) {}

  private final ErasureCodingPolicy policy;
  private final long length;
  private final @Nullable LocatedBlock firstGroup;

  /** The groups that are proved to be this file's. Hadoop's own list may gain others. */
  private final Set<ExtendedBlock> own = ConcurrentHashMap.newKeySet();

  /** The nodes that Hadoop's detector has heard of from this stream. */
  private final Set<DatanodeInfo> suspects = ConcurrentHashMap.newKeySet();

  /** As of the latest answer that was proved to be about this file. */
  private volatile @Nullable LocatedBlock lastGroup;

  private volatile @Nullable Converted latest;

  LocatedInputStream(DFSClient client, String path, boolean verifies, LocatedBlocks blocks)
      throws IOException {
    super(client, path, verifies, blocks);
    policy = locatedBlocks.getErasureCodingPolicy();
    length = locatedBlocks.getFileLength();
    firstGroup = locatedBlocks.locatedBlockCount() == 0 ? null : locatedBlocks.get(0);
    lastGroup = locatedBlocks.getLastLocatedBlock();
    locatedBlocks.getLocatedBlocks().forEach(group -> own.add(group.getBlock()));
  }

  @Override
  public final long getFileLength() {
    return length;
  }

  final String path() {
    return src;
  }

  /**
   * Whether a file that starts with this group is the one that was opened, or has grown from it.
   */
  final boolean startsWith(ExtendedBlock group) {
    return firstGroup != null && firstGroup.getBlock().equals(group);
  }

  private boolean isOwn(LocatedBlock block) {
    return own.contains(block.getBlock());
  }

  /** The group of an offset within the file. It asks the NameNode only if it must. */
  final BlockGroup groupAt(long offset) throws IOException {
    maybeRegisterBlockRefresh();
    synchronized (infoLock) {
      int index = locatedBlocks.findBlock(offset);
      LocatedBlock located =
          index >= 0 && isOwn(locatedBlocks.get(index))
              ? locatedBlocks.get(index)
              : fetchBlockAt(offset);
      Converted known = latest;
      if (known == null || known.located() != located) {
        known =
            new Converted(
                located, BlockGroup.of(numberOf(located), (LocatedStripedBlock) located, policy));
        latest = known;
      }
      return known.group();
    }
  }

  /** The groups before it may not all have been located. Those are taken to be of one length. */
  private int numberOf(LocatedBlock group) {
    long usual = Math.max(group.getBlockSize(), requireNonNull(firstGroup).getBlockSize());
    long start = group.getStartOffset();
    return (int) Math.max(locatedBlocks.findBlock(start), start / usual);
  }

  /** A token for this replica other than its own, if the NameNode has one. */
  final Token<BlockTokenIdentifier> newToken(Replica refused) throws IOException {
    long id = refused.block().getBlockId() & ~INDEX_BITS;
    synchronized (infoLock) {
      long offset =
          locatedBlocks.getLocatedBlocks().stream()
              .filter(group -> group.getBlock().getBlockId() == id)
              .findFirst()
              .orElseThrow(LocatedInputStream::moved)
              .getStartOffset();
      // One answer has the tokens of all the group's blocks, which run out together.
      if (tokenOf(refused, offset).equals(refused.token())) {
        fetchBlockAt(offset);
      }
      return tokenOf(refused, offset);
    }
  }

  private Token<BlockTokenIdentifier> tokenOf(Replica replica, long offset) throws IOException {
    BlockGroup group = groupAt(offset);
    return group.replicasOf(group.indexOf(replica)).stream()
        .map(Replica::token)
        .findFirst()
        .orElse(replica.token());
  }

  @Override
  protected final LocatedBlock fetchBlockAt(long offset) throws IOException {
    LocatedBlocks now = dfsClient.getLocatedBlocks(src, offset);
    if (now == null || !isSame(now.getLastLocatedBlock(), lastGroup)) {
      // The file may only have grown. Its first group tells, if it comes in the same answer.
      now = dfsClient.getLocatedBlocks(src, 0, offset + dfsClient.getConf().getPrefetchSize());
      if (now == null || now.locatedBlockCount() == 0 || !isSame(now.get(0), firstGroup)) {
        throw moved();
      }
      lastGroup = now.getLastLocatedBlock();
    }
    now.getLocatedBlocks().forEach(group -> own.add(group.getBlock()));
    int index = now.findBlock(offset);
    if (index < 0) {
      throw moved();
    }
    synchronized (infoLock) {
      int known = locatedBlocks.findBlock(offset);
      locatedBlocks.insertRange(
          known < 0 ? LocatedBlocks.getInsertIndex(known) : known,
          now.getLocatedBlocks().subList(index, now.locatedBlockCount()));
    }
    return now.get(index);
  }

  private static boolean isSame(@Nullable LocatedBlock one, @Nullable LocatedBlock other) {
    return one != null
        && other != null
        && one.getBlock().equals(other.getBlock())
        && one.getStartOffset() == other.getStartOffset();
  }

  /** Asks the NameNode where the blocks around this offset are now. */
  final void relocate(long offset) throws IOException {
    fetchBlockAt(offset);
  }

  /** Tells Hadoop's detector of dead nodes and its refresher of locations, if they are on. */
  final void noteDead(DatanodeInfo node) {
    addToLocalDeadNodes(node);
    suspects.add(node);
    dfsClient.addNodeToDeadNodeDetector(this, node);
  }

  final Set<DatanodeInfo> detectedDeadNodes() {
    ClientContext shared = dfsClient.getClientContext();
    return shared.isDeadNodeDetectionEnabled()
        ? shared.getDeadNodeDetector().clearAndGetDetectedDeadNodes()
        : Set.of();
  }

  final boolean hasNoDeadNodes() {
    return getLocalDeadNodes().isEmpty();
  }

  final CachingStrategy caching() {
    synchronized (infoLock) {
      return cachingStrategy;
    }
  }

  /** Hadoop's reader of a range of one replica. */
  final BlockReader stockReader(Replica replica, InetSocketAddress address, long from, long to)
      throws IOException {
    LocatedBlock block = new LocatedBlock(replica.block(), new DatanodeInfo[] {replica.node()});
    block.setBlockToken(replica.token());
    return getBlockReader(block, from, to - from, address, replica.storageType(), replica.node());
  }

  /**
   * Hadoop's own close leaves the detector holding this stream for a node that is not listed now.
   */
  @Override
  public synchronized void close() throws IOException {
    suspects.forEach(node -> dfsClient.removeNodeFromDeadNodeDetector(this, node));
    super.close();
  }

  static IOException moved() {
    return new IOException("The file was moved or replaced while it was open. Open it again.");
  }
}
