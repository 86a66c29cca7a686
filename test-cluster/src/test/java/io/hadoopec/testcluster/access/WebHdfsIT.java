package io.hadoopec.testcluster.access;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import io.hadoopec.testcluster.rig.WebHdfs;
import io.hadoopec.testcluster.rig.WebHdfs.Response;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.fs.FileChecksum;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.apache.hadoop.test.GenericTestUtils;
import org.apache.hadoop.test.GenericTestUtils.LogCapturer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** A DataNode with the plugin beside one without, both behind Hadoop's filter handlers. */
@Tag("long")
class WebHdfsIT {
  private static final String FILTERS = "org.apache.hadoop.hdfs.server.datanode.web.";
  private static final String PASSWORD = "of-a-test";
  private static final String USER = System.getProperty("user.name");
  private static final int CELL = SmallFiles.CELL;

  private static Certificate certificate;
  private static WebHdfs stock;
  private static WebHdfs ours;

  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(directory -> new LocalCluster(settings(directory), directory, 11));

  private final LocalCluster cluster = CLUSTER.get();
  private Closeable heldRebuilds;

  private static Configuration settings(java.nio.file.Path directory) throws Exception {
    Configuration site = ClusterExtension.withBlockTokens();
    site.set(
        DFSConfigKeys.DFS_DATANODE_HTTPSERVER_FILTER_HANDLERS,
        FILTERS
            + "RestCsrfPreventionFilterHandler,"
            + FILTERS
            + "HostRestrictingAuthorizationFilterHandler");
    site.setBoolean("dfs.webhdfs.rest-csrf.enabled", true);
    site.set("dfs.webhdfs.rest-csrf.methods-to-ignore", "HEAD");
    site.set("dfs.web.authentication.host.allow.rules", "*,127.0.0.0/8,/a/");
    site.set("hadoop.proxyuser.gateway.hosts", "*");
    site.set("hadoop.proxyuser.gateway.users", "ann");
    site.set(
        CommonConfigurationKeysPublic.HADOOP_SECURITY_KEY_PROVIDER_PATH,
        "jceks://file" + directory + "-zones.jks");
    String store = directory + "-tls.p12";
    makeKey(store);
    System.setProperty("test.tls.store", store);
    System.setProperty("test.tls.password", PASSWORD);
    site.set("hadoop.ssl.server.conf", "webhdfs-tls.xml");
    site.set(DFSConfigKeys.DFS_DATANODE_HTTPS_ADDRESS_KEY, "127.0.0.1:0");
    return site;
  }

  private static void makeKey(String store) throws Exception {
    String keytool = System.getProperty("java.home") + "/bin/keytool";
    List<String> command = new ArrayList<>(List.of(keytool, "-genkeypair", "-keyalg", "RSA"));
    command.addAll(List.of("-alias", "node", "-dname", "CN=localhost"));
    command.addAll(List.of("-keystore", store, "-storepass", PASSWORD));
    assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
    certificate =
        KeyStore.getInstance(new File(store), PASSWORD.toCharArray()).getCertificate("node");
  }

  @BeforeAll
  static void restartTwoNodes() throws IOException {
    List<DatanodeInfo> nodes = CLUSTER.get().runningNodes();
    stock = restart(nodes.get(0), DFSConfigKeys.DFS_DATANODE_PLUGINS_KEY, "");
    ours = restart(nodes.get(1), DFSConfigKeys.DFS_HTTP_POLICY_KEY, "HTTP_AND_HTTPS");
  }

  private static WebHdfs restart(DatanodeInfo node, String key, String value) throws IOException {
    return new WebHdfs(CLUSTER.get(), CLUSTER.restartWith(node, key, value));
  }

  @BeforeEach
  void holdRebuilds() {
    heldRebuilds = CLUSTER.holdRebuilds();
  }

  @AfterEach
  void allowRebuilds() throws IOException {
    heldRebuilds.close();
  }

  /** The two nodes that the tests ask stay up, and lose their block alone. */
  private void lose(TestFile file, int... indexes) throws IOException {
    for (StoredBlock block : file.blocks(indexes)) {
      if (block.node().equals(stock.node()) || block.node().equals(ours.node())) {
        cluster.delete(file.path(), List.of(block));
      } else {
        cluster.stop(block.node());
      }
    }
  }

  private static void assertServes(WebHdfs web, TestFile file) throws IOException {
    int length = file.bytes().length;
    assertThat(web.get(file.name(), "OPEN").body()).isEqualTo(file.bytes());
    for (int offset : new int[] {0, 4999, CELL - 1, length - 1, length}) {
      for (int wanted : new int[] {0, 1, CELL + 2, length + 1}) {
        Response range = web.get(file.name(), "OPEN&offset=" + offset + "&length=" + wanted);
        assertThat(range.status()).isEqualTo(200);
        assertThat(range.isBrokenOff()).isFalse();
        assertThat(range.body())
            .isEqualTo(Arrays.copyOfRange(file.bytes(), offset, Math.min(length, offset + wanted)));
      }
    }
  }

  static Stream<Named<ErasureCodingPolicy>> rows() {
    return Policies.rows()
        .map(policy -> Named.of(policy.getName(), Policies.withCell(policy.getPayload(), CELL)));
  }

  @ParameterizedTest
  @MethodSource("rows")
  void rowsAreServedWithTwoNodesDownAndHadoopsOwnSendsNoWrongByte(ErasureCodingPolicy policy)
      throws IOException {
    TestFile file = TestFile.write(cluster, policy, new Path("/a/file"), 13 * CELL + 777);
    String checksum = stock.get(file.name(), "GETFILECHECKSUM").text();
    assertThat(checksum).contains("MD5-of-");

    for (int block : new int[] {3, 0}) {
      lose(file, block);
      assertServes(ours, file);
      assertThat(ours.get(file.name(), "GETFILECHECKSUM").text()).isEqualTo(checksum);

      byte[] body = stock.get(file.name(), "OPEN").body();
      assertThat(body).isEqualTo(Arrays.copyOf(file.bytes(), body.length));
      Response sum = stock.get(file.name(), "GETFILECHECKSUM");
      assertThat(sum.text()).contains(sum.status() == 200 ? checksum : "RemoteException");
    }
    assertThat(stock.get(file.name(), "OPEN").isBrokenOff()).isTrue();
  }

  @Test
  void sealServesAnEncryptedFileAndNoBlockIsReported() throws Exception {
    DFSTestUtil.createKey("zone-key", cluster.hadoop(), cluster.conf());
    cluster.fs().getClient().setKeyProvider(cluster.hadoop().getNamesystem().getProvider());
    cluster.fs().mkdirs(new Path("/a"));
    cluster.fs().getClient().createEncryptionZone("/a", "zone-key");
    TestFile file = SmallFiles.writeTwoGroups(cluster, "/a/file");
    CLUSTER.hadoopEc(0, "seal", "/a");
    String checksum = stock.get(file.name(), "GETFILECHECKSUM").text();
    SmallFiles.rot(file, 0);
    lose(file, 1, 2);

    assertServes(ours, file);
    assertThat(ours.get(file.name(), "GETFILECHECKSUM").text()).isEqualTo(checksum);
    assertThat(cluster.hadoop().getNamesystem().getCorruptReplicaBlocks()).isZero();
  }

  @Test
  void hadoopsWebClientFollowsTheNameNodeToOurReaderAndSoDoesTls() throws Exception {
    TestFile file = TestFile.write(cluster, SmallFiles.ROWS, new Path("/a/file"), 7 * CELL + 9);
    FileChecksum expected;
    try (DistributedFileSystem hadoops = cluster.newStockClient()) {
      expected = hadoops.getFileChecksum(file.path());
    }
    // The NameNode must not name the node without the plugin, nor one that is down.
    List<StoredBlock> lost =
        file.blocks(0, 1, 2, 3, 4).stream()
            .sorted(Comparator.comparing(block -> !block.node().equals(stock.node())))
            .limit(2)
            .toList();
    cluster.delete(file.path(), lost);
    LocalCluster.await("the reports", () -> file.load().groups().get(0).replicas().size() == 3);

    URI web = URI.create("webhdfs://" + cluster.conf().get("dfs.namenode.http-address"));
    try (FileSystem fs = FileSystem.newInstance(web, cluster.conf());
        InputStream in = fs.open(file.path())) {
      assertThat(in.readAllBytes()).isEqualTo(file.bytes());
      assertThat(fs.getFileChecksum(file.path())).isEqualTo(expected);
    }
    String server = "https://localhost:" + ours.node().getInfoSecurePort();
    HttpsURLConnection request =
        (HttpsURLConnection) ours.url(server, file.name(), "OPEN").openConnection();
    request.setSSLSocketFactory(trustingTheNode().getSocketFactory());
    assertThat(WebHdfs.answer(request).body()).isEqualTo(file.bytes());
  }

  private static SSLContext trustingTheNode() throws Exception {
    KeyStore trusted = KeyStore.getInstance("jks");
    trusted.load(null, null);
    trusted.setCertificateEntry("node", certificate);
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(trusted);
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(null, trust.getTrustManagers(), null);
    return tls;
  }

  @Test
  void unreadableFileGetsAnErrorOrElseABodyThatBreaksOff() throws IOException {
    TestFile file = SmallFiles.writeTwoGroups(cluster, "/a/file");
    for (StoredBlock block : file.blocks(0, 1, 3)) {
      Disks.corrupt(block, SmallFiles.BLOCK_SIZE - 1);
    }
    Response midway = ours.get(file.name(), "OPEN");
    assertThat(midway.isBrokenOff()).isTrue();
    assertThat(midway.body()).isEqualTo(Arrays.copyOf(file.bytes(), midway.body().length));

    Response atOnce =
        ours.get(file.name(), "OPEN&offset=" + (3 * SmallFiles.BLOCK_SIZE - 2 * CELL - 1));
    assertThat(atOnce.status()).isEqualTo(403);
    assertThat(atOnce.text()).contains("RemoteException", "/a/file");
  }

  @Test
  void answersAndErrorsAreThoseOfHadoop() throws IOException {
    SmallFiles.write(cluster, "/a/striped/file");
    for (String name : List.of("/a/plain", "/a/ann's", "/a/ä +%20", "/elsewhere")) {
      DFSTestUtil.writeFile(cluster.fs(), new Path(name), "the bytes of " + name);
    }
    DFSTestUtil.writeFile(cluster.fs(), new Path("/a/empty"), "");
    cluster.fs().setOwner(new Path("/a/ann's"), "ann", null);
    cluster.fs().setPermission(new Path("/a/ann's"), new FsPermission("600"));
    String cases =
        """
        200 /a/striped/file OPEN
        200 /a/striped/file open&offset=70000&length=5&buffersize=1
        200 /a/striped/file GETFILECHECKSUM
        200 /a/plain OPEN&offset=3
        200 /a/plain GETFILECHECKSUM
        200 /a/empty OPEN
        200 /a/empty GETFILECHECKSUM
        200 /a/%C3%A4%20+%2520 OPEN
        200 /a/ann's OPEN&user.name=ann
        200 /a/ann's OPEN&user.name=gateway&doas=ann
        403 /a/ann's OPEN&user.name=gateway
        403 /a/ann's OPEN&user.name=bob&doas=ann
        403 /a/ann's GETFILECHECKSUM
        403 /elsewhere OPEN
        403 /a/plain OPEN&offset=1000
        403 /a/striped/file OPEN&offset=1000000
        404 /a/none OPEN
        404 /a/none GETFILECHECKSUM
        404 /a/striped OPEN
        400 /a/plain OPEN&offset=-1
        400 /a/plain OPEN&length=x
        400 /a/plain OPEN&buffersize=0
        400 /a/plain CREATE
        400 /a/plain LISTSTATUS
        """;
    assertThat(cases.lines()).hasSize(24);
    for (String line : cases.lines().toList()) {
      String[] words = line.split(" ", -1);
      Response expected = stock.get(words[1], words[2]);
      Response got = ours.get(words[1], words[2]);
      assertThat(got.status()).as(line).isEqualTo(expected.status());
      assertThat(got.status()).as(line).isEqualTo(Integer.parseInt(words[0]));
      assertThat(got.headers().keySet()).as(line).isEqualTo(expected.headers().keySet());
      if (got.status() == 200) {
        assertThat(got.headers()).as(line).isEqualTo(expected.headers());
        assertThat(got.body()).as(line).isEqualTo(expected.body());
      } else {
        assertThat(withoutTrace(got)).as(line).isEqualTo(withoutTrace(expected));
      }
    }
  }

  private static String withoutTrace(Response error) {
    return error.text().replaceAll("\\\\n\\\\tat [^\"]*", "");
  }

  @Test
  void browserNeedsTheCsrfHeaderRequestsAreLoggedAndPagesStillCome() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    Logger requests = LoggerFactory.getLogger("datanode.webhdfs");
    GenericTestUtils.setLogLevel(requests, Level.INFO);
    LogCapturer log = LogCapturer.captureLogs(requests);
    try {
      for (boolean hasHeader : new boolean[] {false, true}) {
        HttpURLConnection request = ours.request(file.name(), "OPEN&length=7");
        request.setRequestProperty("User-Agent", "Mozilla/5.0");
        if (hasHeader) {
          request.setRequestProperty("X-XSRF-HEADER", "");
        }
        assertThat(WebHdfs.answer(request).status()).isEqualTo(hasHeader ? 200 : 400);
      }
      LocalCluster.await("the log", () -> log.getOutput().contains("length=7"));
    } finally {
      log.stopCapturing();
    }
    assertThat(log.getOutput())
        .containsPattern("127.0.0.1 GET /webhdfs/v1/a/file\\S*op=OPEN&length=7 200")
        .containsOnlyOnce("length=7");

    URI page = URI.create("http://" + ours.node().getInfoAddr() + "/jmx?qry=Hadoop:name=none");
    assertThat(WebHdfs.answer((HttpURLConnection) page.toURL().openConnection()).text())
        .contains("beans");
  }

  @Test
  void createIsRefusedWhereOurClientRefusesItAndTheOldFileStays() throws IOException {
    ErasureCodingPolicy odd = new ErasureCodingPolicy(new ECSchema("rs", 3, 2), 96 << 10);
    TestFile file = TestFile.write(cluster, odd, new Path("/a/file"), 1000, 3 << 20);
    String overwrite = "&overwrite=true&user.name=" + USER;

    Response refusal = ours.create(file.name(), overwrite, new byte[0]);
    assertThat(refusal.status()).isEqualTo(403);
    assertThat(refusal.text()).contains("does not divide the block size");
    file.assertReadsRight();

    byte[] bytes = {1, 2, 3};
    for (String way : List.of("&blocksize=3145728", "&createflag=create,should_replicate")) {
      bytes[0]++;
      assertThat(ours.create(file.name(), overwrite + way, bytes).status()).isEqualTo(201);
      assertThat(DFSTestUtil.readFileAsBytes(cluster.fs(), file.path())).isEqualTo(bytes);
    }
  }
}
