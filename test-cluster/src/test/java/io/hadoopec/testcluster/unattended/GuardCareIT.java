package io.hadoopec.testcluster.unattended;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.hadoopec.internal.testcluster.JavaCommand;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.GuardProcess;
import io.hadoopec.testcluster.rig.InMaintenance;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** An operator starts the command once, and runs nothing else. */
class GuardCareIT {
  @RegisterExtension static final ClusterExtension CLUSTER = new ClusterExtension(settings(), 10);

  private final LocalCluster cluster = CLUSTER.get();

  /** Hadoop's helper that moves a block has no token. */
  private static Configuration settings() {
    Configuration site = ClusterExtension.shippedSettings();
    site.setBoolean(LocalCluster.UNATTENDED, true);
    return site;
  }

  @Test
  void scrubFindsRotThatNobodyReadsUnderEveryPolicy() throws IOException {
    Map<TestFile, Map<String, String>> written = new LinkedHashMap<>();
    for (ErasureCodingPolicy policy : Policies.all(SmallFiles.CELL)) {
      TestFile file =
          TestFile.write(cluster, policy, new Path("/a/" + policy.getName() + "/file"), 400_000);
      written.put(file, cluster.digests(file.path()));
      SmallFiles.rot(file, policy.getNumDataUnits());
    }

    try (GuardProcess guard = new GuardProcess(cluster, "--scrub-every=5s", "--min-size=1m")) {
      guard.awaitStatus("/healed/count", Integer.toString(written.size()));
      JsonNode status = guard.awaitStatus("/verdict", "safe");
      guard.jvm.awaitOutput("scrub done");

      assertThat(status.at("/survey/files").asInt()).isEqualTo(written.size()).isEqualTo(10);
      assertThat(
              status.at("/badSectors/first").findValues("sectors").stream()
                  .mapToInt(JsonNode::asInt)
                  .sum())
          .isEqualTo(10);
      assertThat(guard.send("GET", "/metrics").body())
          .contains(
              "\nhadoop_ec_files_healed_total 10\n",
              "\nhadoop_ec_files{spare_blocks=\"1\"} 1\n",
              "\nhadoop_ec_files_sealed_total 0\n");
      assertThat(guard.send("GET", "/healthz").statusCode()).isEqualTo(200);
      assertThat(guard.send("POST", "/status.json").statusCode()).isEqualTo(405);
      for (String hadoops : List.of("/conf", "/logLevel", "/stacks", "/jmx", "/static/")) {
        assertThat(guard.send("GET", hadoops).statusCode()).isEqualTo(404);
      }
      guard.jvm.interrupt();
      assertThat(guard.jvm.awaitExit(Jvm.INTERRUPTED))
          .contains("started on /a", "--scrub-every 5s", "survey done", "sweep done", "Z stopped");
    }
    for (Map.Entry<TestFile, Map<String, String>> one : written.entrySet()) {
      assertThat(cluster.digests(one.getKey().path())).isEqualTo(one.getValue());
    }
  }

  @Test
  void pageTellsOfWhatANodeHealedAndOfALostSealBeingMadeAgain() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    CLUSTER.hadoopEc(0, "seal", "/a");
    try (GuardProcess guard = new GuardProcess(cluster, "--min-size=6m")) {
      SmallFiles.rot(file, 1);
      file.assertReadsRight();
      JsonNode status = guard.awaitStatus("/healed/first/0/path", file.name());
      assertThat(status.at("/badSectors/first/0/node").asText())
          .isEqualTo(file.blocks(1).get(0).node().getXferAddr());

      cluster.fs().delete(new Path("/.hadoop-ec"), true);

      guard.awaitStatus("/sealing/sealedFiles", "1");
    }
    assertThat(CLUSTER.hadoopEc(0, "status", "/a")).contains("2 blocks + 2 sectors");
  }

  @Test
  @Tag("long")
  void blockThatTheNameNodeDoesNotRebuildIsHealedWhileALostFileKeepsFailing() throws IOException {
    TestFile lost = SmallFiles.write(cluster, "/a/a-lost");
    TestFile file = SmallFiles.write(cluster, "/a/short");
    Map<String, String> written = cluster.digests(file.path());
    try (Closeable held = CLUSTER.holdRebuilds();
        InMaintenance away = new InMaintenance(cluster, file.nodesWithoutItsBlocks().get(0))) {
      cluster.delete(lost.path(), cluster.blocks(lost.path()).subList(0, 3));
      cluster.delete(file.path(), file.blocks(1));

      try (GuardProcess guard = new GuardProcess(cluster, "--threads=1", "--min-size=1m")) {
        guard.jvm.awaitOutput("healed /a/short");

        JsonNode status = guard.awaitStatus("/verdict", "unreadable");
        assertThat(status.at("/needsPerson/first/0/path").asText()).isEqualTo(lost.name());
        assertThat(status.at("/needsPerson/first/0/nextStep").asText()).contains("Restore it");
      }
    }
    assertThat(cluster.digests(file.path())).isEqualTo(written);
  }

  @Test
  @Tag("long")
  void standbyGoesOnWithTheScrubWhereAKilledGuardWas() throws IOException {
    for (int i = 0; i < 8; i++) {
      SmallFiles.write(cluster, "/a/" + i / 2 + "/" + i);
    }
    String[] options = {"--scrub-every=40s", "--min-size=1m"};
    try (GuardProcess first = new GuardProcess(cluster, options)) {
      first.jvm.awaitOutput("scrub starts");
      try (GuardProcess second = new GuardProcess(cluster, options)) {
        second.jvm.awaitOutput("standing by");
        assertThat(second.send("GET", "/healthz").statusCode()).isEqualTo(200);
        LocalCluster.await(
            "half of the pass", () -> first.status().at("/scrub/done").asDouble() >= 0.5);
        assertThat(second.status().at("/role").asText()).isEqualTo("standby");

        first.jvm.killAfter(Duration.ZERO);

        second.jvm.awaitOutput("scrub done");
        assertThat(second.jvm.output())
            .contains("taking over")
            .containsPattern("scrub goes on from /a/[123]/");
      }
    }
  }

  @Test
  @Tag("long")
  void lossThatOnlyAScrubSawOutlivesARestartAndGoesWithItsFile() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    SmallFiles.rot(file, 0, 3, 4);
    try (GuardProcess first = new GuardProcess(cluster, "--scrub-every=1h", "--min-size=1m")) {
      first.awaitStatus("/verdict", "unreadable");
      first.jvm.awaitOutput("scrub done");
      first.jvm.interrupt();
      first.jvm.awaitExit(Jvm.INTERRUPTED);
    }

    try (GuardProcess second = new GuardProcess(cluster, "--scrub-every=1h", "--min-size=1m")) {
      second.awaitStatus("/verdict", "unreadable");
      assertThat(second.jvm.output()).doesNotContain("scrub starts", "standing by");
      cluster.fs().delete(file.path(), false);
      second.awaitStatus("/verdict", "safe");
    }
  }

  @Test
  @Tag("long")
  void scrubThatItsRateHoldsBackSaysThatItIsBehind() throws IOException {
    SmallFiles.writeTwoGroups(cluster, "/a/file");
    try (GuardProcess guard =
        new GuardProcess(cluster, "--scrub-every=2s", "--scrub-bandwidth=100k", "--min-size=1g")) {
      guard.jvm.awaitOutput("the scrub is falling behind");

      assertThat(guard.status().at("/scrub/secondsBehind").asInt()).isPositive();
      assertThat(guard.jvm.output()).doesNotContain("scrub done");
    }
  }

  @Test
  @Tag("long")
  void archiveIsRepairedAfterRotAMoveAndTheLossOfANodeAndStaysItsOwners() throws Exception {
    TestFile source = SmallFiles.write(cluster, "/source/file");
    CLUSTER.hadoopEc(0, "archive", "create", "/a/vault", "--alpha", "1");
    CLUSTER.hadoopEc(0, "archive", "put", "/a/vault", source.name());
    Path pack = cluster.fs().globStatus(new Path("/a/vault/put-*/pack-000000.data0"))[0].getPath();
    cluster.fs().setOwner(pack, "ann", "staff");
    cluster.fs().setPermission(pack, new FsPermission("600"));
    SmallFiles.rotArchive(cluster, "/a/vault");
    try (GuardProcess scrubbing = new GuardProcess(cluster, "--scrub-every=1h")) {
      scrubbing.jvm.awaitOutput("healed archive /a/vault");
      scrubbing.jvm.interrupt();
      scrubbing.jvm.awaitExit(Jvm.INTERRUPTED);
    }

    try (GuardProcess guard = new GuardProcess(cluster)) {
      guard.awaitStatus("/survey/archives", "1");
      DatanodeInfo from = SmallFiles.pack(cluster, "/a/vault", "data0").node();
      DFSTestUtil.replaceBlock(
          DFSTestUtil.getFirstBlock(cluster.fs(), pack),
          from,
          from,
          SmallFiles.pack(cluster, "/a/vault", "h0").node(),
          StorageType.DISK,
          null);
      guard.awaitStatus("/healed/count", "1");
      CLUSTER.hadoopEc(0, "archive", "verify", "/a/vault");

      LocalCluster.await("the old copy's deletion", () -> locations(pack).length == 1);
      cluster.stop(locations(pack)[0]);
      cluster.declareDead();
      guard.awaitStatus("/healed/count", "2");
      assertThat(guard.jvm.output()).doesNotContain("damaged /a/vault");
    }
    CLUSTER.hadoopEc(0, "archive", "verify", "/a/vault");
    FileStatus healed = cluster.fs().getFileStatus(pack);
    assertThat(healed.getOwner() + " " + healed.getPermission()).isEqualTo("ann rw-------");
  }

  private DatanodeInfo[] locations(Path file) throws IOException {
    return DFSTestUtil.getAllBlocks(cluster.fs(), file).get(0).getLocations();
  }

  @Test
  @Tag("long")
  void healthzFailsWhileTheNameNodeIsDown() throws IOException {
    try (GuardProcess guard = new GuardProcess(cluster)) {
      guard.awaitStatus("/verdict", "safe");

      cluster.hadoop().shutdownNameNode(0);
      try {
        LocalCluster.await("503", () -> guard.send("GET", "/healthz").statusCode() == 503);
        assertThat(guard.status().at("/verdict").asText()).isEqualTo("unknown");
      } finally {
        cluster.hadoop().restartNameNode(0);
      }

      guard.awaitStatus("/verdict", "safe");
    }
  }

  @Test
  @Tag("long")
  void fullLocalDiskStopsOnlyTheHealingThatNeedsIt() throws IOException {
    TestFile cut = SmallFiles.writeTwoGroups(cluster, "/a/cut");
    TestFile rotten = SmallFiles.write(cluster, "/a/rotten");
    try (Closeable held = CLUSTER.holdRebuilds()) {
      cluster.delete(cut.path(), cut.blocks(1));
      try (Jvm guard =
          new JavaCommand()
              .withFilesOfAtMost(256)
              .hadoopEc(
                  cluster.uri(),
                  "guard",
                  "--check-every=1s",
                  "--scrub-every=5s",
                  "--min-size=1g",
                  "/a")) {
        guard.awaitOutput("File too large");
        SmallFiles.rot(rotten, 4);
        guard.awaitOutput("healed /a/rotten");
      }
    }
  }

  @Test
  void wrongOptionsAreNamed() throws IOException {
    assertThat(CLUSTER.hadoopEc(2, "guard", "--http", "9880")).contains("HOST:PORT");
    assertThat(CLUSTER.hadoopEc(2, "guard", "--threads", "0")).contains("from 1 to 64");
    assertThat(CLUSTER.hadoopEc(2, "guard", "--scrub-bandwidth", "1m"))
        .contains("needs --scrub-every");
    assertThat(CLUSTER.hadoopEc(2, "guard", "--min-size", "-1")).contains("is not a size");
    assertThat(CLUSTER.hadoopEc(3, "guard", "--http", "127.0.0.1:" + cluster.uri().getPort()))
        .contains("cannot listen");
  }
}
