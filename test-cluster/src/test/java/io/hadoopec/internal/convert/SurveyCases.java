package io.hadoopec.internal.convert;

import static io.hadoopec.internal.convert.Trees.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.junit.jupiter.api.Test;

/** {@code survey}, against what the NameNode counts before and after a conversion. */
abstract class SurveyCases {
  private final Trees trees;
  private final DistributedFileSystem fs;

  SurveyCases(Trees trees) throws IOException {
    this.trees = trees;
    fs = trees.fs();
  }

  private TestFile write(String path, int length) throws IOException {
    return trees.replicated(path, length, Policies.RS_6_3);
  }

  private void assertIsOf(JsonNode footprint, List<TestFile> files) throws IOException {
    long blocks = 0;
    long replicas = 0;
    for (TestFile file : files) {
      for (LocatedBlock block :
          fs.getClient().getLocatedBlocks(file.name(), 0, Long.MAX_VALUE).getLocatedBlocks()) {
        blocks++;
        replicas += block.isStriped() ? block.getLocations().length : 3;
      }
    }
    assertThat(footprint.get("rawBytes").asLong())
        .isEqualTo(fs.getContentSummary(new Path("/w")).getSpaceConsumed());
    assertThat(footprint.get("blocks").asLong()).isEqualTo(blocks);
    assertThat(footprint.get("replicas").asLong()).isEqualTo(replicas);
  }

  @Test
  void forecastIsWhatThePrintedCommandThenGives() throws IOException {
    List<TestFile> files =
        List.of(
            write("/w/a-file", 2 * MIB + 1),
            write("/w/b/c/d/large", 13 * MIB + 9),
            write("/w/b/small", 1000),
            write("/w/held/file", 3 * MIB),
            TestFile.write(trees.cluster(), Policies.RS_3_2, new Path("/w/striped/file"), 7 * MIB),
            write("/w/z-file", 0));
    long old = System.currentTimeMillis() - Duration.ofDays(400).toMillis();
    fs.setTimes(files.get(1).path(), old, old);
    fs.allowSnapshot(new Path("/w/held"));
    fs.createSnapshot(new Path("/w/held"), "s");

    long edits = trees.edits();
    long read = trees.cluster().meters().bytesSent();
    JsonNode report = trees.json(0, "survey", "/w");
    assertThat(trees.edits()).isEqualTo(edits);
    assertThat(trees.cluster().meters().bytesSent()).isEqualTo(read);
    assertThat(report.get("directories").findValuesAsText("path"))
        .containsExactly("/w/b", "/w/held", "/w/striped", "/w");
    JsonNode b = report.at("/directories/0");
    assertThat(b.at("/byAge/older/bytes").asLong()).isEqualTo(13 * MIB + 9);
    assertThat(b.at("/small").toString())
        .isEqualTo("{\"files\":1,\"bytes\":1000,\"rawBytes\":3000,\"rawBytesIfStriped\":4000}");
    assertThat(report.at("/directories/3/files").asInt()).isEqualTo(2);
    JsonNode all = report.get("summary");
    assertThat(all.at("/byPolicy/RS-3-2-1024k/bytes").asLong()).isEqualTo(7 * MIB);
    assertThat(all.at("/left/a snapshot holds it/files").asInt()).isEqualTo(1);
    assertIsOf(all.get("now"), files);

    String command = all.get("command").asText();
    assertThat(command).isEqualTo("hadoop-ec convert --policy RS-6-3-1024k /w");
    JsonNode done = trees.json(0, command.substring("hadoop-ec ".length()).split(" "));
    assertIsOf(all.get("after"), files);
    assertThat(done.at("/summary/savedBytes")).isEqualTo(all.get("savedBytes"));
    assertThat(trees.extension().hadoopEc(0, "survey", "--depth=0", "/w"))
        .startsWith("/w: 6 files, 25.0 MiB\n")
        .endsWith("There is nothing to gain from converting these files.\n");
    fs.deleteSnapshot(new Path("/w/held"), "s");
  }

  @Test
  void adviceFollowsTheNodesAndRacks() throws Exception {
    assertThat(advice(10, 1)).startsWith("true RS-6-3-1024k");
    assertThat(advice(9, 3)).startsWith("true RS-3-2-1024k").endsWith("with 10 nodes or more.");
    assertThat(advice(5, 1)).startsWith("true RS-3-2-1024k").contains("none to rebuild on");
    assertThat(advice(4, 1)).startsWith("false").contains("needs 5 nodes");
    assertThat(advice(40, 2)).startsWith("false").contains("only with 3 racks");

    write("/w/it's", 4 * MIB);
    assertThat(trees.extension().hadoopEc(0, "survey", "--min-size=2m", "/w/it's"))
        .contains("Recommended: RS-6-3-1024k. The cluster has 10 nodes in 1 rack.")
        .endsWith("  hadoop-ec convert --policy RS-6-3-1024k --min-size 2m $'/w/it\\x27s'\n");
    assertThat(trees.extension().hadoopEc(0, "survey", "--policy=rs-10-4-1024k", "/w"))
        .contains("RS-10-4-1024k does not fit.")
        .doesNotContain("hadoop-ec convert");
    LocalCluster.enable(fs, Policies.XOR);
    fs.disableErasureCodingPolicy(Policies.XOR.getName());
    assertThat(trees.extension().hadoopEcAs("alice", 0, "survey", "--policy=XOR-2-1-1024k", "/w"))
        .contains("The cluster has at least ", "  hdfs ec -enablePolicy -policy XOR-2-1-1024k\n");
  }

  private String advice(int nodes, int racks) throws IOException {
    Advice advice = Advice.recommend(fs, new Topology(nodes, racks, false));
    return advice.fits() + " " + advice.target().name() + " " + advice.reason();
  }
}
