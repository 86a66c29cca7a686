package io.hadoopec.testcluster.heal;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Scrubber;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.DeadEnd;
import io.hadoopec.testcluster.rig.InMaintenance;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.SafeModeAction;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A node in maintenance is no damage, whether it runs or not, and hides none. */
class MaintenanceIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(directory -> new LocalCluster(settings(), directory, 8));

  private final LocalCluster cluster = CLUSTER.get();

  private static Configuration settings() {
    Configuration site = ClusterExtension.shippedSettings();
    site.setInt(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);
    return site;
  }

  private long blocksWritten() {
    return cluster.meters().counter("BlocksWritten");
  }

  private static JsonNode json(HdfsShell.Exit exit, int status) throws IOException {
    exit.require(status);
    return new ObjectMapper().readTree(exit.out());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void itIsReportedAsMaintenanceAndNothingIsRewritten(boolean isStopped) throws Exception {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    StoredBlock block = file.blocks(1).get(0);
    try (InMaintenance away = new InMaintenance(cluster, block.node())) {
      if (isStopped) {
        cluster.stop(block.node());
        cluster.declareDead();
      }
      long written = blocksWritten();

      JsonNode status = json(CLUSTER.hadoopEc("status", "--json", "/"), 0);
      assertThat(status.at("/files/0/maintenanceBlocks").asInt()).isOne();
      assertThat(status.at("/summary/degraded").asInt()).isZero();
      JsonNode scrub = json(CLUSTER.hadoopEc("scrub", "--repair", "--json", "/"), 0);
      assertThat(scrub.at("/files/0/state").asText()).isEqualTo("healthy");
      assertThat(scrub.at("/files/0/findings")).hasSize(1);
      assertThat(scrub.at("/files/0/findings/0/kind").asText()).isEqualTo("maintenance");
      assertThat(scrub.at("/files/0/findings/0/node").asText())
          .isEqualTo(block.node().getXferAddr());
      assertThat(blocksWritten()).isEqualTo(written);

      assertThat(CLUSTER.hadoopEc(0, "seal", "/")).contains("1 sealed");
      for (String command : List.of("status", "scrub")) {
        assertThat(CLUSTER.hadoopEcAs("ann", 0, command, "/")).contains("in maintenance: 1 file");
      }
      cluster.restartStopped();
    }
    cluster.awaitReported(file.path());
    file.assertSealWorks();
  }

  @Test
  void otherDamageOfTheSameGroupIsHealed() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    CLUSTER.hadoopEc(0, "seal", "/");
    Map<String, String> written = cluster.digests(file.path());
    StoredBlock block = file.blocks(1).get(0);
    try (InMaintenance away = new InMaintenance(cluster, block.node())) {
      cluster.stop(block.node());
      // In safe mode HDFS rebuilds nothing, so both blocks are unlisted.
      cluster.stop(file.blocks(3));
      cluster.fs().setSafeMode(SafeModeAction.ENTER);
      try {
        cluster.declareDead();
        assertThat(CLUSTER.hadoopEc(1, "status", "/"))
            .contains("1 with blocks missing", "maintenance: 1 block");
        assertThat(CLUSTER.hadoopEc(0, "scrub", "--repair", "/"))
            .contains(
                "healed /a/file",
                "missing-block: group 0, block 3",
                "maintenance: group 0, block 1");
      } finally {
        cluster.fs().setSafeMode(SafeModeAction.LEAVE);
      }
      written.remove(block.name());
      assertThat(cluster.digests(file.path())).isEqualTo(written);
      cluster.restartStopped();
    }
  }

  @Test
  void fileThatIsOpenIsNotDegradedByItEither() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    try (InMaintenance away = new InMaintenance(cluster, file.blocks(1).get(0).node());
        FSDataOutputStream open =
            cluster
                .fs()
                .append(
                    file.path(), EnumSet.of(CreateFlag.APPEND, CreateFlag.NEW_BLOCK), 4096, null)) {
      assertThat(CLUSTER.hadoopEc(0, "status", "/")).contains("in maintenance: 1 file");
    }
  }

  @Test
  void fileWithNoParityLeftToCheckIsNotSealedYet() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    List<StoredBlock> blocks = file.blocks(0, 1);
    try (InMaintenance one = new InMaintenance(cluster, blocks.get(0).node());
        InMaintenance other = new InMaintenance(cluster, blocks.get(1).node())) {
      assertThat(CLUSTER.hadoopEc(0, "seal", "/")).contains("Skipped 1 file: nodes in maintenance");
      assertThat(CLUSTER.hadoopEc(0, "scrub", "--repair", "/")).contains("1 healthy");
    }
  }

  @Test
  void fsckThatFailsOnceIsAskedAgainAtOnce() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    DatanodeInfo node = file.blocks(1).get(0).node();
    String real = "http://127.0.0.1:" + cluster.hadoop().getNameNode().getHttpAddress().getPort();
    AtomicInteger asked = new AtomicInteger();
    HttpServer flaky = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    flaky.createContext(
        "/",
        call -> {
          call.getResponseHeaders().set("Location", real + call.getRequestURI());
          call.sendResponseHeaders(asked.getAndIncrement() == 0 ? 200 : 307, -1);
          call.close();
        });
    flaky.start();
    Configuration conf = new Configuration(cluster.conf());
    conf.set(
        DFSConfigKeys.DFS_NAMENODE_HTTP_ADDRESS_KEY, "127.0.0.1:" + flaky.getAddress().getPort());
    try (DistributedFileSystem fs = (DistributedFileSystem) FileSystem.newInstance(conf);
        InMaintenance away = new InMaintenance(cluster, node)) {
      HdfsCluster site = new HdfsCluster(fs, bytes -> {}, java.nio.file.Path.of(""));
      new Scrubber(false).apply(site, file.load());

      Result second = new Scrubber(false).apply(site, file.load());

      assertThat(asked).hasValueGreaterThan(1);
      assertThat(second.findings().list())
          .extracting(Finding::node)
          .containsExactly(node.getXferAddr());
    } finally {
      flaky.stop(0);
    }
  }

  @Test
  void withoutTheNameNodesWebPortNothingIsRewrittenOnAGuess() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    List<StoredBlock> blocks = file.blocks(1, 3);
    try (DeadEnd nowhere = new DeadEnd();
        InMaintenance away = new InMaintenance(cluster, blocks.get(0).node())) {
      Configuration conf = new Configuration(cluster.conf());
      conf.setBoolean("fs.hdfs.impl.disable.cache", true);
      conf.set(DFSConfigKeys.DFS_NAMENODE_HTTP_ADDRESS_KEY, nowhere.address());
      HdfsShell shell = new HdfsShell(conf);
      assertThat(shell.hadoopEc("scrub", "--repair", "/").require(0))
          .contains("maintenance: group 0, block 1");

      cluster.fs().setSafeMode(SafeModeAction.ENTER);
      try {
        cluster.stop(blocks.get(1).node());
        cluster.declareDead();
        long written = blocksWritten();
        assertThat(shell.hadoopEc("scrub", "--repair", "/").require(1))
            .contains("may be on a node in maintenance", "dfs.namenode.http-address", "not-healed");
        assertThat(blocksWritten()).isEqualTo(written);
      } finally {
        cluster.fs().setSafeMode(SafeModeAction.LEAVE);
      }
    }
  }
}
