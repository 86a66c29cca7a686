package io.hadoopec.internal.testcluster;

import static org.apache.hadoop.hdfs.DFSConfigKeys.DFS_DATANODE_SCAN_PERIOD_HOURS_KEY;
import static org.apache.hadoop.hdfs.DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_KEY;
import static org.apache.hadoop.hdfs.DFSConfigKeys.DFS_NAMENODE_RECONSTRUCTION_PENDING_TIMEOUT_SEC_DEFAULT;
import static org.apache.hadoop.hdfs.DFSConfigKeys.DFS_NAMENODE_RECONSTRUCTION_PENDING_TIMEOUT_SEC_KEY;
import static org.apache.hadoop.hdfs.DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_CONSIDERLOAD_KEY;
import static org.apache.hadoop.hdfs.DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_KEY;

import io.hadoopec.internal.client.ReadSettings;
import io.hadoopec.internal.replica.Damage;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.MiniDFSCluster.DataNodeProperties;
import org.apache.hadoop.hdfs.MiniDFSNNTopology;
import org.apache.hadoop.hdfs.MiniDFSNNTopology.NNConf;
import org.apache.hadoop.hdfs.MiniDFSNNTopology.NSConf;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys.Failover;
import org.apache.hadoop.hdfs.protocol.AddErasureCodingPolicyResponse;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.ReplicaNotFoundException;
import org.apache.hadoop.hdfs.server.namenode.EditLogFileOutputStream;
import org.apache.hadoop.hdfs.server.namenode.ha.ConfiguredFailoverProxyProvider;
import org.apache.hadoop.security.SecurityUtil;
import org.jspecify.annotations.Nullable;

/** A real NameNode and real DataNodes in this JVM, on loopback, with ways to damage them. */
public final class LocalCluster implements AutoCloseable {
  /**
   * Unless this setting is true, damage stays until a command, a rebuild or Hadoop's reader meets
   * it.
   */
  public static final String UNATTENDED = "hadoop.ec.test.unattended";

  private static final Duration PATIENCE = Duration.ofMinutes(3);
  private static final Duration POLL = Duration.ofMillis(20);

  /** Something to wait for. */
  @FunctionalInterface
  public interface Condition {
    boolean holds() throws IOException;
  }

  private final Configuration conf;
  private final MiniDFSCluster cluster;
  private final URI uri;
  private final Map<DatanodeInfo, DataNodeProperties> stopped = new LinkedHashMap<>();

  /**
   * Starts a cluster with these site settings, and short timers so that it heals in seconds. Each
   * node has one disk of each of these types, or else one plain disk.
   */
  public LocalCluster(
      Configuration site, java.nio.file.Path directory, int dataNodes, StorageType... disks)
      throws IOException {
    this(site, directory, dataNodes, null, null, disks);
  }

  private LocalCluster(
      Configuration site,
      java.nio.file.Path directory,
      int dataNodes,
      @Nullable String nameservice,
      String @Nullable [] racks,
      StorageType[] disks)
      throws IOException {
    conf = new HdfsConfiguration(site);
    conf.setLong(DFS_HEARTBEAT_INTERVAL_KEY, 1);
    conf.setLong(DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_KEY, 1);
    if (conf.getLong(DFS_NAMENODE_RECONSTRUCTION_PENDING_TIMEOUT_SEC_KEY, 0)
        == DFS_NAMENODE_RECONSTRUCTION_PENDING_TIMEOUT_SEC_DEFAULT) {
      conf.setLong(DFS_NAMENODE_RECONSTRUCTION_PENDING_TIMEOUT_SEC_KEY, 10);
    }
    conf.setBoolean(DFS_NAMENODE_REDUNDANCY_CONSIDERLOAD_KEY, false);
    if (!conf.getBoolean(UNATTENDED, false)) {
      conf.setLong(DFS_DATANODE_SCAN_PERIOD_HOURS_KEY, -1);
      conf.setBoolean(Damage.HEALS_ON_READ, false);
    }
    // All nodes share this JVM's cores and pauses. A hedge by chance would change the traffic, and
    // could pass by the damage that a reader is to meet.
    conf.setIfUnset(ReadSettings.HEDGE_AFTER, "30s");
    // No machine crashes here, and most of a NameNode call's time is this.
    EditLogFileOutputStream.setShouldSkipFsyncForTesting(true);
    MiniDFSCluster.Builder builder =
        new MiniDFSCluster.Builder(conf, directory.toFile())
            .numDataNodes(dataNodes)
            .racks(racks)
            .storagesPerDatanode(Math.max(1, disks.length))
            .storageTypes(disks.length > 0 ? disks : new StorageType[] {StorageType.DISK});
    if (nameservice == null) {
      cluster = builder.build();
      uri = cluster.getURI();
    } else {
      // With this, an observer turns away the clients that do not ask for one.
      conf.setBoolean("dfs.namenode.state.context.enabled", true);
      NSConf pair = new NSConf(nameservice).addNN(new NNConf("nn0")).addNN(new NNConf("nn1"));
      cluster = builder.nnTopology(new MiniDFSNNTopology().addNameservice(pair)).build();
      cluster.transitionToActive(0);
      uri = URI.create("hdfs://" + nameservice);
      FileSystem.setDefaultUri(conf, uri);
      conf.set(
          Failover.PROXY_PROVIDER_KEY_PREFIX + "." + nameservice,
          ConfiguredFailoverProxyProvider.class.getName());
      conf.setInt(Failover.SLEEPTIME_BASE_KEY, 50);
    }
    cluster.waitActive();
  }

  /** Starts a cluster with an active and a standby NameNode, behind this logical name. */
  public static LocalCluster withStandby(
      Configuration site, java.nio.file.Path directory, int dataNodes, String nameservice)
      throws IOException {
    return new LocalCluster(site, directory, dataNodes, nameservice, null, StorageType.EMPTY_ARRAY);
  }

  /** Starts a cluster with a node in each of these racks. */
  public static LocalCluster withRacks(
      Configuration site, java.nio.file.Path directory, String[] racks, StorageType... disks)
      throws IOException {
    return new LocalCluster(site, directory, racks.length, null, racks, disks);
  }

  /** The index of the NameNode of a pair that is not active. */
  public int standby() {
    return cluster.getNameNode(0).isActiveState() ? 1 : 0;
  }

  /** Has the two NameNodes change places, as {@code hdfs haadmin -failover} does. */
  public synchronized void failOver() throws IOException {
    int standby = standby();
    SecurityUtil.doAsLoginUser(
        () -> {
          cluster.transitionToStandby(1 - standby);
          cluster.transitionToActive(standby);
          return standby;
        });
  }

  public URI uri() {
    return uri;
  }

  /** The settings in the shipped conf directory. */
  public static Configuration shippedSettings(java.nio.file.Path confDirectory) {
    Configuration site = new HdfsConfiguration();
    site.addResource(new Path(confDirectory.resolve("core-site.xml").toUri()));
    site.addResource(new Path(confDirectory.resolve("hdfs-site.xml").toUri()));
    return site;
  }

  /** Settings for a client of this cluster. */
  public Configuration conf() {
    return conf;
  }

  public DistributedFileSystem fs() throws IOException {
    return cluster.getNumNameNodes() == 1
        ? cluster.getFileSystem()
        : (DistributedFileSystem) FileSystem.get(uri, conf);
  }

  /** Hadoop's own client, whatever the site settings name. The caller closes it. */
  public DistributedFileSystem newStockClient() throws IOException {
    DistributedFileSystem stock = new DistributedFileSystem();
    stock.initialize(uri, conf);
    return stock;
  }

  public Meters meters() {
    return new Meters(cluster);
  }

  public MiniDFSCluster hadoop() {
    return cluster;
  }

  /** The NameNode's own list also has every node that was ever stopped. */
  public List<DatanodeInfo> runningNodes() throws IOException {
    return Stream.of(fs().getDataNodeStats())
        .filter(node -> cluster.getDataNode(node.getIpcPort()) != null)
        .toList();
  }

  /** The blocks that the NameNode lists on running nodes, by group and then index. */
  public List<StoredBlock> blocks(Path file) throws IOException {
    List<StoredBlock> blocks = new ArrayList<>();
    List<LocatedBlock> groups = groups(file);
    for (int g = 0; g < groups.size(); g++) {
      LocatedStripedBlock group = (LocatedStripedBlock) groups.get(g);
      DatanodeInfo[] nodes = group.getLocations();
      for (int i = 0; i < nodes.length; i++) {
        if (!stopped.containsKey(nodes[i])) {
          int index = group.getBlockIndices()[i];
          ExtendedBlock block = new ExtendedBlock(group.getBlock());
          block.setBlockId(block.getBlockId() + index);
          try {
            blocks.add(stored(g, index, nodes[i], block));
          } catch (ReplicaNotFoundException deleted) {
            // The NameNode lists a deleted replica until the node's next heartbeat.
          }
        }
      }
    }
    blocks.sort(Comparator.comparingInt(StoredBlock::group).thenComparingInt(StoredBlock::index));
    return blocks;
  }

  /** Each copy of a replicated file's first block. */
  public List<StoredBlock> replicas(Path file) throws IOException {
    LocatedBlock first = groups(file).get(0);
    List<StoredBlock> replicas = new ArrayList<>();
    for (DatanodeInfo node : first.getLocations()) {
      replicas.add(stored(0, 0, node, first.getBlock()));
    }
    return replicas;
  }

  private StoredBlock stored(int group, int index, DatanodeInfo node, ExtendedBlock block)
      throws IOException {
    return new StoredBlock(
        group, index, node, Disks.blockFile(cluster.getDataNode(node.getIpcPort()), block));
  }

  private List<LocatedBlock> groups(Path file) throws IOException {
    return fs().getClient()
        .getLocatedBlocks(file.toUri().getPath(), 0, Long.MAX_VALUE)
        .getLocatedBlocks();
  }

  /** A digest of each block file on disk, by the block's name. */
  public Map<String, String> digests(Path file) throws IOException {
    Map<String, String> digests = new TreeMap<>();
    for (StoredBlock block : blocks(file)) {
      try {
        // Two copies that differ must not hide each other.
        digests.merge(
            block.name(),
            Disks.digest(block.file()),
            (one, other) -> one.equals(other) ? one : one + other);
      } catch (NoSuchFileException deleted) {
        // It was a surplus copy, or the digests will lack it.
      }
    }
    return digests;
  }

  /** Stops the nodes that hold these blocks. The NameNode goes on believing that they are alive. */
  public void stop(List<StoredBlock> blocks) {
    for (StoredBlock block : blocks) {
      stop(block.node());
    }
  }

  public void stop(DatanodeInfo node) {
    stopped.computeIfAbsent(node, unused -> cluster.stopDataNode(node.getXferAddr()));
  }

  /** Has their nodes delete these blocks of the file, and waits until the files are gone. */
  public void delete(Path file, List<StoredBlock> blocks) throws IOException {
    List<LocatedBlock> groups = groups(file);
    for (StoredBlock stored : blocks) {
      ExtendedBlock block = new ExtendedBlock(groups.get(stored.group()).getBlock());
      block.setBlockId(block.getBlockId() + stored.index());
      DataNode node = cluster.getDataNode(stored.node().getIpcPort());
      node.getFSDataset().invalidate(block.getBlockPoolId(), new Block[] {block.getLocalBlock()});
    }
    await("the deletion", () -> blocks.stream().noneMatch(block -> Files.exists(block.file())));
  }

  /**
   * Deletes a block, waits until it is rebuilt, and returns the bytes that DataNodes sent for it.
   */
  public long bytesSentToRebuild(Path file, StoredBlock block) throws IOException {
    long before = meters().bytesSent();
    delete(file, List.of(block));
    awaitReported(file);
    await("the end of the rebuild", () -> meters().transfers() == 0);
    return meters().bytesSent() - before;
  }

  /** Lets the NameNode know that the stopped nodes are dead, which otherwise takes ten minutes. */
  public void declareDead() throws IOException {
    for (DatanodeInfo node : stopped.keySet()) {
      cluster.setDataNodeDead(node);
    }
  }

  /**
   * Waits until every block of the file is listed, on a running node. A file can close once k of
   * them are.
   */
  public void awaitReported(Path file) throws IOException {
    long all = blockCount(file);
    await(
        "all blocks of " + file,
        () -> blocks(file).stream().map(StoredBlock::name).distinct().count() == all);
  }

  /** Likewise, but a block on a stopped node counts too. */
  public void awaitListed(Path file) throws IOException {
    long all = blockCount(file);
    await(
        "all blocks of " + file,
        () -> groups(file).stream().mapToLong(group -> group.getLocations().length).sum() >= all);
  }

  private long blockCount(Path file) throws IOException {
    ErasureCodingPolicy policy = fs().getErasureCodingPolicy(file);
    long expected = 0;
    for (LocatedBlock group : groups(file)) {
      long cells = (group.getBlockSize() + policy.getCellSize() - 1) / policy.getCellSize();
      expected += Math.min(cells, policy.getNumDataUnits()) + policy.getNumParityUnits();
    }
    return expected;
  }

  /** Declares the stopped nodes dead, and waits until the whole file is on running nodes again. */
  public void awaitRebuilt(Path file) throws IOException {
    declareDead();
    awaitReported(file);
  }

  public void restartStopped() throws IOException {
    for (DataNodeProperties node : stopped.values()) {
      cluster.restartDataNode(node, false);
    }
    stopped.clear();
    cluster.waitActive();
  }

  public static void await(String what, Condition condition) throws IOException {
    long start = System.nanoTime();
    while (!condition.holds()) {
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw new IOException("Waited " + PATIENCE.toMinutes() + " minutes for " + what);
      }
      try {
        Thread.sleep(POLL.toMillis());
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException("Interrupted while waiting for " + what);
      }
    }
  }

  @Override
  public void close() {
    cluster.shutdown();
  }

  /** Adds the policy first. */
  public static void enable(DistributedFileSystem fs, ErasureCodingPolicy policy)
      throws IOException {
    AddErasureCodingPolicyResponse added =
        fs.addErasureCodingPolicies(new ErasureCodingPolicy[] {policy})[0];
    if (!added.isSucceed()) {
      throw new IOException(added.getErrorMsg());
    }
    fs.enableErasureCodingPolicy(policy.getName());
  }
}
