package io.hadoopec.testcluster.manual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.JavaCommand;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.GuardProcess;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.util.ECPolicyLoader;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs each page's {@code hadoop-ec}, {@code hdfs} and {@code hadoop} commands in order. Each must
 * have the status that the page gives, and print the JSON fields that the page shows.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("long")
class ManualIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER = new ClusterExtension(ClusterExtension.shippedSettings());

  private static final List<ErasureCodingPolicy> POLICIES =
      new ECPolicyLoader().loadPolicy(Page.ROOT.resolve("conf/ec-policies.xml").toString());
  private static final String FIELD = "\"([a-z][\\w-]*)\":";
  private static final int LENGTH = 7 << 20;

  private final LocalCluster cluster = CLUSTER.get();
  @TempDir java.nio.file.Path local;

  static Stream<Page> pagesForInstalledCluster() throws IOException {
    return Page.all().stream()
        .filter(page -> !page.commands().isEmpty() && !page.toString().equals("install.md"));
  }

  @Test
  @Order(1)
  void installAndTheWayBackWorkOnClusterWithoutOurPolicies() throws IOException {
    write("/warehouse/sales/old", LENGTH);
    run(Page.named("install.md"));
  }

  @ParameterizedTest
  @MethodSource("pagesForInstalledCluster")
  void commandsWork(Page page) throws IOException {
    for (ErasureCodingPolicy policy : POLICIES) {
      LocalCluster.enable(cluster.fs(), policy);
    }
    for (String file : List.of("/warehouse/sales/old", "/hot/2025/a", "/logs/2025/january.log")) {
      write(file, file.endsWith(".log") ? 1000 : LENGTH);
    }
    write("/warehouse/sales/small", 900);
    write("/warehouse/hot/small", 900);
    Files.writeString(Files.createDirectories(local.resolve("photos")).resolve("a"), "a photo");
    // An example that expects to find damage finds it here.
    Path cold = new Path("/cold/a");
    cluster.fs().mkdirs(cold.getParent());
    cluster.fs().setErasureCodingPolicy(cold.getParent(), "RS-6-3-1024k");
    write(cold.toString(), LENGTH);
    if (page.commands().stream().anyMatch(command -> command.status() == 1)) {
      cluster.awaitReported(cold);
      CLUSTER.hadoopEc(0, "seal", "/cold");
      Disks.corrupt(cluster.blocks(cold).get(1), 5000);
    }
    run(page);
  }

  @Test
  void guardServesTheFieldsAndTheSeriesThatTheReferenceShows() throws IOException {
    cluster.fs().mkdirs(new Path("/a"));
    cluster.fs().setErasureCodingPolicy(new Path("/a"), "RS-6-3-1024k");
    Path file = new Path("/a/file");
    write(file.toString(), LENGTH);
    cluster.awaitReported(file);
    Disks.corrupt(cluster.blocks(file).get(1), 5000);
    Page reference = Page.named("metrics.md");
    try (GuardProcess guard = new GuardProcess(cluster, "--scrub-every=5s")) {
      guard.awaitStatus("/healed/count", "1");
      guard.awaitStatus("/badSectors/count", "1");
      guard.awaitStatus("/scrub/periodSeconds", "5");
      guard.awaitStatus("/verdict", "safe");
      assertSameFields(reference.blocks("json").get(0), guard.status().toString());
      assertThat(Page.find("`(hadoop_ec_\\w+)", reference.text()))
          .containsExactlyInAnyOrderElementsOf(
              Page.find("# TYPE (\\w+)", guard.send("GET", "/metrics").body()));
    }
  }

  private void write(String name, int length) throws IOException {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    try (OutputStream out = cluster.fs().create(new Path(name))) {
      out.write(bytes);
    }
    long old = System.currentTimeMillis() - Duration.ofDays(100).toMillis();
    cluster.fs().setTimes(new Path(name), old, old);
  }

  private void run(Page page) {
    assertThat(page.commands()).isNotEmpty();
    assertAll(page.commands().stream().<Executable>map(command -> () -> run(page, command)));
  }

  private void run(Page page, Page.Command command) throws IOException {
    if (command.words().contains("guard")) {
      startAndStopGuard(words(command, ""));
    } else if (command.words().contains("POLICY")) {
      for (ErasureCodingPolicy policy : POLICIES) {
        run(page, command, words(command, policy.getName()));
      }
    } else {
      run(page, command, words(command, ""));
    }
  }

  private void run(Page page, Page.Command command, String[] words) throws IOException {
    Configuration conf = new Configuration(cluster.conf());
    // A cached client would not have the command's own -D settings.
    conf.setBoolean("fs.hdfs.impl.disable.cache", true);
    conf.set("hadoop.tmp.dir", local.resolve("runner").toString());
    conf.set("mapreduce.jobtracker.staging.root.dir", local.resolve("staging").toString());
    conf.setInt("mapreduce.client.completion.pollinterval", 100);
    conf.setInt("mapreduce.client.progressmonitor.pollinterval", 100);
    HdfsShell.Exit exit = new HdfsShell(conf).attempt(words);
    if (words[1].equals("doctor") && !command.words().contains("--uninstall")) {
      // Cluster tests run without the JVM flag, which is one fault here and one on the DataNodes.
      assertThat(exit.require(1))
          .contains("jdk.incubator.vector is missing", "14 without the JVM flag")
          .containsAnyOf("\n2 faults.", "\"faults\":2");
    } else {
      assertThat(exit.status())
          .as("%s: %s gave %s", page, String.join(" ", words), exit)
          .isEqualTo(command.status());
    }
    if (command.sample().startsWith("{")) {
      assertSameFields(command.sample(), exit.out());
    }
  }

  private static void assertSameFields(String sample, String printed) throws IOException {
    assertThat(Page.find(FIELD, new ObjectMapper().readTree(sample).toString()))
        .as("the fields of %s", printed)
        .containsExactlyInAnyOrderElementsOf(Page.find(FIELD, printed));
  }

  private void startAndStopGuard(String[] words) throws IOException {
    String[] arguments = Stream.of(words).skip(1).toArray(String[]::new);
    try (Jvm guard = new JavaCommand().hadoopEc(cluster.uri(), arguments)) {
      guard.awaitOutput("Z started ");
      guard.interrupt();
      guard.awaitExit(Jvm.INTERRUPTED);
    }
  }

  /** The manual's local paths and ports become this test's own. It may name no other host. */
  private String[] words(Page.Command command, String policy) {
    Map<String, String> own =
        Map.of(
            "POLICY",
            policy,
            "/opt/hadoop-ec/",
            Page.ROOT + "/",
            "README.md",
            Page.ROOT.resolve("README.md").toString(),
            "file:///data/",
            local.toUri().toString(),
            "localhost:9880",
            "127.0.0.1:0");
    return command.words().stream()
        .map(
            word -> {
              assertThat(word).doesNotContainPattern("://[^/]|file:(?!///data/)");
              return own.entrySet().stream()
                  .filter(entry -> word.startsWith(entry.getKey()))
                  .map(entry -> entry.getValue() + word.substring(entry.getKey().length()))
                  .findAny()
                  .orElse(word);
            })
        .toArray(String[]::new);
  }
}
