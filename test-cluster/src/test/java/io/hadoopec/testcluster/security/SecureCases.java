package io.hadoopec.testcluster.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import io.hadoopec.internal.checksum.StripedChecksum;
import io.hadoopec.internal.hadoop.BlockTokens;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Result.State;
import io.hadoopec.internal.operation.Scrubber;
import io.hadoopec.internal.operation.Sealer;
import io.hadoopec.internal.rebuild.ReconstructionWorker;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Midway;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import io.hadoopec.testcluster.rig.WebHdfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileChecksum;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Options.ChecksumCombineMode;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.server.datanode.DataNodeFaultInjector;
import org.apache.hadoop.net.NetUtils;
import org.apache.hadoop.test.GenericTestUtils.LogCapturer;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** All that talks to DataNodes, on a cluster with Kerberos, whichever way it guards transfers. */
abstract class SecureCases {
  private final Kerberos kerberos;
  private final ClusterExtension rig;
  private final LocalCluster cluster;
  private final BlockKeys keys;

  SecureCases(Kerberos kerberos, ClusterExtension rig) {
    this.kerberos = kerberos;
    this.rig = rig;
    cluster = rig.get();
    keys = new BlockKeys(cluster.hadoop());
  }

  @Test
  void ordinaryUserReadsPastTheParityAndTheSuperuserHeals() throws Exception {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    Map<String, String> written = cluster.digests(file.path());
    assertThat(rig.hadoopEc(0, "seal", "/a")).contains("1 sealed");
    SmallFiles.rot(file, 0, 1, 3);

    FileSystem anns = kerberos.asAnn(cluster::fs);
    file.assertReadsRight(anns);
    assertThat(kerberos.asAnn(() -> rig.hadoopEc(1, "scrub", "/a"))).contains("bad-sectors");

    assertThat(rig.hadoopEc(0, "scrub", "--repair", "/a")).contains("1 healed");
    SmallFiles.assertHealed(file, written);
  }

  @Test
  void sealingRenewsTokensWhoseTimeIsUp() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");

    Result result = new Sealer(null).apply(rig.site(), keys.loadExpired(cluster.fs(), file.name()));

    assertThat(result.state()).as("%s", result.findings().list()).isEqualTo(State.SEALED);
    file.assertSealWorks();
  }

  @Test
  void repairOutlastsTheKeysThatItBeganWith() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    Map<String, String> written = cluster.digests(file.path());
    SmallFiles.rot(file, 1);
    // The second pass over the blocks, which stages them, comes after the keys were fetched.
    Midway retirement =
        new Midway(
            SmallFiles.BLOCKS + 1,
            () -> {
              keys.retire();
              long start = System.nanoTime();
              LocalCluster.await(
                  "the fetched keys to go stale",
                  () -> System.nanoTime() - start > BlockTokens.SHELF_LIFE.toNanos());
            });

    Result result = new Scrubber(true).apply(rig.site(retirement), file.load());

    assertThat(retirement.hasHappened()).isTrue();
    assertThat(result.state()).as("%s", result.findings().list()).isEqualTo(State.HEALED);
    assertThat(result.findings().list()).extracting(Finding::block).containsOnly(1);
    SmallFiles.assertHealed(file, written);
  }

  @Test
  void repairWithoutSpareNodeBringsBackABlockThatTheNameNodeForgot() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    Map<String, String> written = cluster.digests(file.path());
    file.nodesWithoutItsBlocks().forEach(cluster::stop);
    file.makeNameNodeForget(1);

    assertThat(rig.hadoopEc(0, "scrub", "--repair", "/a")).contains("1 healed");
    assertThat(cluster.digests(file.path())).isEqualTo(written);
  }

  @Test
  void readerOfDamagedFileOutlastsItsTokens() throws Exception {
    TestFile file = SmallFiles.writeTwoGroups(cluster, "/a/file");
    rig.hadoopEc(0, "seal", "/a");
    SmallFiles.rot(file, 0, 1, 3);

    try (FSDataInputStream in = kerberos.asAnn(cluster::fs).open(file.path())) {
      ByteBuffer read = ByteBuffer.allocate(file.bytes().length).put(in.readNBytes(10_000));
      keys.retire();
      assertThat(read.put(in.readAllBytes()).flip()).isEqualTo(ByteBuffer.wrap(file.bytes()));
    }
  }

  @Test
  void checksumOutlastsItsTokensAndStillReadsNoByte() throws Exception {
    TestFile file = SmallFiles.writeTwoGroups(cluster, "/a/file");
    FileChecksum expected;
    try (DistributedFileSystem stock = cluster.newStockClient()) {
      expected = stock.getFileChecksum(file.path());
    }
    DFSClient client = kerberos.asAnn(cluster::fs).getClient();
    assertThat(client.getFileChecksum(file.name(), Long.MAX_VALUE)).isEqualTo(expected);
    StripedChecksum checksum =
        new StripedChecksum(
            client,
            file.name(),
            client.getLocatedBlocks(file.name(), 0),
            ChecksumCombineMode.MD5MD5CRC,
            (node, timeout, token) ->
                DFSUtilClient.connectToDN(
                    node,
                    timeout,
                    cluster.conf(),
                    client.getSaslDataTransferClient(),
                    NetUtils.getDefaultSocketFactory(cluster.conf()),
                    false,
                    client,
                    token),
            () -> fail("The file was opened"));
    keys.retire();

    assertThat(checksum.compute(Long.MAX_VALUE)).isEqualTo(expected);
  }

  @Test
  void webHdfsReadsThroughTheSealAsTheUserOfItsToken() throws Exception {
    TestFile file = SmallFiles.writeTwoGroups(cluster, "/a/file");
    rig.hadoopEc(0, "seal", "/a");
    for (StoredBlock block : file.blocks(0, 1, 3)) {
      // Far enough in for the seal to be opened long after the request was handled.
      Disks.corrupt(block, SmallFiles.BLOCK_SIZE - 1);
    }
    WebHdfs web = new WebHdfs(cluster, file.blocks(2).get(0).node());
    String token =
        "&delegation="
            + kerberos.asAnn(() -> cluster.fs().getDelegationToken("ann")).encodeToUrlString();

    assertThat(web.get(file.name(), "OPEN" + token).body()).isEqualTo(file.bytes());
    assertThat(web.get(file.name(), "GETFILECHECKSUM" + token).text()).contains("MD5-of-2048MD5");
    for (String operation : List.of("OPEN", "GETFILECHECKSUM")) {
      assertThat(web.get(file.name(), operation + "&user.name=hdfs").status()).isNotEqualTo(200);
    }

    cluster.fs().setPermission(rig.seals().get(0).getParent(), new FsPermission("700"));
    assertThat(web.get(file.name(), "OPEN" + token).isBrokenOff()).isTrue();
    cluster.fs().setPermission(file.path(), new FsPermission("600"));
    assertThat(web.get(file.name(), "OPEN" + token).text()).contains("Permission denied: user=ann");
  }

  @Test
  void pluginRebuildsRowsAlthoughItsKeysAreRetiredMidway() throws IOException {
    TestFile file =
        TestFile.write(cluster, SmallFiles.ROWS, new Path("/a/file"), 9 * SmallFiles.CELL + 777);
    long rebuilds = cluster.meters().counter("HadoopEcRebuilds", "Rebuilds");
    LogCapturer log = LogCapturer.captureLogs(LoggerFactory.getLogger(ReconstructionWorker.class));
    Midway retirement = new Midway(1, keys::retire);
    DataNodeFaultInjector.set(
        new DataNodeFaultInjector() {
          /** A DataNode calls this for each range that it is asked for. */
          @Override
          public void throwTooManyOpenFiles() {
            retirement.accept(0);
          }
        });
    try {
      file.bytesSentToRebuild(0);
    } finally {
      DataNodeFaultInjector.set(new DataNodeFaultInjector());
      log.stopCapturing();
    }

    assertThat(retirement.hasHappened()).isTrue();
    assertThat(cluster.meters().counter("HadoopEcRebuilds", "Rebuilds")).isGreaterThan(rebuilds);
    assertThat(log.getOutput()).doesNotContain("Failed to rebuild");
  }

  @Test
  void ordinaryUserKeepsAnArchive() throws Exception {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    cluster.fs().mkdirs(new Path("/ann"));
    cluster.fs().setOwner(new Path("/ann"), "ann", null);
    String vault = cluster.uri() + "/ann/vault";
    String member = "ae://hdfs-" + cluster.uri().getAuthority() + "/ann/vault/file";
    kerberos.asAnn(
        () -> {
          rig.hadoopEc(0, "archive", "create", vault, "--alpha", "1");
          return rig.hadoopEc(0, "archive", "put", vault, file.name());
        });
    SmallFiles.rotArchive(cluster, vault);

    kerberos.asAnn(
        () -> {
          assertThat(SmallFiles.read(member, cluster.conf())).isEqualTo(file.bytes());
          rig.hadoopEc(1, "archive", "verify", vault);
          rig.hadoopEc(0, "archive", "repair", vault);
          return rig.hadoopEc(0, "archive", "verify", vault);
        });
  }
}
