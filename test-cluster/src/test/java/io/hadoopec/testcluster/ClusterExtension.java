package io.hadoopec.testcluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.test.MetricsAsserts;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** One cluster for a test class, with rebuilds validated, and empty and whole for each test. */
final class ClusterExtension implements BeforeAllCallback, AfterEachCallback, AfterAllCallback {
  /** Enough for 6+3 and three rebuilds. */
  private static final int DATA_NODES = 12;

  private final Configuration site;
  private java.nio.file.Path directory;
  private LocalCluster cluster;

  ClusterExtension(Configuration site) {
    this.site = site;
  }

  LocalCluster get() {
    return cluster;
  }

  @Override
  public void beforeAll(ExtensionContext context) throws IOException {
    site.setBoolean(DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_VALIDATION_KEY, true);
    directory = Files.createTempDirectory(java.nio.file.Path.of("target"), "hdfs").toAbsolutePath();
    cluster = new LocalCluster(site, directory, DATA_NODES);
  }

  @Override
  public void afterEach(ExtensionContext context) throws IOException {
    for (FileStatus status : cluster.fs().listStatus(new Path("/"))) {
      cluster.fs().delete(status.getPath(), true);
    }
    long invalid = 0;
    for (DataNode node : cluster.hadoop().getDataNodes()) {
      invalid +=
          MetricsAsserts.getLongCounter(
              "EcInvalidReconstructionTasks", MetricsAsserts.getMetrics(node.getMetrics().name()));
    }
    cluster.restartStopped();
    assertThat(invalid).as("rebuilds that failed validation").isZero();
  }

  @Override
  public void afterAll(ExtensionContext context) {
    cluster.close();
    FileUtil.fullyDelete(directory.toFile());
  }
}
