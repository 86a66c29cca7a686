package io.hadoopec.internal.convert;

import static io.hadoopec.internal.convert.Trees.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.GuardProcess;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Conversions as processes, as a job and by the guard, and the way back to stock Hadoop. */
@Tag("long")
class ConvertRunsIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(Trees.settings(ClusterExtension.shippedSettings()), SmallFiles.BLOCKS);

  private static final String SD = SmallFiles.SD.getName();
  private static final String RS = Policies.RS_3_2.getName();

  private final Trees trees = new Trees(CLUSTER);
  private final LocalCluster cluster = CLUSTER.get();
  private final DistributedFileSystem fs = cluster.fs();

  ConvertRunsIT() throws IOException {
    LocalCluster.enable(fs, SmallFiles.SD);
    LocalCluster.enable(fs, Policies.RS_3_2);
  }

  private List<TestFile> write(int count) throws IOException {
    List<TestFile> files = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      files.add(trees.replicated("/a/" + i, MIB + i, SmallFiles.SD));
    }
    return files;
  }

  private void assertConverted(List<TestFile> files) throws IOException {
    for (TestFile file : files) {
      assertThat(trees.policyOf(file)).isEqualTo(SD);
      file.assertReadsRight();
    }
    trees.assertNothingIsLeft();
  }

  private Jvm startSlowly(String rate) throws IOException {
    Jvm run = CLUSTER.startHadoopEc("convert", "--policy", SD, "--bandwidth", rate, "/a");
    run.await("a copy", () -> trees.staged().size() > 1);
    return run;
  }

  @Test
  void runAfterAKillFinishesTheWork() throws IOException {
    List<TestFile> files = write(6);
    try (Jvm run = startSlowly("100k")) {
      assertThat(run.killAfter(Duration.ZERO)).isEqualTo(Jvm.KILLED);
    }
    assertThat(trees.staged()).isNotEmpty();
    assertThat(trees.convert(0, SD, "/a")).contains("Files: 6 converted.");
    assertConverted(files);
  }

  @Test
  void secondRunLeavesALiveOneAloneAndAnInterruptClearsUp() throws IOException {
    List<TestFile> files = write(6);
    try (Jvm slow = startSlowly("20k")) {
      List<String> stages = trees.staged();
      assertThat(trees.convert(0, SD, "/a")).contains("Files: 6 converted.");
      assertThat(trees.staged()).containsAll(stages);
      slow.interrupt();
      assertThat(slow.awaitExit(Jvm.INTERRUPTED)).contains("Interrupted");
    }
    assertConverted(files);
  }

  @Test
  void twoRunsAtOnceConvertEachFileOnce() throws IOException {
    List<TestFile> files = write(40);
    try (Jvm one = CLUSTER.startHadoopEc("convert", "--policy", SD, "/a");
        Jvm other = CLUSTER.startHadoopEc("convert", "--policy", SD, "/a")) {
      assertThat((one.awaitExit(0) + other.awaitExit(0)).lines())
          .filteredOn(line -> line.startsWith("converted "))
          .doesNotHaveDuplicates()
          .hasSameSizeAs(files);
    }
    assertConverted(files);
  }

  @Test
  void ordinaryUserIsToldOfTooFewNodesByTheCopy() throws Exception {
    TestFile file = trees.replicated("/a/file", 2 * MIB, SmallFiles.SD);
    trees.give("/a", "alice", "staff");
    LocalCluster.enable(fs, Policies.RS_6_3);
    var wide = Policies.withCell(Policies.RS_3_2, MIB / 2);
    LocalCluster.enable(fs, wide);
    cluster.stop(cluster.runningNodes().get(0));
    cluster.declareDead();
    for (String policy : List.of(Policies.RS_6_3.getName(), wide.getName())) {
      assertThat(CLUSTER.hadoopEcAs("alice", 1, "convert", "--policy", policy, "/a"))
          .containsPattern(policy + " needs [59] DataNodes that have room");
    }
    assertThat(trees.policyOf(file)).isEqualTo("replication");
    trees.assertNothingIsLeft();
  }

  @Test
  void jobConvertsAndReportsEachFile() throws IOException {
    List<TestFile> files = write(5);
    trees.replicated("/a/tiny", 1, SmallFiles.SD);
    Configuration conf = new Configuration(cluster.conf());
    conf.set("mapreduce.jobtracker.staging.root.dir", "/staging");
    conf.set("mapreduce.cluster.local.dir", cluster.hadoop().getDataDirectory() + "/mapred");
    String printed =
        new HdfsShell(conf)
            .hadoopEc("convert", "--policy", SD, "--mapreduce", "--tasks=2", "--min-size=2", "/a")
            .require(0);
    assertThat(printed)
        .contains("running as job_", "converted /a/4\n", "Files: 5 converted, 1 skipped.");
    assertConverted(files);
  }

  @Test
  void guardConvertsFilesAsTheyComeOfAgeByTheInnermostRule() throws IOException {
    TestFile old = trees.replicated("/a/old", MIB, SmallFiles.SD);
    TestFile young = trees.replicated("/a/young", MIB, SmallFiles.SD);
    TestFile inner = trees.replicated("/a/b/old", 3 * MIB, SmallFiles.SD);
    long longAgo = System.currentTimeMillis() - Duration.ofDays(31).toMillis();
    fs.setTimes(old.path(), longAgo, -1);
    fs.setTimes(inner.path(), longAgo, -1);
    assertThat(CLUSTER.hadoopEc(2, "guard", "--convert=/a:1d:" + SD, "/a/b"))
        .contains("/a is not under a guarded PATH");
    assertThat(CLUSTER.hadoopEc(3, "guard", "--convert=/a:1d:RS")).contains("no policy 'RS'");

    try (GuardProcess guard =
        new GuardProcess(
            cluster, "--sweep-every=1s", "--convert=/a:30d:" + SD, "--convert=/a/b:1w:" + RS)) {
      guard.jvm.awaitOutput("conversion of /a/b to " + RS + " done. Files: 1 converted.");
      assertThat(List.of(trees.policyOf(old), trees.policyOf(young), trees.policyOf(inner)))
          .containsExactly(SD, "replication", RS);
      fs.setTimes(young.path(), longAgo, -1);
      guard.jvm.awaitOutput("sealed /a/young");
      guard.jvm.awaitOutput("converted /a/young");
      assertThat(guard.jvm.output())
          .containsOnlyOnce("converted /a/b/old")
          .doesNotContain("failed");
    }
    assertConverted(List.of(old, young));
  }

  @Test
  void wayBackEndsOnlyWhenNothingNeedsTheJar() throws Exception {
    TestFile file = SmallFiles.write(cluster, "/cold/file");
    CLUSTER.hadoopEc(0, "seal", "/");
    CLUSTER.hadoopEc(0, "archive", "create", "--alpha=1", "/vault");
    TestFile deleted = SmallFiles.write(cluster, "/s/deleted");
    fs.allowSnapshot(new Path("/s"));
    fs.createSnapshot(new Path("/s"), "old");
    fs.delete(deleted.path(), false);
    assertThat(CLUSTER.hadoopEcAs("alice", 3, "doctor", "--uninstall")).contains("superuser");
    assertThat(CLUSTER.hadoopEc(1, "doctor", "--uninstall"))
        .contains(": /cold/file\n", ": /cold, /s\n", ": /vault\n", ": " + SD, "5 faults.");

    trees.convert(0, RS, "--set-directories", "/cold", "/s");
    fs.delete(new Path("/vault"), true);
    assertThat(CLUSTER.hadoopEc(0, "unseal", "/"))
        .endsWith("Unsealed 1 file, and deleted 2 seals. No seal is left.\n");
    assertThat(fs.listXAttrs(file.path())).isEmpty();
    assertThat(fs.listStatus(new Path("/")))
        .extracting(FileStatus::getPath)
        .extracting(Path::getName)
        .containsExactly("cold", "s");
    List<String> policies = new ArrayList<>(List.of(SD));
    for (int cell = MIB / 64; cell <= MIB; cell *= 2) {
      ErasureCodingPolicy unused = new ErasureCodingPolicy(new ECSchema("sd", 4, 2), cell);
      LocalCluster.enable(fs, unused);
      policies.add(unused.getName());
    }
    assertThat(CLUSTER.hadoopEc(1, "doctor", "--uninstall"))
        .contains(": /s/.snapshot/old/deleted\n", "2 faults.")
        .contains(policies);

    fs.deleteSnapshot(new Path("/s"), "old");
    for (String policy : policies) {
      fs.removeErasureCodingPolicy(policy);
    }
    assertThat(CLUSTER.hadoopEc(0, "doctor", "--uninstall")).endsWith("No faults.\n");
    try (DistributedFileSystem stock = cluster.newStockClient()) {
      file.assertReadsRight(stock);
    }
  }
}
