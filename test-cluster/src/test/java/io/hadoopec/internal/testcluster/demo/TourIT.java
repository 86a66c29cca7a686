package io.hadoopec.internal.testcluster.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Random;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The demo's verdicts can fail. That they pass is shown by running the demo itself. */
@Tag("long")
class TourIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER = new ClusterExtension(new HdfsConfiguration());

  @TempDir java.nio.file.Path directory;

  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();

  private interface Sabotage {
    void run() throws IOException;
  }

  /** Runs the tour, and the sabotage when a line that starts with {@code cue} is printed. */
  private boolean tour(java.nio.file.Path file, String cue, Sabotage sabotage) throws IOException {
    PrintStream terminal =
        new PrintStream(printed, true, UTF_8) {
          @Override
          public void println(String line) {
            super.println(line);
            try {
              if (line.startsWith(cue)) {
                sabotage.run();
              }
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          }
        };
    java.nio.file.Path policies = java.nio.file.Path.of("../conf/ec-policies.xml").toAbsolutePath();
    return new Tour(CLUSTER.get(), terminal)
        .run(policies, List.of(new Trial(Policies.SD, false, Trial.Rot.NONE)), file, () -> true);
  }

  @Test
  void readThatDiffersFails() throws IOException {
    java.nio.file.Path file = Files.writeString(directory.resolve("a b:[1]*.txt"), "before");
    assertThat(tour(file, "$ hdfs dfs -mkdir", () -> Files.writeString(file, "after"))).isFalse();
    assertThat(printed.toString(UTF_8)).containsPattern("SD-6-2-1024k +2 nodes +DIFFERS +same");
  }

  @Test
  void rebuildThatDiffersFails() throws IOException {
    byte[] bytes = new byte[6 << 20];
    new Random(1).nextBytes(bytes);
    java.nio.file.Path file = Files.write(directory.resolve("file"), bytes);
    Sabotage forgeSource = () -> Disks.forge(CLUSTER.get().blocks(Tour.STORED).get(0), 100);
    assertThat(tour(file, "# Waiting", forgeSource)).isFalse();
    assertThat(printed.toString(UTF_8)).containsPattern("SD-6-2-1024k +2 nodes +same +DIFFERS");
  }
}
