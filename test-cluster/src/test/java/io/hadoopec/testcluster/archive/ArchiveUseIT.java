package io.hadoopec.testcluster.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ArchiveRig;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.security.PrivilegedExceptionAction;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapreduce.Job;
import org.apache.hadoop.mapreduce.lib.input.FileInputFormat;
import org.apache.hadoop.mapreduce.lib.input.TextInputFormat;
import org.apache.hadoop.mapreduce.lib.output.FileOutputFormat;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Putting, getting, and reading through {@code ae://}. */
class ArchiveUseIT {
  private static ArchiveRig rig;

  @TempDir java.nio.file.Path local;

  @BeforeAll
  static void start() throws IOException {
    rig = new ArchiveRig(5);
  }

  @AfterAll
  static void stop() {
    rig.close();
  }

  @Test
  void killedPutChangesNothingShutsOthersOutAndCanBeRunAgain() throws Exception {
    rig.run(0, "create", "/killed", "--alpha", "1");
    rig.source("/first", 10);
    rig.run(0, "put", "/killed", "/first");
    String before = rig.run(0, "ls", "/killed");
    java.nio.file.Path big = local.resolve("big");
    resize(big, 4L << 30);
    try (Jvm writer = rig.start("put", "/killed", "file://" + big)) {
      writer.await(
          "the packs", () -> rig.fs.globStatus(new Path("/killed/staging-*/pack*")).length > 1);
      assertThat(rig.run(3, "repair", "/killed", "--wait", "0")).contains("Another writer");
      assertThat(writer.isAlive()).isTrue();
    }
    assertThat(rig.run(0, "ls", "/killed")).isEqualTo(before);
    rig.run(0, "verify", "/killed");

    resize(big, 50_000);
    rig.cluster.hadoop().setLeasePeriod(1000, 1_200_000);
    rig.run(0, "put", "/killed", "file://" + big);
    rig.cluster.hadoop().setLeasePeriod(60_000, 1_200_000);
    assertThat(rig.read("ae:///killed/big")).isEqualTo(new byte[50_000]);
    assertThat(rig.fs.globStatus(new Path("/killed/staging-*"))).isEmpty();
  }

  @Tag("long")
  @Test
  void killedUpgradeAndKilledRepairLoseNothingAndCanBeRunAgain() throws Exception {
    rig.run(0, "create", "/twice", "--alpha", "1");
    byte[] bytes = rig.source("/member", 60_000_000);
    rig.run(0, "put", "/twice", "/member");
    rig.cluster.hadoop().setLeasePeriod(1000, 1_200_000);
    try {
      killOnceItWrites("upgrade", "/twice", "--alpha", "2");
      rig.run(0, "verify", "/twice");
      // Any writer clears up, even one that is then refused.
      rig.run(2, "upgrade", "/twice", "--alpha", "1");
      assertThat(rig.files("/twice").size()).as("the files of alpha 1, or of 2").isIn(12, 17);
      rig.run(0, "upgrade", "/twice", "--alpha", "3");

      rig.rot("/twice", "data0", 5);
      killOnceItWrites("repair", "/twice");
      assertThat(Arrays.mismatch(rig.read("ae:///twice/member"), bytes)).isEqualTo(-1);
      rig.run(0, "repair", "/twice");
    } finally {
      rig.cluster.hadoop().setLeasePeriod(60_000, 1_200_000);
    }
    rig.run(0, "verify", "/twice");
    assertThat(Arrays.mismatch(rig.read("ae:///twice/member"), bytes)).isEqualTo(-1);
    assertThat(rig.fs.globStatus(new Path("/twice/staging-*"))).isEmpty();
  }

  private void killOnceItWrites(String... arguments) throws Exception {
    try (Jvm writer = rig.start(arguments)) {
      Path packs = new Path(arguments[1] + "/staging-*/*pack*");
      LocalCluster.await("a pack", () -> !writer.isAlive() || rig.fs.globStatus(packs).length > 0);
      assertThat(writer.killAfter(Duration.ZERO))
          .as("killed, or done just before")
          .isIn(Jvm.KILLED, 0);
    }
  }

  @Test
  @Tag("long")
  void writerWhoseLeaseLapsedCannotCommit() throws Exception {
    rig.run(0, "create", "/lapsed", "--alpha", "1");
    rig.source("/winner", 10);
    resize(local.resolve("big"), 4L << 30);
    try (Jvm writer = rig.start("put", "/lapsed", "file://" + local.resolve("big"))) {
      writer.await(
          "the packs", () -> rig.fs.globStatus(new Path("/lapsed/staging-*/pack*")).length > 1);
      rig.cluster.hadoop().setLeasePeriod(1, 1_200_000);
      rig.run(0, "put", "/lapsed", "/winner");
      writer.awaitExit(3);
    } finally {
      rig.cluster.hadoop().setLeasePeriod(60_000, 1_200_000);
    }

    assertThat(rig.run(0, "ls", "/lapsed")).contains("winner", "1 member,");
    rig.run(0, "verify", "/lapsed");
  }

  private static void resize(java.nio.file.Path file, long length) throws IOException {
    try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
      sparse.setLength(length);
    }
  }

  @Test
  void oddLocalNamesComeBackAndNothingIsOverwritten() throws IOException {
    List<String> names = List.of("a:b", "x", ".x.crc", "50% [*]?#", "line\nbreak", "back\\slash");
    java.nio.file.Path tree = Files.createDirectory(local.resolve("tree"));
    for (String name : names) {
      Files.writeString(tree.resolve(name), name);
    }
    rig.run(0, "create", "/odd", "--alpha", "1");
    rig.run(0, "put", "/odd", "file://" + tree);
    assertThat(rig.run(0, "ls", "/odd")).contains("tree/line\\u000abreak", "7 members");
    java.nio.file.Path copy = local.resolve("copy");
    rig.run(0, "get", "/odd", "tree", "file://" + copy);
    assertThat(copy.toFile().list()).containsExactlyInAnyOrderElementsOf(names);
    for (String name : names) {
      assertThat(copy.resolve(name)).hasContent(name);
    }
    assertThat(rig.run(3, "get", "/odd", "tree/x", "file://" + copy)).contains("already exists");
    java.nio.file.Path linked = Files.createDirectory(local.resolve("linked"));
    Files.createSymbolicLink(linked.resolve("tree"), local.resolve("outside"));
    assertThat(rig.run(3, "get", "/odd", "/", "file://" + linked)).contains("as a link");
    assertThat(rig.run(3, "get", "/odd", "../x", "file://" + copy)).contains("no member named");
    assertThat(local.resolve("outside")).doesNotExist();
  }

  @Test
  void badPutsAddNothing() throws IOException {
    rig.run(0, "create", "/bad", "--alpha", "1");
    rig.source("/in/taken", 0);
    rig.source("/in/free", 10);
    rig.run(0, "put", "/bad", "/in/taken");
    List<Path> before = rig.files("/bad");
    assertThat(rig.run(3, "put", "/bad", "/in/free", "/in/taken")).contains("taken already exists");
    assertThat(rig.run(3, "put", "/bad", "/in/free", "/in/absent")).contains("does not exist");
    assertThat(rig.run(3, "put", "/bad", "/bad")).contains("holds the archive");
    assertThat(rig.run(3, "put", "/in", "/in/free")).contains("is not an archive");
    Files.createSymbolicLink(local.resolve("link"), local.resolve("nowhere"));
    assertThat(rig.run(3, "put", "/bad", "file://" + local)).contains("broken link");
    try (FSDataOutputStream open = rig.fs.create(new Path("/in/open"))) {
      open.write(new byte[9]);
      open.hflush();
      assertThat(rig.run(3, "put", "/bad", "/in/free", "/in/open"))
          .contains("still open for writing");
    }
    assertThat(rig.run(3, "create", "/bad", "--alpha", "2")).contains("not an empty directory");
    assertThat(rig.run(2, "upgrade", "/bad", "--alpha", "1")).contains("can only be raised");
    assertThat(rig.files("/bad")).isEqualTo(before);
    assertThat(rig.read("ae:///bad/taken")).isEmpty();
  }

  @Test
  void userWhoIsNotTheSuperuserRaisesOneChainToThreeClasses() throws Exception {
    byte[] bytes = rig.source("/home/file", 100_000);
    rig.fs.setOwner(new Path("/home"), "ann", "users");
    UserGroupInformation.createRemoteUser("ann")
        .doAs(
            (PrivilegedExceptionAction<String>)
                () -> {
                  rig.run(0, "create", "/home/a", "--alpha", "1");
                  rig.run(0, "put", "/home/a", "/home/file");
                  assertThat(rig.run(0, "upgrade", "/home/a", "--alpha", "3", "-p", "4"))
                      .contains("AE(3,1,4)");
                  return rig.run(0, "verify", "/home/a");
                });
    assertThat(rig.fs.getFileStatus(rig.pack("/home/a", "lh0")).getOwner()).isEqualTo("ann");
    for (String lane : List.of("data", "h", "rh")) {
      for (int way = 0; way < 3; way++) {
        rig.fs.delete(rig.pack("/home/a", lane + way), false);
      }
    }
    assertThat(rig.read("ae:///home/a/file")).isEqualTo(bytes);
  }

  @Tag("long")
  @Test
  void hundredThousandMembersCostTwentyTwoFiles() throws IOException {
    for (int i = 0; i < 100_000; i++) {
      java.nio.file.Path file = local.resolve("many/" + i / 1000 + "/" + i);
      if (i % 1000 == 0) {
        Files.createDirectories(file.getParent());
      }
      Files.writeString(file, "member " + i);
    }
    rig.run(0, "create", "/many", "--alpha", "3");
    assertThat(rig.run(0, "put", "/many", "file://" + local.resolve("many")))
        .contains("100101 members");
    assertThat(rig.files("/many")).hasSize(22);
    assertThat(rig.read("ae:///many/many/77/77123")).asString(UTF_8).isEqualTo("member 77123");
  }

  @Test
  void shellSeeksAndMapReduceWorkDegraded() throws IOException {
    List<String> lines = IntStream.range(0, 50_000).mapToObj(i -> "line " + i).toList();
    String text = String.join("\n", lines);
    Files.writeString(Files.createDirectory(local.resolve("logs")).resolve("day 1"), text);
    rig.source("/padding", 1234);
    rig.run(0, "create", "/jobs", "--alpha", "2");
    rig.run(0, "put", "/jobs", "/padding", "file://" + local.resolve("logs"));
    rig.fs.delete(rig.pack("/jobs", "data1"), false);
    rig.rot("/jobs", "h1", 7, 30);
    String root = "ae://hdfs-" + rig.fs.getUri().getAuthority() + "/jobs";
    assertThat(rig.shell(0, "hdfs", "dfs", "-ls", root))
        .contains("Found 2 items", root + "/logs\n");
    assertThat(rig.shell(0, "hdfs", "dfs", "-cat", root + "/logs/d*")).isEqualTo(text);
    assertThat(rig.shell(1, "hdfs", "dfs", "-rm", "-skipTrash", root + "/padding"))
        .contains("read-only");
    assertThat(rig.shell(1, "hdfs", "dfs", "-ls", root + "/absent")).contains("No such file");
    assertThat(sortWithMapReduce(root + "/logs")).isEqualTo(lines);

    Path path = new Path(root + "/logs/day 1");
    try (FSDataInputStream in = path.getFileSystem(rig.cluster.conf()).open(path)) {
      for (int at : new Random(1).ints(50, 0, text.length()).toArray()) {
        in.seek(at);
        assertThat(in.readNBytes(5000))
            .asString(UTF_8)
            .isEqualTo(text.substring(at, Math.min(text.length(), at + 5000)));
      }
      assertThatThrownBy(() -> in.seek(text.length() + 1)).isInstanceOf(EOFException.class);
    }
  }

  /** Runs a job that sorts the lines by their offsets, with a map task for each split. */
  private List<String> sortWithMapReduce(String directory) throws IOException {
    JobConf job = new JobConf(rig.cluster.conf());
    job.set("hadoop.tmp.dir", local.resolve("work").toString());
    job.set("mapreduce.jobtracker.staging.root.dir", local.resolve("staging").toString());
    job.setInt("mapreduce.client.completion.pollinterval", 100);
    job.setInt("mapreduce.task.io.sort.mb", 4);
    job.setLong("mapreduce.input.fileinputformat.split.maxsize", 80_000);
    Job sort = Job.getInstance(job);
    FileInputFormat.addInputPath(sort, new Path(directory));
    FileOutputFormat.setOutputPath(sort, new Path("/sorted"));
    try (sort) {
      assertThat(sort.waitForCompletion(false)).isTrue();
      assertThat(new TextInputFormat().getSplits(sort)).hasSize(7);
    } catch (InterruptedException | ClassNotFoundException e) {
      throw new IOException(e);
    }
    return new String(rig.read("/sorted/part-r-00000"), UTF_8)
        .lines()
        .map(line -> line.substring(line.indexOf('\t') + 1))
        .toList();
  }
}
