package io.hadoopec.testjobs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapreduce.CounterGroup;
import org.apache.hadoop.mapreduce.Job;
import org.apache.hadoop.tools.DistCp;
import org.apache.hadoop.util.ToolRunner;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** Jobs that know nothing of hadoop-ec. The test that stops nodes comes last. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("long")
class MapReduceIT {
  private static final String COMPOSITE_CRC = "-Ddfs.checksum.combine.mode=COMPOSITE_CRC";
  private static final List<List<String>> PARTS = List.of(lines(0), lines(1));

  private static Hdfs hdfs;
  private static Yarn yarn;

  @BeforeAll
  static void start() throws IOException {
    hdfs = new Hdfs(Damage.DATA_NODES);
    yarn = new Yarn(hdfs);
    for (Kind kind : Kind.values()) {
      for (int part = 0; part < PARTS.size(); part++) {
        hdfs.write(kind.path("in/part-" + part), bytes(PARTS.get(part).stream()));
      }
    }
  }

  @AfterAll
  static void stop() throws IOException {
    yarn.close();
    hdfs.close();
  }

  @Test
  void distCpCopiesFromEveryKindIntoThePolicyOfItsTarget() throws Exception {
    hdfs.mkdir(new Path("/gathered"), Kind.LIBER8TION_ROWS);
    distCp(yarn.conf(), COMPOSITE_CRC, "-m", "1", "/data", "/gathered");
    for (Kind kind : Kind.values()) {
      assertCopied(kind, new Path("/gathered" + kind.directory()), Kind.LIBER8TION_ROWS);
    }
  }

  @Test
  void directDistCpGivesEachDirectoryItsOwnPolicy() throws Exception {
    for (Kind kind : Kind.values()) {
      hdfs.mkdir(new Path("/dealt", kind.name()), after(kind));
    }
    distCp(yarn.localRunner(), COMPOSITE_CRC, "-update", "-direct", "/data", "/dealt");
    for (Kind kind : Kind.values()) {
      assertCopied(kind, new Path("/dealt", kind.name()), after(kind));
    }
  }

  @Test
  void distCpCanKeepThePolicyOfEachFile() throws Exception {
    distCp(yarn.localRunner(), "-pe", "/data", "/kept");
    for (Kind kind : Kind.values()) {
      assertCopied(kind, new Path("/kept", kind.name()), kind);
    }
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void resultsAreTheSameOnEveryKindWhenHealthyAndWhenDamaged() throws Exception {
    Damage damage = new Damage(hdfs);
    Path archive = new Path(damage.archive("in"));

    damage.flipScatteredSectors("in");
    Configuration probing = yarn.conf();
    probing.setBoolean(SortJob.PROBE, true);
    probing.set("mapreduce.map.java.opts", Yarn.FULL_JVM);
    probing.set("mapreduce.reduce.java.opts", Yarn.FULL_JVM);
    CounterGroup vectorBytes = sort(probing, archive, "in", "sorted");
    assertThat(vectorBytes.findCounter("MAP").getValue()).isGreaterThanOrEqualTo(VectorProbe.BYTES);
    assertThat(vectorBytes.findCounter("REDUCE").getValue()).isEqualTo(VectorProbe.BYTES);

    damage.loseNodesAndSectors("sorted");
    sort(yarn.conf(), archive, "sorted", "again");
    damage.assertBeyondHadoopsReader("sorted");
  }

  private static CounterGroup sort(Configuration conf, Path archive, String input, String output)
      throws Exception {
    List<Path> inputs = new ArrayList<>(List.of(archive));
    Stream.of(Kind.values()).forEach(kind -> inputs.add(kind.path(input)));
    try (Job job = SortJob.create(conf, inputs, output)) {
      assertThat(job.waitForCompletion(true)).as("%s", job).isTrue();
      for (Kind kind : Kind.values()) {
        List<Path> parts = hdfs.parts(kind.path(output));
        assertThat(parts).hasSameSizeAs(PARTS);
        for (int part = 0; part < PARTS.size(); part++) {
          assertHolds(parts.get(part), kind, bytes(PARTS.get(part).stream().sorted()));
        }
      }
      assertHolds(
          new Path(SortJob.fromArchive(output), "part-r-00000"),
          SortJob.COMMITTED,
          bytes(PARTS.stream().flatMap(part -> part.stream().sorted())));
      return job.getCounters().getGroup(SortJob.VECTOR_BYTES);
    }
  }

  private static void distCp(Configuration conf, String... arguments) throws Exception {
    assertThat(ToolRunner.run(conf, new DistCp(conf, null), arguments)).isZero();
  }

  private static Kind after(Kind kind) {
    return Kind.values()[(kind.ordinal() + 1) % Kind.values().length];
  }

  /** DistCp passes over a checksum that it cannot get, so this asks for them too. */
  private static void assertCopied(Kind from, Path directory, Kind to) throws IOException {
    Configuration composite = new Configuration(hdfs.cluster.conf());
    composite.set("dfs.checksum.combine.mode", "COMPOSITE_CRC");
    try (FileSystem fs = FileSystem.newInstance(composite)) {
      for (int part = 0; part < PARTS.size(); part++) {
        Path copy = new Path(directory, "in/part-" + part);
        assertHolds(copy, to, bytes(PARTS.get(part).stream()));
        assertThat(fs.getFileChecksum(copy))
            .isEqualTo(fs.getFileChecksum(from.path("in/part-" + part)));
      }
    }
  }

  private static void assertHolds(Path file, Kind kind, byte[] expected) throws IOException {
    hdfs.assertStoredAs(kind, file);
    assertThat(Arrays.mismatch(hdfs.read(file), expected))
        .as("the first wrong byte of %s", file)
        .isEqualTo(-1);
  }

  /** A stripe and a part of the next. */
  private static List<String> lines(int seed) {
    Random random = new Random(seed);
    byte[] line = new byte[250];
    return Stream.generate(
            () -> {
              random.nextBytes(line);
              return HexFormat.of().formatHex(line);
            })
        .limit(1000)
        .toList();
  }

  private static byte[] bytes(Stream<String> lines) {
    return lines.collect(Collectors.joining("\n", "", "\n")).getBytes(UTF_8);
  }
}
