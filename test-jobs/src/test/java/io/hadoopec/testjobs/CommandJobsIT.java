package io.hadoopec.testjobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import io.hadoopec.internal.job.FileJob;
import io.hadoopec.internal.job.JobSettings;
import io.hadoopec.internal.operation.FileOperation;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Scrubber;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.JavaCommand;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.security.PrivilegedExceptionAction;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.mapreduce.Cluster;
import org.apache.hadoop.mapreduce.Counters;
import org.apache.hadoop.mapreduce.Job;
import org.apache.hadoop.mapreduce.JobCounter;
import org.apache.hadoop.mapreduce.JobID;
import org.apache.hadoop.mapreduce.MRJobConfig;
import org.apache.hadoop.mapreduce.TaskType;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** {@code --mapreduce}. */
@Tag("long")
class CommandJobsIT {
  private static final int SMALL = 400_000;
  private static final List<String> ODD_NAMES =
      List.of(
          " a b ",
          "a\tb",
          "a\nb",
          "a\r\n1 b",
          "a,b",
          "*[a]{b,c}?",
          "${user.name}",
          "%20\"\\<é日😀>");

  private static Hdfs hdfs;
  private static Yarn yarn;

  @BeforeAll
  static void start() throws IOException {
    hdfs = new Hdfs(Kind.K + Kind.M + 1);
    yarn = new Yarn(hdfs);
  }

  @AfterAll
  static void stop() throws IOException {
    yarn.close();
    hdfs.close();
  }

  @AfterEach
  void noJobLeavesItsFilesBehind() throws IOException {
    assertThat(hdfs.fs.globStatus(new Path("/staging/*/.staging/hadoop-ec-*"))).isEmpty();
  }

  @Test
  void sealOutlivesTheDeathOfATaskAndReportsEachFileOnce() throws Exception {
    List<Path> files = oddFiles("/seal");
    Configuration conf = DyingCommitter.in(yarn.conf());
    conf.setBoolean(MRJobConfig.MAP_SPECULATIVE, true);
    HdfsShell.Exit exit = asJob(conf, 0, "seal", "--json", "-e", "1,3", "/seal");

    assertThat(field(exit.out(), "path"))
        .containsExactlyElementsOf(field(hdfs.hadoopEc(0, "status", "--json", "/seal"), "path"))
        .containsExactlyInAnyOrderElementsOf(files.stream().map(Path::toString).toList());
    // The dead attempt had sealed its half.
    assertThat(exit.out()).contains("\"summary\":{\"sealed\":4,\"already-sealed\":4,");
    assertThat(field(hdfs.hadoopEc(0, "status", "--json", "/seal"), "spareSectors"))
        .containsOnly("4");
    assertThat(hdfs.hadoopEc(0, "scrub", "/seal")).contains("Files: 8 healthy.");
    Counters counters = job(exit.err()).getCounters();
    assertThat(counters.findCounter(JobCounter.NUM_FAILED_MAPS).getValue()).isEqualTo(1);
    assertThat(count(counters, "sealed")).isEqualTo(4);
    assertThat(count(counters, "already-sealed")).isEqualTo(4);
  }

  @Test
  void scrubReportsAsWithoutTheFlagAndRepairIsBalancedByBytes() throws Exception {
    List<Path> files = oddFiles("/scrub");
    // The first in the listing, and as much work as the others together.
    Path large = new Path("/scrub/  large");
    write(large, 12 << 20);
    hdfs.hadoopEc(0, "seal", "/scrub");
    Disks.corrupt(hdfs.cluster.blocks(files.get(2)).get(1), 5000);
    Disks.corrupt(hdfs.cluster.blocks(files.get(5)).get(7), 100);

    assertSameReport(yarn.localRunner(), 1, "scrub", "/scrub", files.get(2).toString());
    assertSameReport(yarn.localRunner(), 1, "scrub", "--json", "--bandwidth", "1g", "/scrub");

    HdfsShell.Exit exit = asJob(yarn.conf(), 0, "scrub", "--repair", "/scrub");
    assertThat(exit.out())
        .contains("healed /scrub/a\\u000ab\n", "healed /scrub/*[a]{b,c}?\n", "  bad-sectors: ")
        .endsWith("Files: 7 healthy, 2 healed.\n");
    assertThat(hdfs.hadoopEc(0, "scrub", "/scrub")).isEqualTo("Files: 9 healthy.\n");
    Job job = job(exit.err());
    assertThat(count(job.getCounters(), "bytes")).isGreaterThan(16 << 20);
    assertThat(job.getTaskReports(TaskType.MAP))
        .extracting(task -> count(task.getTaskCounters(), "healthy"))
        .containsExactlyInAnyOrder(1L, 6L);
  }

  @Test
  void convertOutlivesTheDeathOfATask() throws Exception {
    List<Path> files = oddFiles("/convert");
    hdfs.hadoopEc(0, "seal", "/convert");
    byte[] first = hdfs.read(files.get(0));
    String policy = Kind.SD.policy().getName();
    HdfsShell.Exit exit =
        asJob(
            DyingCommitter.in(yarn.conf()), 0, "convert", "--json", "--policy", policy, "/convert");

    assertThat(field(exit.out(), "path"))
        .containsExactlyInAnyOrderElementsOf(files.stream().map(Path::toString).toList());
    for (Path file : files) {
      hdfs.assertStoredAs(Kind.SD, file);
    }
    assertThat(hdfs.read(files.get(0))).isEqualTo(first);
    assertThat(field(hdfs.hadoopEc(0, "status", "--json", "/convert"), "spareSectors"))
        .containsOnly("2");
    assertThat(job(exit.err()).getCounters().findCounter(JobCounter.NUM_FAILED_MAPS).getValue())
        .isEqualTo(1);
    assertThat(hdfs.fs.globStatus(new Path("/.hadoop-ec-convert.*"))).isEmpty();
  }

  @Test
  void archiveVerifyReportsAsWithoutTheFlag() throws Exception {
    Path archive = new Path("/vault ${user.name},%20\n*");
    write(new Path("/first/a\nb"), SMALL);
    write(new Path("/first/c"), SMALL);
    write(new Path("/second"), SMALL);
    hdfs.hadoopEc(0, "archive", "create", archive.toString(), "--alpha", "1");
    hdfs.hadoopEc(0, "archive", "put", archive.toString(), "/first");
    hdfs.hadoopEc(0, "archive", "put", archive.toString(), "/second");
    assertSameReport(yarn.localRunner(), 0, "archive", "verify", archive.toString());

    for (String pack : List.of("data0", "h0", "h1", "h2")) {
      Disks.corrupt(hdfs.archived(archive, "pack-000000." + pack).file(), 8192, 16_384);
    }
    HdfsShell.Exit exit = assertSameReport(yarn.conf(), 1, "archive", "verify", archive.toString());
    assertThat(exit.out()).contains("rotten  /vault", "lost  first/a\\u000ab\n", "1 member lost");
    assertThat(count(job(exit.err()).getCounters(), "rotten")).isPositive();
    assertSameReport(yarn.localRunner(), 1, "archive", "verify", "--json", archive.toString());
  }

  @Test
  void whatCannotBeListedOrReadKeepsItsPlaceInTheReport() throws Exception {
    hdfs.mkdir(new Path("/mixed"), Kind.SD);
    for (String name : List.of("a", "b/hidden", "c", "d")) {
      write(new Path("/mixed", name), 1000);
    }
    hdfs.fs.setPermission(new Path("/mixed/b"), new FsPermission("700"));
    hdfs.fs.setPermission(new Path("/mixed/c"), new FsPermission("600"));
    UserGroupInformation.createUserForTesting("ann", new String[] {"staff"})
        .doAs(
            (PrivilegedExceptionAction<?>)
                () -> {
                  Configuration conf = yarn.localRunner();
                  String report = assertSameReport(conf, 1, "scrub", "--json", "/mixed").out();
                  assertThat(field(report, "state"))
                      .containsExactly("healthy", "failed", "failed", "healthy");
                  assertThat(asJob(conf, 3, "seal", "/mixed").err())
                      .contains("Only the HDFS superuser");
                  return null;
                });
  }

  @Test
  void fileThatIsMovedAfterTheListingIsStillChecked() throws IOException {
    hdfs.mkdir(new Path("/before"), Kind.SD);
    write(new Path("/before/file"), SMALL);
    Disks.corrupt(hdfs.cluster.blocks(new Path("/before/file")).get(0), 100);
    JobSettings spread = new JobSettings(yarn.localRunner(), "scrub", 1, id -> {});
    FileOperation scrub = new Scrubber(false);
    List<Result> results = new ArrayList<>();
    try (FileJob job = new FileJob(spread, scrub, 0, hdfs.scratch)) {
      job.add(hdfs.fs, "/before");
      hdfs.fs.rename(new Path("/before"), new Path("/after"));
      job.run(results::add);
    }
    assertThat(results).extracting(Result::state).containsExactly(Result.State.DAMAGED);
  }

  @Test
  void noFilesNeedNoJob() throws IOException {
    hdfs.fs.mkdirs(new Path("/empty"));
    assertThat(assertSameReport(yarn.conf(), 0, "seal", "/empty").err()).isEmpty();
  }

  @Test
  void jobThatFailsGivesNoReport() throws IOException {
    write(Kind.SD.path("file"), 1000);
    HdfsShell.Exit exit =
        asJob(yarn.localRunner(), 3, "scrub", "--repair", "--staging-dir", "/no/such", "/data");
    assertThat(exit.out()).isEmpty();
    assertThat(exit.err()).contains("ended as FAILED, so there is no report");
  }

  @Test
  void stoppingTheCommandKillsItsJob() throws Exception {
    hdfs.mkdir(new Path("/slow"), Kind.SD);
    write(new Path("/slow/file"), 4 << 20);
    java.nio.file.Path settings = hdfs.scratch.resolve("yarn.xml");
    try (OutputStream out = Files.newOutputStream(settings)) {
      yarn.conf().writeXml(out);
    }
    try (Jvm command =
        new JavaCommand()
            .hadoopEc(
                hdfs.cluster.uri(),
                "-conf",
                settings.toString(),
                "scrub",
                "--mapreduce",
                "--bandwidth",
                "1k",
                "/slow")) {
      command.awaitOutput("running as");
      command.interrupt();
      String submitted =
          command
              .awaitExit(Jvm.INTERRUPTED)
              .lines()
              .filter(line -> line.contains("running as"))
              .findFirst()
              .orElseThrow();
      LocalCluster.await("the end of the job", () -> yarn.wasKilled(id(submitted)));
    }
  }

  @Test
  void withoutMapReduceOnlyTheFlagIsRefused() throws Exception {
    write(Kind.STAIR.path("file"), 1000);
    String path = Kind.STAIR.directory().toString();
    assertThat(withoutMapReduce(0, "seal", path)).contains("Files: 1 sealed.");
    assertThat(withoutMapReduce(3, "seal", "--mapreduce", path))
        .contains("hadoop-ec: MapReduce is not on the class path.");
  }

  private static String withoutMapReduce(int status, String... arguments) throws Exception {
    try (Jvm command =
        new JavaCommand()
            .without("hadoop-(mapreduce|yarn).*")
            .hadoopEc(hdfs.cluster.uri(), arguments)) {
      return command.awaitExit(status);
    }
  }

  private static HdfsShell.Exit asJob(Configuration conf, int status, String... arguments)
      throws IOException {
    return Hdfs.hadoopEc(
        conf,
        status,
        Stream.concat(Stream.of(arguments), Stream.of("--mapreduce", "--tasks", "2"))
            .toArray(String[]::new));
  }

  private static HdfsShell.Exit assertSameReport(
      Configuration conf, int status, String... arguments) throws IOException {
    HdfsShell.Exit exit = asJob(conf, status, arguments);
    assertThat(exit.out()).isEqualTo(hdfs.hadoopEc(status, arguments));
    return exit;
  }

  private static Job job(String printed) throws IOException, InterruptedException {
    return new Cluster(yarn.conf()).getJob(id(printed));
  }

  private static JobID id(String printed) {
    Matcher id = Pattern.compile("running as (job_[0-9_]+)").matcher(printed);
    assertThat(id.find()).as("%s", printed).isTrue();
    return JobID.forName(id.group(1));
  }

  private static long count(Counters counters, String name) {
    return counters.findCounter("hadoop-ec", name).getValue();
  }

  private static List<String> field(String report, String name) {
    List<String> values = new ArrayList<>();
    for (JsonElement file :
        JsonParser.parseString(report).getAsJsonObject().getAsJsonArray("files")) {
      values.add(file.getAsJsonObject().get(name).getAsString());
    }
    return values;
  }

  private static List<Path> oddFiles(String directory) throws IOException {
    hdfs.mkdir(new Path(directory), Kind.RS);
    List<Path> files = ODD_NAMES.stream().map(name -> new Path(directory + "/" + name)).toList();
    for (Path file : files) {
      write(file, SMALL);
    }
    return files;
  }

  private static void write(Path file, int length) throws IOException {
    byte[] bytes = new byte[length];
    new Random(file.toString().hashCode()).nextBytes(bytes);
    hdfs.write(file, bytes);
    if (hdfs.fs.getErasureCodingPolicy(file) != null) {
      hdfs.cluster.awaitReported(file);
    }
  }
}
