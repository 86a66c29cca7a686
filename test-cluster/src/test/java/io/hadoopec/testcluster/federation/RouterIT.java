package io.hadoopec.testcluster.federation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Sealer;
import io.hadoopec.internal.operation.Walk;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.DeadEnd;
import io.hadoopec.testcluster.rig.InMaintenance;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.security.PrivilegedExceptionAction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Through a Router, on which {@code /data} is {@code /real} of a nameservice that is not its
 * default.
 */
class RouterIT {
  @RegisterExtension
  @Order(1)
  static final ClusterExtension NS0 = cluster(SmallFiles.BLOCKS);

  @RegisterExtension
  @Order(2)
  static final ClusterExtension NS1 = cluster(SmallFiles.DATA_NODES);

  @RegisterExtension
  @Order(3)
  static final RouterExtension ROUTER = new RouterExtension(NS0, NS1);

  private final LocalCluster usual = NS0.get();
  private final LocalCluster other = NS1.get();
  private final Configuration conf = ClusterExtension.shippedSettings();

  /** With block tokens, whose keys differ from one nameservice to the next. */
  private static ClusterExtension cluster(int nodes) {
    Configuration site = ClusterExtension.withBlockTokens();
    site.setInt(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);
    return new ClusterExtension(directory -> new LocalCluster(site, directory, nodes));
  }

  @BeforeAll
  static void mount() throws IOException {
    ROUTER.mount("/data", Map.of("ns1", "/real"));
  }

  @BeforeEach
  void useTheRouter() throws IOException {
    FileSystem.setDefaultUri(conf, ROUTER.uri());
    conf.setBoolean("fs.hdfs.impl.disable.cache", true);
    conf.setBoolean("fs.ae.impl.disable.cache", true);
    other.fs().mkdirs(new Path("/real"));
  }

  private String run(int status, String arguments) throws IOException {
    return new HdfsShell(new Configuration(conf)).hadoopEc(arguments.split(" ")).require(status);
  }

  private void assertReadsThroughRouter(TestFile file, String path) throws IOException {
    try (FileSystem fs = FileSystem.get(conf)) {
      file.at(new Path(path)).assertReadsRight(fs);
    }
  }

  /** Makes files until the next id of both nameservices is the same, and returns it. */
  private long alignFileIds() throws IOException {
    for (int i = 0; lastId(usual) != lastId(other); i++) {
      (lastId(usual) < lastId(other) ? usual : other).fs().mkdirs(new Path("/filler" + i));
    }
    return lastId(usual) + 1;
  }

  private static long lastId(LocalCluster cluster) {
    return cluster.hadoop().getNamesystem().getFSDirectory().getLastInodeId();
  }

  @Test
  void refusedCreateDeletesNothingInAnotherNameservice() throws IOException {
    ErasureCodingPolicy odd = Policies.withCell(Policies.RS_3_2, 3 << 10);
    LocalCluster.enable(other.fs(), odd);
    other.fs().setErasureCodingPolicy(new Path("/real"), odd.getName());
    long id = alignFileIds();
    DFSTestUtil.writeFile(usual.fs(), new Path("/bystander"), "its only copy");
    assertThat(usual.fs().getClient().getFileInfo("/bystander").getFileId()).isEqualTo(id);

    try (FileSystem fs = FileSystem.get(conf)) {
      assertThatThrownBy(() -> fs.create(new Path("/data/new")))
          .hasMessageContaining("does not divide the block size");
    }

    assertThat(DFSTestUtil.readFile(usual.fs(), new Path("/bystander"))).isEqualTo("its only copy");
    assertThat(other.fs().listStatus(new Path("/real"))).isEmpty();
  }

  /** The two files have one id. Without settings, the DataNodes say where the NameNodes are. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void filesOfEachNameserviceAreSealedReadScrubbedAndHealed(boolean isConfigured)
      throws IOException {
    if (isConfigured) {
      ROUTER.withNameservices(conf);
    }
    usual.fs().mkdirs(new Path("/near"));
    alignFileIds();
    TestFile near = SmallFiles.write(usual, "/near/file");
    TestFile far = SmallFiles.write(other, "/real/file");
    other.fs().create(new Path("/real/empty")).close();
    Map<String, String> written = other.digests(far.path());

    assertThat(run(0, "seal /"))
        .contains("sealed /data/file", "Files: 2 sealed, 1 already-sealed.");
    assertThat(List.of(NS0.seals(), NS1.seals())).allMatch(seals -> seals.size() == 1);
    assertThat(run(0, "status /")).contains("3 files", "0 B not sealed");
    near.assertSealWorks();

    SmallFiles.rot(far, 0, 3, 4);
    assertReadsThroughRouter(far, "/data/file");
    assertThat(run(1, "scrub /")).contains("damaged /data/file", "2 healthy, 1 damaged");
    assertThat(run(0, "scrub --repair /data")).contains("healed /data/file");
    SmallFiles.assertHealed(far, written);
  }

  @Test
  void snapshotIsScrubbedAndReadWithTheLiveFilesSeal() throws IOException {
    TestFile file = SmallFiles.write(other, "/real/file");
    Path directory = new Path("/real");
    other.fs().allowSnapshot(directory);
    other.fs().createSnapshot(directory, "s");
    try {
      run(0, "seal /data");
      SmallFiles.rot(file, 0, 3, 4);
      assertReadsThroughRouter(file, "/data/.snapshot/s/file");
      assertThat(run(1, "scrub /data/.snapshot/s")).contains("bad-sectors").doesNotContain("lost");
    } finally {
      other.fs().deleteSnapshot(directory, "s");
    }
  }

  @Test
  void jobSealsEachFileInItsOwnNameservice(@TempDir java.nio.file.Path local) throws IOException {
    TestFile file = SmallFiles.write(other, "/real/file");
    conf.set("hadoop.tmp.dir", local.toString());
    conf.set("mapreduce.jobtracker.staging.root.dir", local.toString());
    conf.setInt("mapreduce.client.completion.pollinterval", 50);
    conf.setInt("mapreduce.client.progressmonitor.pollinterval", 50);

    assertThat(run(0, "seal --mapreduce /data")).contains("sealed /data/file");
    file.assertSealWorks();
  }

  /** The client has a wrong address for ns1, and cannot ask the DataNodes' web servers. */
  @Test
  void whereOnlyTheRouterAnswersCommandsNameTheNameserviceAndReadersUseAMount() throws IOException {
    TestFile file = SmallFiles.write(other, "/real/file");
    NS1.hadoopEc(0, "seal", "/");
    SmallFiles.rot(file, 0, 3, 4);
    try (DeadEnd nowhere = new DeadEnd()) {
      ROUTER.withNameservices(conf).set("dfs.namenode.rpc-address.ns1", nowhere.address());
      // Nothing listens for TLS, so the DataNodes give the port 0.
      conf.set("dfs.http.policy", "HTTPS_ONLY");
      for (String command : List.of("status", "scrub", "seal", "scrub --repair")) {
        assertThat(run(3, command + " /data")).contains("is a Router", "Use the nameservice ns1 (");
      }
      assertThatThrownBy(() -> assertReadsThroughRouter(file, "/data/file"))
          .hasMessageContaining("Use the nameservice ns1 (");

      ROUTER.mount("/.hadoop-ec", Map.of("ns0", "/.hadoop-ec", "ns1", "/.hadoop-ec"));
      try {
        assertReadsThroughRouter(file, "/data/file");
      } finally {
        ROUTER.unmount("/.hadoop-ec");
      }
    }
  }

  @Test
  void surveyWorksAndWhatGoesByIdsNamesTheNameservices() throws IOException {
    SmallFiles.write(other, "/real/file");
    assertThat(run(0, "survey --policy replication /data")).contains("In all: 1 file, ");
    for (String command :
        List.of("convert --policy replication /data", "unseal /data", "doctor --uninstall")) {
      assertThat(run(3, command)).contains("is a Router", ":" + other.uri().getPort());
    }
  }

  @Test
  void guardNamesTheNameservicesAndDoctorChecksEach() throws IOException {
    String[] ports = {":" + usual.uri().getPort(), ":" + other.uri().getPort()};
    assertThat(run(3, "guard /data")).contains("is a Router").contains(ports);
    ROUTER.withNameservices(conf);
    assertThat(run(3, "guard /data")).contains("ns0 (hdfs://", "ns1 (hdfs://");
    for (String configured : List.of("ns0,ns1", "ns0")) {
      conf.set(DFSConfigKeys.DFS_NAMESERVICES, configured);
      assertThat(run(1, "doctor"))
          .containsOnlyOnce(ports[0] + " has every codec")
          .containsOnlyOnce(ports[1] + " has every codec");
    }
  }

  @Test
  void ordinaryUserGetsDoctorsReportAndPassesOverTheSealsOfAMountedRoot() throws Exception {
    SmallFiles.write(other, "/real/file");
    NS1.hadoopEc(0, "seal", "/");
    ROUTER.mount("/whole", Map.of("ns1", "/"));
    try {
      UserGroupInformation ann = UserGroupInformation.createRemoteUser("ann");
      assertThat(ann.doAs((PrivilegedExceptionAction<String>) () -> run(0, "status /whole")))
          .contains("/whole/real/file");
      assertThat(ann.doAs((PrivilegedExceptionAction<String>) () -> run(1, "doctor")))
          .contains("is a Router, which hides", "has every codec");
    } finally {
      ROUTER.unmount("/whole");
    }
  }

  /** The settings name the web port of the usual nameservice, where that id is another file. */
  @Test
  void fsckOfAnotherNameserviceIsNotBelieved() throws IOException {
    usual.fs().mkdirs(new Path("/near"));
    alignFileIds();
    SmallFiles.write(usual, "/near/file");
    TestFile far = SmallFiles.write(other, "/real/file");
    String key = DFSConfigKeys.DFS_NAMENODE_HTTP_ADDRESS_KEY;
    conf.set(key, usual.conf().get(key));
    try (InMaintenance away = new InMaintenance(other, far.blocks(1).get(0).node())) {
      assertThat(run(0, "scrub --repair /data")).contains("maintenance: group 0", "1 healthy");
    }
  }

  @Test
  void nameNodeThatFallsSilentMidwayIsLookedForAgain() throws IOException {
    SmallFiles.write(other, "/real/first");
    SmallFiles.write(other, "/real/second");
    List<Result> results = new ArrayList<>();
    try (Relay relay = new Relay(other.uri().getPort())) {
      ROUTER.withNameservices(conf).set("dfs.namenode.rpc-address.ns1", relay.address());
      try (FileSystem fs = FileSystem.get(conf)) {
        HdfsCluster site = HdfsCluster.forListing((DistributedFileSystem) fs);
        Walk.stripedFiles(
            site,
            "/data",
            (path, status) -> {
              HdfsCluster.Located located = site.locate(path, status.getFileId());
              relay.cut();
              results.add(new Sealer(null).apply(located.cluster(), located.file()));
            },
            Walk.goingOn(site, results::add));
      }
    }
    assertThat(results)
        .extracting(Result::state)
        .containsExactly(Result.State.FAILED, Result.State.SEALED);
  }

  @Test
  @Tag("long")
  void archiveWorksWithinAMount() throws IOException {
    TestFile file = SmallFiles.write(usual, "/near/file");
    run(0, "archive create /data/vault --alpha 1");
    run(0, "archive put /data/vault /near/file");
    run(0, "archive upgrade /data/vault --alpha 2");
    SmallFiles.rotArchive(other, "/real/vault");

    assertThat(SmallFiles.read("ae:///data/vault/file", conf)).isEqualTo(file.bytes());
    assertThat(run(1, "archive verify /data/vault")).contains("rotten");
    run(0, "archive repair /data/vault");
    run(0, "archive get /data/vault file /data/got");
    assertThat(SmallFiles.read("/data/got", conf)).isEqualTo(file.bytes());
    assertThat(run(0, "archive ls /data/vault")).contains("1 member");
  }
}
