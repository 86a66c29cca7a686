package io.hadoopec.testcluster.rig;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.datanode.DataNodeService;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Walk;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.JavaCommand;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.security.PrivilegedExceptionAction;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockManager;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.test.Whitebox;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** One cluster for a test class, with rebuilds validated, and empty and whole for each test. */
public final class ClusterExtension
    implements BeforeAllCallback, AfterEachCallback, AfterAllCallback {
  /** Enough for 6+3, with spares for three lost blocks and two damaged ones. */
  private static final int DATA_NODES = 14;

  /** Starts a cluster of another size or kind. */
  @FunctionalInterface
  public interface Starter {
    LocalCluster start(java.nio.file.Path directory) throws Exception;
  }

  private final Starter starter;
  private java.nio.file.Path directory;
  private LocalCluster cluster;

  public ClusterExtension(Configuration site, StorageType... disks) {
    this(site, DATA_NODES, disks);
  }

  public ClusterExtension(Configuration site, int dataNodes, StorageType... disks) {
    this(
        directory -> {
          site.setBoolean(DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_VALIDATION_KEY, true);
          return new LocalCluster(site, directory, dataNodes, disks);
        });
  }

  public ClusterExtension(Starter starter) {
    this.starter = starter;
  }

  public static Configuration shippedSettings() {
    return LocalCluster.shippedSettings(java.nio.file.Path.of("../conf").toAbsolutePath());
  }

  public static Configuration withBlockTokens() {
    Configuration site = shippedSettings();
    site.setBoolean(DFSConfigKeys.DFS_BLOCK_ACCESS_TOKEN_ENABLE_KEY, true);
    site.setBoolean(DFSConfigKeys.IGNORE_SECURE_PORTS_FOR_TESTING_KEY, true);
    return site;
  }

  /** With block tokens, and with readers and scanners that have damage healed. */
  public static Configuration unattended() {
    Configuration site = withBlockTokens();
    site.setBoolean(LocalCluster.UNATTENDED, true);
    return site;
  }

  /** As on nodes with the released plugin, where every block is healed on a spare node. */
  public static Configuration withoutService() {
    Configuration site = shippedSettings();
    site.setBoolean(DataNodeService.SETTING, false);
    return site;
  }

  /** Restarts a node with one setting changed, and returns it under its new address. */
  public DatanodeInfo restartWith(DatanodeInfo node, String key, String value) throws IOException {
    MiniDFSCluster.DataNodeProperties stopped = cluster.hadoop().stopDataNode(node.getXferAddr());
    try {
      ((Configuration) FieldUtils.readField(stopped, "conf", true)).set(key, value);
    } catch (IllegalAccessException e) {
      throw new LinkageError("Cannot reach a DataNode's settings", e);
    }
    cluster.hadoop().restartDataNode(stopped, false);
    cluster.hadoop().waitActive();
    return cluster.runningNodes().stream()
        .filter(any -> any.getDatanodeUuid().equals(node.getDatanodeUuid()))
        .findAny()
        .orElseThrow();
  }

  /** Until it is closed, the NameNode rebuilds nothing, but still deletes. */
  public Closeable holdRebuilds() {
    BlockManager blocks = cluster.hadoop().getNamesystem().getBlockManager();
    int usual = blocks.getReplicationStreamsHardLimit();
    Whitebox.setInternalState(blocks, "replicationStreamsHardLimit", 0);
    return () -> blocks.setReplicationStreamsHardLimit(usual);
  }

  /** What DataNodes sent and took for a command, which must exit with this status. */
  public long bytesFor(int status, String... arguments) throws IOException {
    long before = cluster.meters().bytesMoved();
    hadoopEc(status, arguments);
    return cluster.meters().bytesMoved() - before;
  }

  /** Runs the command line in this JVM. */
  public HdfsShell.Exit hadoopEc(String... arguments) throws IOException {
    return new HdfsShell(cluster.conf()).hadoopEc(arguments);
  }

  /** Fails unless the command exits with this status, and returns its output. */
  public String hadoopEc(int status, String... arguments) throws IOException {
    return hadoopEc(arguments).require(status);
  }

  /** Likewise, as an ordinary user. */
  public String hadoopEcAs(String user, int status, String... arguments) throws Exception {
    return UserGroupInformation.createUserForTesting(user, new String[] {"staff"})
        .doAs((PrivilegedExceptionAction<String>) () -> hadoopEc(status, arguments));
  }

  /** Starts the command line in a JVM of its own. */
  public Jvm startHadoopEc(String... arguments) throws IOException {
    return new JavaCommand().hadoopEc(cluster.uri(), arguments);
  }

  /** For the classes behind the commands, where a test needs several at once. */
  public HdfsCluster site() throws IOException {
    return site(bytes -> {});
  }

  public HdfsCluster site(LongConsumer onBytes) throws IOException {
    return new HdfsCluster(cluster.fs(), onBytes, directory);
  }

  public List<Path> seals() throws IOException {
    List<Path> seals = new ArrayList<>();
    Walk.allFiles(
        site(),
        "/.hadoop-ec",
        (path, status) -> seals.add(new Path(path)),
        Walk.goingOn(site(), failure -> assertThat(failure.state().isTrouble()).isFalse()));
    return seals;
  }

  public LocalCluster get() {
    return cluster;
  }

  @Override
  public void beforeAll(ExtensionContext context) throws Exception {
    if (isNested(context)) {
      return;
    }
    directory = Files.createTempDirectory(java.nio.file.Path.of("target"), "hdfs").toAbsolutePath();
    cluster = starter.start(directory);
  }

  /** A nested class shares the cluster of the class around it. */
  public static boolean isNested(ExtensionContext context) {
    return !context.getEnclosingTestClasses().isEmpty();
  }

  @Override
  public void afterEach(ExtensionContext context) throws IOException {
    for (FileStatus status : cluster.fs().listStatus(new Path("/"))) {
      cluster.fs().delete(status.getPath(), true);
    }
    long invalid = cluster.meters().counter("EcInvalidReconstructionTasks");
    cluster.restartStopped();
    assertThat(invalid).as("rebuilds that failed validation").isZero();
  }

  @Override
  public void afterAll(ExtensionContext context) {
    if (!isNested(context)) {
      cluster.close();
      FileUtil.fullyDelete(directory.toFile());
    }
  }
}
