package io.hadoopec.testcluster.commands;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** In an incident, the commands tell whom to wake. */
class TriageIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(ClusterExtension.shippedSettings(), SmallFiles.BLOCKS);

  private final LocalCluster cluster = CLUSTER.get();

  private JsonNode json(int status, String... words) throws IOException {
    HdfsShell.Exit exit =
        CLUSTER.hadoopEc(
            Stream.concat(Stream.of(words), Stream.of("--json", "/a")).toArray(String[]::new));
    exit.require(status);
    return new ObjectMapper().readTree(exit.out());
  }

  @Test
  void scrubGivesEachFileItsMarginAndItsNextStepTheWorstFirst() throws IOException {
    TestFile apart = SmallFiles.write(cluster, "/a/1 it's apart");
    for (StoredBlock block : apart.blocks(0, 1, 2)) {
      Disks.corrupt(block, 4096L * block.index());
    }
    SmallFiles.rot(SmallFiles.write(cluster, "/a/2"), 0, 1);
    SmallFiles.rot(SmallFiles.write(cluster, "/a/3"), 0, 1, 2);
    SmallFiles.write(cluster, "/a/4");

    JsonNode report = json(1, "scrub");

    assertThat(report.at("/summary/worst"))
        .extracting(
            file ->
                file.get("path").asText()
                    + " "
                    + file.get("severity").asText()
                    + " "
                    + file.get("margin"))
        .containsExactly("/a/3 lost -1", "/a/2 critical 0", "/a/1 it's apart degraded 1");
    assertThat(report.at("/files/0/nextStep").asText())
        .isEqualTo("Run: hadoop-ec scrub --repair $'/a/1 it\\x27s apart'");
    assertThat(report.at("/summary/damaged").asInt()).isEqualTo(3);
    assertThat(
            StreamSupport.stream(report.at("/summary/byNode").spliterator(), false)
                .mapToInt(JsonNode::asInt)
                .sum())
        .isEqualTo(8);
    assertThat(CLUSTER.hadoopEc(1, "scrub", "/a"))
        .contains("By severity: 1 lost, 1 critical, 1 degraded.", "By node: 127.0.0.1:")
        .containsSubsequence("damaged /a/3", "damaged /a/2", "damaged /a/1");
    assertThat(report.at("/files/3/margin").asInt()).isEqualTo(2);
  }

  @Test
  void bytesOnStoppedNodesAreUnreachableAndTheNodesAreNamed() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    List<StoredBlock> victims = file.blocks(0, 1, 2);
    String[] nodes =
        victims.stream().map(block -> block.node().getXferAddr()).toArray(String[]::new);
    cluster.stop(victims);

    assertThat(CLUSTER.hadoopEc(1, "scrub", "/a"))
        .contains("unreachable: group 0", "Bring back")
        .contains(nodes)
        .doesNotContain("lost");
    assertThat(CLUSTER.hadoopEc(1, "doctor"))
        .contains("3 down")
        .contains(nodes)
        .doesNotContain("web ports");
    DFSTestUtil.resetLastUpdatesWithOffset(
        cluster
            .hadoop()
            .getNamesystem()
            .getBlockManager()
            .getDatanodeManager()
            .getDatanode(victims.get(0).node()),
        -60_000);
    assertThat(CLUSTER.hadoopEc(1, "doctor"))
        .contains("2 down", "1 stale, since the NameNode hears no heartbeat: " + nodes[0]);

    cluster.declareDead();
    LocalCluster.await("the deaths", () -> file.load().groups().get(0).unlisted().size() == 3);

    assertThat(CLUSTER.hadoopEc(1, "doctor")).contains("3 dead: ").contains(nodes);
    for (String command : List.of("scrub", "status")) {
      JsonNode report = json(1, command).at("/files/0");
      assertThat(report.get("severity").asText()).isEqualTo("unreachable");
      assertThat(report.get("nextStep").asText()).contains(nodes);
    }
  }

  @Test
  void statusShowsWhatSealsCostAndWhichAreLost() throws IOException {
    SmallFiles.write(cluster, "/a/sealed");
    TestFile.write(cluster, SmallFiles.SD, new Path("/a/small"), 2000);
    TestFile.write(cluster, SmallFiles.ROWS, new Path("/a/rows/file"), 2000);
    assertThat(CLUSTER.hadoopEc(0, "seal", "--min-size", "100k", "/a"))
        .contains("1 sealed", "Skipped 1 file: it is smaller than --min-size.");

    long space = cluster.fs().getContentSummary(new Path("/.hadoop-ec")).getSpaceConsumed();
    assertThat(json(0, "status").at("/summary/sealSpace").asLong()).isEqualTo(space).isPositive();
    List<String> table =
        CLUSTER
            .hadoopEc(0, "status", "/a")
            .lines()
            .filter(line -> line.matches(".*( /a/|PATH).*"))
            .toList();
    assertThat(table)
        .hasSize(4)
        .extracting(line -> line.lastIndexOf(' '))
        .containsOnly(table.get(0).lastIndexOf(' '));
    assertThat(CLUSTER.hadoopEc(0, "status", "--summary", "/a"))
        .contains("only what the NameNode knows", "The seals take", "3 files")
        .doesNotContain("/a/");
    assertThat(json(0, "status", "--problems").get("files")).isEmpty();

    cluster.fs().delete(new Path("/.hadoop-ec"), true);

    assertThat(CLUSTER.hadoopEc(0, "status", "--problems", "/a"))
        .contains("/a/sealed", "whose seal is lost: 1 file", "2.0 KiB not sealed yet")
        .doesNotContain("/a/small");
  }

  @Test
  @Tag("slow")
  void signalEndsAScrubWithItsSummaryAndWholeJson() throws IOException {
    SmallFiles.rot(TestFile.write(cluster, SmallFiles.SD, new Path("/a/1"), 6000), 0);
    TestFile.write(cluster, SmallFiles.SD, new Path("/a/2"), 6000);
    SmallFiles.writeTwoGroups(cluster, "/a/3");

    try (Jvm scrub = CLUSTER.startHadoopEc("scrub", "--json", "--bandwidth=50k", "/a")) {
      scrub.awaitOutput("/a/2");
      scrub.interrupt();
      String output = scrub.awaitExit(Jvm.INTERRUPTED);

      JsonNode report = new ObjectMapper().readTree(output.substring(output.indexOf("{\"files\"")));
      assertThat(report.get("files").findValuesAsText("path")).containsExactly("/a/1", "/a/2");
      assertThat(report.at("/summary/cutShort").asBoolean()).isTrue();
    }
  }

  @Test
  @Tag("long")
  void hadoopsWarningsAppearOnlyWhenAskedFor() throws IOException {
    CLUSTER.hadoopEc(0, "archive", "create", "/vault", "--alpha", "1");
    CLUSTER.hadoopEc(0, "archive", "put", "/vault", SmallFiles.write(cluster, "/a/file").name());
    cluster.stop(SmallFiles.pack(cluster, "/vault", "data0").node());

    try (Jvm quiet = CLUSTER.startHadoopEc("archive", "verify", "/vault");
        Jvm loud = CLUSTER.startHadoopEc("archive", "verify", "--verbose", "/vault")) {
      assertThat(quiet.awaitExit(1)).contains("missing").doesNotContain("\tat ", " WARN ");
      assertThat(loud.awaitExit(1)).contains("\tat ");
    }
  }
}
