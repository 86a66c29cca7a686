package io.hadoopec.internal.rebuild;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.hadoop.RebuildQueue.Source;
import io.hadoopec.internal.hadoop.RebuildQueue.Target;
import io.hadoopec.internal.hadoop.RebuildQueue.Task;
import io.hadoopec.internal.hadoop.Renewals;
import io.hadoopec.internal.hadoop.Transport;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.replica.Damage;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.service.ServiceClient;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A real DataNode's connections, tokens, throttles and settings. */
final class DataNodeContext implements RebuildContext {
  private static final Logger LOG = LoggerFactory.getLogger(DataNodeContext.class);

  /** A DataNode hangs up on an idle connection after four seconds, by default. */
  private static final PeerCache IDLE = new PeerCache(128, 3000);

  private final DataNode node;
  private final @Nullable DataTransferThrottler readThrottle;
  private final @Nullable DataTransferThrottler writeThrottle;
  private final ServiceClient services;
  private final GroupLookup groups;
  private final BusySources busy;

  DataNodeContext(DataNode node) throws IOException {
    this.node = node;
    groups = new GroupLookup(node);
    busy = new BusySources(groups);
    services =
        new ServiceClient(
            node.getConf(), sourceTimeout(node), node.getDnConf().getConnectToDnViaHostname());
    readThrottle = node.getEcReconstuctReadThrottler();
    writeThrottle = node.getEcReconstuctWriteThrottler();
  }

  @Override
  public void beforeReading(long bytes) {
    if (readThrottle != null) {
      readThrottle.throttle(bytes);
    }
  }

  @Override
  public void beforeWriting(long bytes) {
    if (writeThrottle != null) {
      writeThrottle.throttle(bytes);
    }
  }

  @Override
  public boolean validates() {
    return node.getConf().getBoolean(DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_VALIDATION_KEY, false);
  }

  @Override
  public boolean projects() {
    return node.getConf().getBoolean(ReconstructionWorker.PROJECTIONS, true);
  }

  @Override
  public Duration patience() {
    return Duration.ofMillis(
        node.getConf()
            .getInt(
                DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_STRIPED_READ_TIMEOUT_MILLIS_KEY,
                DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_STRIPED_READ_TIMEOUT_MILLIS_DEFAULT));
  }

  @Override
  public void reportBad(Replica source) throws IOException {
    node.reportRemoteBadBlock(source.node(), source.block());
  }

  /** A node without the service can only have its replica replaced. */
  @Override
  public void passOn(List<Strip.Fault> damaged, boolean isWhole) throws InterruptedIOException {
    for (Strip.Fault fault :
        Damage.healsOnRead(node.getConf()) ? damaged : List.<Strip.Fault>of()) {
      Replica source = fault.replica();
      try {
        if (services.isOffered(source)) {
          services.hint(source);
        } else if (isWhole && damaged.size() == 1 && Fetcher.isBadChecksum(fault)) {
          reportBad(source);
        }
      } catch (IOException e) {
        Interrupts.check(e);
        LOG.warn(
            "{} on {} is damaged, and nobody could be told: {}",
            source.block(),
            source.node(),
            Errors.message(e));
      }
    }
  }

  @Override
  public Optional<GroupLookup.Found> groupOf(ExtendedBlock block) throws IOException {
    return groups.of(block);
  }

  @Override
  public Replica toPatch(Replica source) throws IOException {
    return new Replica(
        source.block(),
        source.node(),
        source.storageType(),
        token(source.block(), AccessMode.REPLACE));
  }

  @Override
  public BlockGroup locate(Task task, BlockGroup unlocated) throws IOException {
    BlockGroup group = plus(unlocated, task.sources());
    return projects() || Codecs.layout(task.policy()).hasRows()
        ? plus(group, busy.of(task, group))
        : group;
  }

  private BlockGroup plus(BlockGroup group, List<Source> sources) throws IOException {
    List<Replica> replicas = new ArrayList<>();
    for (Source source : sources) {
      ExtendedBlock block = group.block(source.block());
      replicas.add(
          new Replica(block, source.node(), StorageType.DEFAULT, token(block, AccessMode.READ)));
    }
    return group.plus(replicas);
  }

  private Token<BlockTokenIdentifier> token(ExtendedBlock block, AccessMode mode)
      throws IOException {
    return node.getBlockAccessToken(
        block, EnumSet.of(mode), StorageType.EMPTY_ARRAY, new String[0]);
  }

  @Override
  public Replica toWrite(ExtendedBlock block, Target target) throws IOException {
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
  private static int sourceTimeout(DataNode node) {
    return node.getDnConf().getSocketTimeout() / 4;
  }

  @Override
  public Transport toSources() {
    return transport(sourceTimeout(node));
  }

  @Override
  public Transport toTargets() {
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
        new Renewals(source -> token(source.block(), AccessMode.READ)),
        services);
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
