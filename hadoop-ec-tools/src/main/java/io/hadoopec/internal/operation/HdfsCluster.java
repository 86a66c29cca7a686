package io.hadoopec.internal.operation;

import io.hadoopec.internal.group.ReplicaDirectory;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.BlockTokens;
import io.hadoopec.internal.hadoop.Transport;
import io.hadoopec.internal.inspect.FileAccess;
import io.hadoopec.internal.replica.Clock;
import io.hadoopec.internal.replica.ReplicaIo;
import io.hadoopec.internal.router.Router;
import io.hadoopec.internal.seal.SealStore;
import io.hadoopec.internal.service.ServiceClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.impl.DfsClientConf;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;
import org.jspecify.annotations.Nullable;

/** A cluster to work on: one NameNode, or a Router that leads to others. */
public final class HdfsCluster {
  /** A file, and the cluster that has its NameNode. */
  public record Located(HdfsCluster cluster, StripedFile file) {}

  private final DistributedFileSystem fs;
  private final LongConsumer onBytes;
  private final Path stagingDirectory;
  private final Maintenance maintenance;
  private final Map<DistributedFileSystem, HdfsCluster> behindRouter = new ConcurrentHashMap<>();
  private Optional<Router> router = Optional.empty();
  private boolean hasAsked;
  private @Nullable ServiceClient services;

  /**
   * Asks the cluster nothing yet.
   *
   * @param onBytes hears of all block traffic before it flows, and may hold it back
   * @param stagingDirectory a local directory for healed blocks on their way back
   */
  public HdfsCluster(DistributedFileSystem fs, LongConsumer onBytes, Path stagingDirectory) {
    this.fs = fs;
    this.onBytes = onBytes;
    this.stagingDirectory = stagingDirectory;
    maintenance = new Maintenance(fs);
  }

  /** For work that moves no block. */
  public static HdfsCluster forListing(DistributedFileSystem fs) {
    return new HdfsCluster(fs, bytes -> {}, Path.of(""));
  }

  /** The same cluster, with one more listener to its block traffic. */
  public HdfsCluster limitedBy(LongConsumer throttle) {
    return new HdfsCluster(fs, throttle.andThen(onBytes), stagingDirectory);
  }

  /** For traffic that does not go through this class. */
  public void beforeReading(long bytes) {
    onBytes.accept(bytes);
  }

  public DistributedFileSystem fs() {
    return fs;
  }

  public DFSClient client() {
    return fs.getClient();
  }

  public SealStore seals() {
    return new SealStore(fs);
  }

  public void requireSuperuser() throws IOException {
    requireSuperuser("write seals and heal blocks");
  }

  public void requireSuperuser(String task) throws IOException {
    if (!isSuperuser()) {
      throw new AccessControlException("Only the HDFS superuser can " + task + ".");
    }
  }

  /** Only the superuser gets an answer to this call. */
  public boolean isSuperuser() throws IOException {
    try {
      client().getNamenode().getCurrentEditLogTxid();
      return true;
    } catch (RemoteException e) {
      if (e.unwrapRemoteException() instanceof AccessControlException) {
        return false;
      }
      throw e;
    }
  }

  public synchronized Optional<Router> router() throws IOException {
    if (!hasAsked) {
      router = Router.of(fs);
      hasAsked = true;
    }
    return router;
  }

  /** Throws for a Router, with the nameservices to use instead. */
  public void requireNameNode(String reason) throws IOException {
    Router through = router().orElse(null);
    if (through != null) {
      throw through.refusal(reason, through.survey().all());
    }
  }

  /** Loads a file that was listed here. Only a NameNode can follow one that has been moved. */
  public Located locate(String path, long id) throws IOException {
    Router through = router().orElse(null);
    if (through == null) {
      return new Located(this, StripedFile.load(client(), path, id));
    }
    Router.Home home = through.home(StripedFile.load(client(), path, path, id));
    return new Located(
        behindRouter.computeIfAbsent(
            home.fs(), own -> new HdfsCluster(own, onBytes, stagingDirectory)),
        home.file());
  }

  NameNodeDirectory directory(StripedFile file) {
    return new NameNodeDirectory(fs, maintenance, file);
  }

  /** The seam to this cluster, for one block group. */
  FileAccess access(ReplicaDirectory directory) throws IOException {
    ReplicaIo io = Transport.of(client(), BlockTokens.issuer(fs), services());
    return new FileAccess(directory, io, Clock.SYSTEM, fs.getConf(), onBytes, stagingDirectory);
  }

  private synchronized ServiceClient services() throws IOException {
    if (services == null) {
      DfsClientConf settings = client().getConf();
      services =
          new ServiceClient(
              fs.getConf(), settings.getSocketTimeout(), settings.isConnectToDnViaHostname());
    }
    return services;
  }

  /** See {@link ReplicaDirectory#deadNodes}. */
  public static List<String> deadNodes(DistributedFileSystem fs) throws IOException {
    try {
      return Stream.of(fs.getDataNodeStats(DatanodeReportType.DEAD))
          .filter(node -> node.isInService() || node.isDecommissionInProgress())
          .map(DatanodeInfo::getXferAddr)
          .sorted()
          .toList();
    } catch (RemoteException e) {
      if (e.unwrapRemoteException() instanceof AccessControlException) {
        return List.of();
      }
      throw e;
    }
  }
}
