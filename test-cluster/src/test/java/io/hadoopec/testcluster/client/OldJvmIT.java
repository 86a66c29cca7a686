package io.hadoopec.testcluster.client;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.testcluster.JavaCommand;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.FsShell;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The jar and its settings on a JVM before 17, with a Hadoop that runs there. So only
 * other-hadoop.xml runs this, and {@code -Dold.java=PATH} names that JVM.
 */
class OldJvmIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(
          directory ->
              new LocalCluster(ClusterExtension.shippedSettings(), directory, SmallFiles.BLOCKS));

  private static final String MESSAGE = "hadoop-ec needs Java 17 or later, and this JVM is Java ";

  private final LocalCluster cluster = CLUSTER.get();

  @TempDir java.nio.file.Path local;

  private static JavaCommand oldJava() {
    return new JavaCommand(requireNonNull(System.getProperty("old.java"), "Give -Dold.java=PATH"));
  }

  private String dfs(int status, boolean hasSettings, String... arguments) throws IOException {
    List<String> words = new ArrayList<>(List.of("-fs", cluster.uri().toString()));
    Files.writeString(local.resolve("core-site.xml"), "<configuration/>");
    java.nio.file.Path settings = hasSettings ? java.nio.file.Path.of("../conf") : local;
    words.addAll(List.of(arguments));
    try (Jvm shell =
        oldJava().withSettings(settings).start(FsShell.class, words.toArray(String[]::new))) {
      String output = shell.awaitExit(status);
      assertThat(output).doesNotContain("UnsupportedClassVersionError");
      return output;
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void replicatedAndRsFilesWorkAsWithoutTheJar(boolean hasSettings) throws IOException {
    TestFile file = TestFile.write(cluster, Policies.RS_3_2, new Path("/rs/file"), 3_000_000);
    String copied = dfs(0, hasSettings, "-cp", "/rs/file", "/rs/copy");
    assertThat(copied.split(MESSAGE, -1)).hasSize(hasSettings ? 2 : 1);
    TestFile copy = file.at(new Path("/rs/copy"));
    cluster.awaitReported(copy.path());
    cluster.stop(copy.blocks(0));

    dfs(0, hasSettings, "-cp", "/rs/copy", "/replicated");
    java.nio.file.Path got = local.resolve("got");
    assertThat(dfs(0, hasSettings, "-get", "/replicated", got.toString())).doesNotContain(MESSAGE);
    assertThat(got).hasBinaryContent(file.bytes());
  }

  @Test
  void whatNeedsOurCodeSaysWhy() throws IOException {
    TestFile file = SmallFiles.write(cluster, "/sd/file");
    DFSTestUtil.writeFile(cluster.fs(), new Path("/other"), "other bytes");
    assertThat(dfs(1, true, "-cat", "/sd/file"))
        .contains("cat: /sd/file has SD-3-2-64k. " + MESSAGE);
    assertThat(dfs(255, false, "-cat", "/sd/file")).containsOnlyOnce(MESSAGE);
    assertThat(dfs(1, true, "-cp", "-f", "/other", "/sd/file")).containsOnlyOnce(MESSAGE);
    file.assertReadsRight();
    assertThat(dfs(1, true, "-ls", "ae:///vault")).containsOnlyOnce(MESSAGE);
    try (Jvm command = oldJava().hadoopEc(cluster.uri(), "doctor")) {
      assertThat(command.awaitExit(3)).containsOnlyOnce(MESSAGE).doesNotContain("\tat ");
    }
  }

  @Test
  void dataNodeWithThePluginStartsAndServes() throws IOException {
    List<String> flags =
        new ArrayList<>(List.of("-fs", cluster.uri().toString(), "-conf", "../conf/hdfs-site.xml"));
    flags.add("-Ddfs.datanode.data.dir=" + local.toUri());
    for (String server : List.of("", "http.", "ipc.")) {
      flags.add("-Ddfs.datanode." + server + "address=127.0.0.1:0");
    }
    try (Jvm node = oldJava().start(DataNode.class, flags.toArray(String[]::new))) {
      node.await(
          "its registration", () -> cluster.fs().getDataNodeStats().length > SmallFiles.BLOCKS);
      node.awaitOutput("plugin is OFF. " + MESSAGE);
      assertThat(node.output())
          .containsOnlyOnce(MESSAGE)
          .doesNotContain("UnsupportedClassVersionError");
    } finally {
      for (DatanodeInfo node : cluster.fs().getDataNodeStats()) {
        if (cluster.hadoop().getDataNode(node.getIpcPort()) == null) {
          cluster.hadoop().setDataNodeDead(node);
        }
      }
    }
  }
}
