package io.hadoopec.testcluster.commands;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.util.ECPolicyLoader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Paths and policy files as people type them, on a cluster. */
class TypedInputIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(
          directory ->
              new LocalCluster(ClusterExtension.shippedSettings(), directory, SmallFiles.BLOCKS));

  private static final String POLICY_FILE =
      """
      <configuration><layoutversion>1</layoutversion>
      <schemas><schema id="a"><codec>sd</codec><k>3</k><m>2</m></schema></schemas>
      <policies><policy><schema>a</schema><cellsize>8192</cellsize></policy></policies>
      </configuration>
      """;

  private final LocalCluster cluster = CLUSTER.get();

  @TempDir java.nio.file.Path local;

  private String status(String... paths) throws IOException {
    return CLUSTER.hadoopEc(
        0, Stream.concat(Stream.of("status"), Stream.of(paths)).toArray(String[]::new));
  }

  @Test
  void pathsTakeGlobsAndOneThatExistsMeansItself() throws IOException {
    for (String path : List.of("/logs/a1/f", "/logs/a2/f", "/logs/b/f", "/logs/a[12]/f")) {
      SmallFiles.write(cluster, path);
    }
    assertThat(status("/logs/a?")).contains("/logs/a1/f", "/logs/a2/f", "2 files:");
    assertThat(status("/logs/{a1,b}/*")).contains("/logs/a1/f", "/logs/b/f", "2 files:");
    assertThat(status("/logs/a[12]")).contains("/logs/a[12]/f", "1 file:");
    assertThat(CLUSTER.hadoopEc(0, "seal", "/l*/a[0-9]")).contains("2 sealed");
    assertThat(CLUSTER.hadoopEc(3, "scrub", "/logs/c*"))
        .contains("/logs/c* does not exist, and matches nothing");
    assertThat(CLUSTER.hadoopEc(3, "scrub", "/logs/a[")).contains("Illegal file pattern");

    CLUSTER.hadoopEc(0, "archive", "create", "/vault", "--alpha", "1");
    assertThat(CLUSTER.hadoopEc(0, "archive", "put", "/v*t", "/logs/a?", "/logs/a1"))
        .contains("Added 4 members");
    assertThat(CLUSTER.hadoopEc(3, "archive", "ls", "/logs/a?")).contains("Name one archive");
  }

  @Test
  void bareUriMeansTheRootAndOverlappingPathsCountAFileOnce() throws IOException {
    SmallFiles.write(cluster, "/a/b/file");
    SmallFiles.write(cluster, "/a/bb/file");
    assertThat(status(cluster.uri().toString())).contains("2 files:");
    assertThat(
            status(
                "/a/b/file",
                "/a",
                "/a/*",
                "/a/",
                "hdfs://127.0.0.1:" + cluster.uri().getPort() + "/a/b"))
        .contains("2 files:");
    assertThat(status("/a/b", "/a/bb")).contains("2 files:");
    cluster.fs().allowSnapshot(new Path("/a"));
    cluster.fs().createSnapshot(new Path("/a"), "s");
    try {
      assertThat(status("/a", "/a/.snapshot/s", "/a/.snapshot/s/b")).contains("4 files:");
    } finally {
      cluster.fs().deleteSnapshot(new Path("/a"), "s");
    }
  }

  @Test
  void ordinaryUserPassesOverTheSealsButNotOverOtherClosedDirectories() throws Exception {
    SmallFiles.write(cluster, "/a/file");
    CLUSTER.hadoopEc(0, "seal", "/");
    assertThat(CLUSTER.hadoopEcAs("ann", 0, "status", "/")).contains("1 file:");
    assertThat(CLUSTER.hadoopEcAs("ann", 0, "scrub", "/*")).contains("Files: 1 healthy.");

    cluster.fs().setPermission(new Path("/a"), new FsPermission("711"));
    assertThat(CLUSTER.hadoopEcAs("ann", 1, "status", "/")).contains("failed /a");
  }

  @Test
  void skippedFilesAreCountedByReason() throws IOException {
    TestFile.write(cluster, Policies.XOR, 100);
    TestFile.write(cluster, Policies.XOR, 200);
    TestFile file = SmallFiles.write(cluster, "/a/file");
    try (FSDataOutputStream open = cluster.fs().create(file.path())) {
      assertThat(CLUSTER.hadoopEc(0, "seal", "/"))
          .contains(
              "Skipped 1 file: it is open for writing.",
              "Skipped 2 files: only sd, stair and rs files can be sealed.");
      assertThat(CLUSTER.hadoopEc(0, "scrub", "--json", "/"))
          .contains("\"skippedByReason\":{\"it is open for writing\":1}");
    }
  }

  @Test
  void archiveWriterDeletesNoDirectoryThatMerelyLooksLikeItsOwn() throws IOException {
    CLUSTER.hadoopEc(0, "archive", "create", "/vault", "--alpha", "1");
    Path mine = new Path("/vault/staging-area/report");
    DFSTestUtil.writeFile(cluster.fs(), mine, "its only copy");
    CLUSTER.hadoopEc(0, "archive", "repair", "/vault");
    assertThat(DFSTestUtil.readFile(cluster.fs(), mine)).isEqualTo("its only copy");
  }

  private String policyFile(String from, String to) throws IOException {
    assertThat(POLICY_FILE).contains(from);
    return Files.writeString(local.resolve("policies.xml"), POLICY_FILE.replace(from, to))
        .toString();
  }

  /** Hadoop's command ends well if the NameNode refuses, and throws if its own loader does. */
  private boolean hadoopAdds(String file) {
    try {
      return new HdfsShell(cluster.conf())
          .attempt("hdfs", "ec", "-addPolicies", "-policyFile", file)
          .out()
          .contains("succeed");
    } catch (IOException e) {
      return false;
    }
  }

  private List<String> faultsOfPolicies(String file) throws IOException {
    return CLUSTER
        .hadoopEc("doctor", file)
        .out()
        .lines()
        .filter(line -> line.matches("FAULT +(file|policies) .*"))
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          8192 | 4194304 | true
          8192 | 8388608 | false
          8192 | 1000 | false
          <codec>sd</codec><k>3 | <codec>rs-legacy</codec><k>14 | true
          <codec>sd</codec><k>3 | <codec>rs-legacy</codec><k>15 | false
          <codec>sd | <codec>SD | false
          </m> | </m><options/> | false
          </policy> | <description>Cold data</description></policy> | true
          <k>3</k> | <numDataUnits>3</numDataUnits> | true
          <cellsize>8192</cellsize> | '' | false
          """)
  void doctorsVerdictIsHadoops(String from, String to, boolean isGood) throws IOException {
    String file = policyFile(from, to);
    assertThat(faultsOfPolicies(file).isEmpty()).isEqualTo(isGood);
    assertThat(hadoopAdds(file)).isEqualTo(isGood);
  }

  @Test
  void storedPolicyWithTheBlankOptionsOfHadoopsTemplateCanBeSealed() throws IOException {
    String file = policyFile("</m>", "</m>\n<options> </options>");
    Files.writeString(
        java.nio.file.Path.of(file),
        Files.readString(java.nio.file.Path.of(file)).replace("8192", "32768"));
    assertThat(hadoopAdds(file)).isTrue();
    ErasureCodingPolicy policy = new ECPolicyLoader().loadPolicy(file).get(0);
    assertThat(policy.getSchema().getExtraOptions()).containsKey("options");
    TestFile stored = TestFile.write(cluster, policy, 100_000);

    assertThat(faultsOfPolicies(file)).isEmpty();
    assertThat(CLUSTER.hadoopEc(0, "seal", "/")).contains("1 sealed");
    stored.assertSealWorks();
  }
}
