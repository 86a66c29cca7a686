package io.hadoopec.testcluster.commands;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.JavaCommand;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.SafeModeAction;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A cluster that has the jar and nothing else. The script for CI tries one that has everything. */
class DoctorIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER = new ClusterExtension(new HdfsConfiguration());

  private final LocalCluster cluster = CLUSTER.get();

  @Test
  void namesEachLackWithItsFix() throws IOException {
    LocalCluster.enable(cluster.fs(), Policies.GEN_RDP_ROWS);
    LocalCluster.enable(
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

  @Tag("long")
  @Test
  void nameNodeThatRestartsWithoutTheJarIsNamed(@TempDir File local) throws IOException {
    for (ErasureCodingPolicy policy : Policies.all(16 << 10)) {
      LocalCluster.enable(cluster.fs(), policy);
    }
    cluster.fs().setSafeMode(SafeModeAction.ENTER);
    cluster.fs().saveNamespace();
    cluster.fs().setSafeMode(SafeModeAction.LEAVE);
    try (Jvm nameNode = restartWithoutTheJar(new File(local, "saved"))) {
      String uri = awaitServing(nameNode);
      HdfsShell.Exit doctor =
          new HdfsShell(new HdfsConfiguration(), System.out)
              .attempt("hadoop-ec", "-fs", uri, "doctor");
      assertThat(doctor.status()).isOne();
      assertThat(doctor.out())
          .containsPattern("FAULT +namenode .* lacks .* sd, .*stair.* disables their policies")
          .contains("Put this hadoop-ec.jar on every NameNode");
      for (ErasureCodingPolicy policy : Policies.all(16 << 10)) {
        assertThat(doctor.out().contains(" " + policy.getName() + " is disabled"))
            .as(policy.getName())
            .isEqualTo(!policy.getCodecName().matches("rs|xor"));
      }
    }

    // A policy that is in no checkpoint yet keeps it from starting at all.
    LocalCluster.enable(cluster.fs(), Policies.withCell(Policies.SD, 32 << 10));
    try (Jvm nameNode = restartWithoutTheJar(new File(local, "unsaved"))) {
      assertThat(nameNode.awaitExit(1)).contains("Codec name sd is not supported");
    }
  }

  @Tag("long")
  @Test
  void secondaryNameNodeWithoutTheJarMakesNoCheckpointAndIsNamed(@TempDir File local)
      throws IOException {
    LocalCluster.enable(cluster.fs(), Policies.withCell(Policies.SD, 64 << 10));
    assertThat(CLUSTER.hadoopEc(1, "doctor"))
        .contains("a SecondaryNameNode, a standby or an observer needs the jar", "the NFS gateway");
    String web = cluster.conf().get(DFSConfigKeys.DFS_NAMENODE_HTTP_ADDRESS_KEY);
    for (boolean hasJar : new boolean[] {false, true}) {
      try (Jvm secondary =
          new JavaCommand()
              .without(hasJar ? "" : JavaCommand.OUR_JAR)
              .start(
                  BareSecondary.class,
                  cluster.uri().toString(),
                  web,
                  new File(local, "" + hasJar).toURI().toString())) {
        String address = awaitServing(secondary).replace("/", "");
        assertThat(secondary.output()).contains(hasJar ? "Checkpoint made" : "No checkpoint: ");
        Configuration conf = new Configuration(cluster.conf());
        conf.setBoolean("fs.hdfs.impl.disable.cache", true);
        conf.set(DFSConfigKeys.DFS_NAMENODE_SECONDARY_HTTP_ADDRESS_KEY, address);
        assertThat(new HdfsShell(conf).hadoopEc("doctor").out())
            .containsPattern(
                hasJar ? "ok +secondary .* has the jar" : "FAULT +secondary .* lacks the jar");
      }
    }
  }

  private static String awaitServing(Jvm daemon) throws IOException {
    Pattern serving = Pattern.compile("Serving (\\S+/)\n");
    daemon.await("its start", () -> serving.matcher(daemon.output()).find());
    return serving.matcher(daemon.output()).results().toList().get(0).group(1);
  }

  private Jvm restartWithoutTheJar(File copy) throws IOException {
    File names = new File(cluster.hadoop().getNameDirs(0).iterator().next());
    FileUtils.copyDirectory(new File(names, "current"), new File(copy, "current"));
    return new JavaCommand()
        .without(JavaCommand.OUR_JAR)
        .start(BareNameNode.class, copy.toURI().toString());
  }

  @Tag("long")
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void jarInChildClassLoaderWorksOrTheErrorSaysWhereItBelongs(boolean isTooLate)
      throws IOException {
    List<String> arguments =
        new ArrayList<>(List.of(Boolean.toString(isTooLate), cluster.fs().getUri().toString()));
    List<String> expected = new ArrayList<>();
    for (ErasureCodingPolicy policy : Policies.all(16 << 10)) {
      TestFile file = TestFile.write(cluster, policy, 100_000);
      Disks.corrupt(file.blocks(0).get(0), 0);
      arguments.add(file.name());
      expected.add(
          isTooLate && !policy.getCodecName().matches("rs|xor")
              ? file.name() + " needs the codec " + policy.getCodecName()
              : file.name() + " has the hash " + Arrays.hashCode(file.bytes()));
    }
    try (Jvm client =
        new JavaCommand()
            .without(JavaCommand.OUR_JAR)
            .start(ChildLoaderClient.class, arguments.toArray(String[]::new))) {
      String output = client.awaitExit(0);
      assertThat(output).contains(expected);
      assertThat(output.contains("in $SPARK_HOME/jars and not in --jars")).isEqualTo(isTooLate);
    }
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
    LocalCluster.enable(cluster.fs(), Policies.SD);
    String shipped = Files.readString(java.nio.file.Path.of("../conf/ec-policies.xml"));
    java.nio.file.Path file =
        Files.writeString(local.resolve("p.xml"), shipped.replace("<r>24", "<r>16"));
    assertThat(CLUSTER.hadoopEc(1, "doctor", file.toString()))
        .contains("SD-6-2-1024k: the name clashes with one that HDFS has")
        .containsPattern("ok +file +STAIR-6-2-1024k");
  }
}
