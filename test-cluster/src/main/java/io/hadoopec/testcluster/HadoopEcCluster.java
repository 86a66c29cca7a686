package io.hadoopec.testcluster;

import static java.util.Objects.requireNonNull;
import static org.apache.hadoop.hdfs.DFSConfigKeys.DFS_NAMENODE_EDITS_ASYNC_LOGGING;

import io.hadoopec.cli.HadoopEc;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.util.ToolRunner;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A JUnit 5 extension with a real HDFS in the test's JVM, on loopback, and with hadoop-ec's shipped
 * settings. Put it in a static field with {@code @RegisterExtension}. One cluster serves the class,
 * and stopped DataNodes come back after each test.
 *
 * <p>Blocks are counted within a file's first block group: k of data from 0, and then parity.
 */
public final class HadoopEcCluster
    implements BeforeAllCallback, AfterEachCallback, AfterAllCallback {
  private final int dataNodes;
  private java.nio.file.@Nullable Path directory;
  private @Nullable LocalCluster cluster;

  /**
   * Creates the extension.
   *
   * @param dataNodes k + m, and one more for each block that is to be rebuilt
   */
  public HadoopEcCluster(int dataNodes) {
    this.dataNodes = dataNodes;
  }

  /** Returns the settings for a client of the cluster. */
  public Configuration conf() {
    return running().conf();
  }

  /** Returns a client, which the extension closes. */
  public DistributedFileSystem fs() throws IOException {
    return running().fs();
  }

  /** Creates a directory with this policy, which it adds and enables first. */
  public void mkdirs(Path path, ErasureCodingPolicy policy) throws IOException {
    LocalCluster.enable(fs(), policy);
    fs().mkdirs(path);
    fs().setErasureCodingPolicy(path, policy.getName());
  }

  /** Stops the DataNode that holds this block of a closed file. The NameNode does not notice. */
  public void stopNodeOf(Path file, int block) throws IOException {
    running().stop(List.of(stored(file, block)));
  }

  /** Flips a byte of a block on disk, and leaves its checksum as it is. */
  public void corrupt(Path file, int block, long offset) throws IOException {
    Disks.corrupt(stored(file, block), offset);
  }

  /** Declares the stopped DataNodes dead, and waits until HDFS has rebuilt their blocks. */
  public void awaitRebuilt(Path file) throws IOException {
    running().awaitRebuilt(file);
  }

  /** Runs the {@code hadoop-ec} command line, and returns its exit status. */
  public int hadoopEc(String... arguments) throws Exception {
    return ToolRunner.run(conf(), new HadoopEc(), arguments);
  }

  /** A file can close before the NameNode has heard of all its blocks. */
  private StoredBlock stored(Path file, int index) throws IOException {
    ErasureCodingPolicy policy = fs().getErasureCodingPolicy(file);
    if (policy == null) {
      throw new IOException(file + " is not erasure-coded");
    }
    running().awaitListed(file);
    return running().blocks(file).stream()
        .filter(block -> block.group() == 0 && block.index() == index)
        .findFirst()
        .orElseThrow(() -> new IOException("No running node has block " + index + " of " + file));
  }

  private LocalCluster running() {
    return requireNonNull(cluster, "Register HadoopEcCluster in a static field");
  }

  @Override
  public void beforeAll(ExtensionContext context) throws IOException {
    Configuration site = new HdfsConfiguration();
    site.addResource(HadoopEcCluster.class.getResource("core-site.xml"));
    site.addResource(HadoopEcCluster.class.getResource("hdfs-site.xml"));
    // At DEBUG, which is log4j's default, the asynchronous log can print an edit that it has
    // already cleared. Adding a policy then fails with a NullPointerException.
    site.setBoolean(DFS_NAMENODE_EDITS_ASYNC_LOGGING, false);
    directory = Files.createTempDirectory("hadoop-ec-cluster");
    cluster = new LocalCluster(site, directory, dataNodes);
  }

  @Override
  public void afterEach(ExtensionContext context) throws IOException {
    running().restartStopped();
  }

  @Override
  public void afterAll(ExtensionContext context) {
    if (cluster != null) {
      cluster.close();
    }
    if (directory != null) {
      FileUtil.fullyDelete(directory.toFile());
    }
  }
}
