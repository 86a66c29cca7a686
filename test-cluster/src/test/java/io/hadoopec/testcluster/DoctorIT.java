package io.hadoopec.testcluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hadoopec.array.GenRdpRowsCodec;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A cluster that has the jar and nothing else. The script for CI tries one that has everything. */
class DoctorIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER = new ClusterExtension(new HdfsConfiguration());

  private final LocalCluster cluster = CLUSTER.get();

  @Test
  void namesEachLackWithItsFix() throws IOException {
    HadoopEcCluster.enable(cluster.fs(), new GenRdpRowsCodec().policies().get(0));
    HadoopEcCluster.enable(
        cluster.fs(), new ErasureCodingPolicy(new ECSchema("liber8tion", 13, 2), 3 << 20));
    JsonNode report = new ObjectMapper().readTree(CLUSTER.hadoopEc("doctor", "--json").out());
    List<String> faults = new ArrayList<>();
    for (JsonNode check : report.get("checks")) {
      assertThat(check.get("fix").asText().isEmpty())
          .isEqualTo(check.get("level").asText().equals("ok"));
      if (check.get("level").asText().equals("fault")) {
        faults.add(check.get("finding").asText());
      }
    }
    assertThat(report.get("faults").asInt()).isEqualTo(faults.size());
    assertThat(String.join("\n", faults))
        .contains(
            "scalar, because the module jdk.incubator.vector is missing",
            "LIBER8TION-13-2-3072k: The codec liber8tion cannot protect k = 13",
            "LIBER8TION-13-2-3072k: the cell size does not divide dfs.blocksize",
            "LIBER8TION-13-2-3072k needs 15 nodes",
            "Hadoop's own, which uses no seal",
            "14 without the JVM flag: 127.0.0.1:",
            "14 without the plugin: 127.0.0.1:");
    assertThat(CLUSTER.hadoopEc(1, "doctor"))
        .contains("Hadoop's slow RSRawEncoder serves rs", "the loss of one rack can lose data");
  }

  @Test
  void sealThatIsOverdueIsFound() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.SD, 1000);
    assertThat(CLUSTER.hadoopEc(1, "doctor")).contains("none is missing, for 0 sd and stair files");
    cluster.fs().setTimes(file.path(), 0, -1);
    assertThat(CLUSTER.hadoopEc(1, "doctor")).contains("are not sealed, such as " + file.name());
    CLUSTER.hadoopEc(0, "seal", "/");
    assertThat(CLUSTER.hadoopEc(1, "doctor")).contains("none is missing, for 1 sd and stair files");
  }

  @Test
  void policyFileWhoseNameTheClusterHasWithOtherOptionsClashes(@TempDir java.nio.file.Path local)
      throws IOException {
    HadoopEcCluster.enable(cluster.fs(), Policies.SD);
    String shipped = Files.readString(java.nio.file.Path.of("../conf/ec-policies.xml"));
    java.nio.file.Path file =
        Files.writeString(local.resolve("p.xml"), shipped.replace("<r>24", "<r>16"));
    assertThat(CLUSTER.hadoopEc(1, "doctor", file.toString()))
        .contains("SD-6-2-1024k: the name clashes with one that HDFS has")
        .containsPattern("ok +file +STAIR-6-2-1024k");
  }
}
