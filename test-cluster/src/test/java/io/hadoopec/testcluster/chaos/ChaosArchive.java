package io.hadoopec.testcluster.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.apache.hadoop.fs.BlockLocation;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** An archive of the chaos test, and what its members must read as. */
final class ChaosArchive {
  static final String ROOT = "/vaults";
  private static final int ALPHA = 3;
  private static final int MOST_PUTS = 6;

  private final ChaosModel model;
  private final ClusterExtension extension;
  private final FileSystem fs;
  private final java.nio.file.Path directory;
  private final Random random;
  private final Map<String, byte[]> members = new TreeMap<>();
  private final int format;
  private String vault;
  private int names;
  private int rottenFiles;

  ChaosArchive(
      ChaosModel model,
      ClusterExtension extension,
      java.nio.file.Path directory,
      Random random,
      int format)
      throws IOException {
    this.model = model;
    this.extension = extension;
    this.directory = directory;
    this.random = random;
    this.format = format;
    fs = extension.get().fs();
    begin();
  }

  private void begin() throws IOException {
    vault = ROOT + "/" + format + "-" + names++;
    members.clear();
    extension.hadoopEc(0, "archive", "create", vault, "--alpha=" + ALPHA, "--format=" + format);
    put();
  }

  void put() throws IOException {
    byte[] bytes = new byte[1 + random.nextInt(300_000)];
    random.nextBytes(bytes);
    String name = "member" + names++;
    java.nio.file.Path source = Files.write(directory.resolve(name), bytes);
    shortenLeases();
    extension.hadoopEc(0, "archive", "put", vault, source.toUri().toString());
    members.put(name, bytes);
    model.event("archive puts", name);
  }

  /** The lock of a killed writer would otherwise hold for a minute. */
  private void shortenLeases() {
    extension.get().hadoop().setLeasePeriod(1000, 1_200_000);
  }

  void killPut(ChaosCommands commands) throws IOException {
    java.nio.file.Path endless = directory.resolve("endless");
    try (RandomAccessFile sparse = new RandomAccessFile(endless.toFile(), "rw")) {
      sparse.setLength(16L << 30);
    }
    shortenLeases();
    Jvm writer = commands.start(List.of("archive", "put", vault, endless.toUri().toString()));
    Path packs = new Path(vault, "staging-*/pack*");
    commands.kill(
        writer, "archive put", () -> fs.globStatus(packs).length > 0, random.nextInt(300));
  }

  /** Any one pack rebuilds the others, so one must be left. */
  void rot(ChaosDisks disks) throws IOException {
    FileStatus file = ChaosModel.any(List.of(fs.globStatus(new Path(vault, "put-*/*"))), random);
    rottenFiles++;
    try {
      if (disks.flipAnywhere(file.getPath())) {
        model.fault("files flipped in archives of format " + format, file.getPath());
      }
    } catch (FileNotFoundException e) {
      assertThat(model.isUnattended).as("that a guard may have moved %s", file).isTrue();
    }
  }

  /** Format 1 survives alpha losses, and format 2 twice as many. */
  void read() {
    int losses = model.lostNodes.get() + rottenFiles + (model.hasDecommissioned ? 1 : 0);
    members.forEach(
        (name, bytes) -> {
          Path member = new Path("ae://" + vault + "/" + name);
          try (InputStream in = member.getFileSystem(fs.getConf()).open(member)) {
            assertThat(Arrays.mismatch(in.readAllBytes(), bytes))
                .as("the first WRONG BYTE of %s", member)
                .isEqualTo(-1);
            model.count("archive reads right");
          } catch (IOException e) {
            assertThat(losses).as("losses, at %s", e).isGreaterThan(format * ALPHA);
            model.count("archive reads refused: past tolerance");
          }
        });
  }

  /** Also shows that a killed put left nothing. */
  void repair() throws IOException {
    shortenLeases();
    if (model.isUnattended) {
      LocalCluster.await(
          "the guard to heal " + vault,
          () -> {
            boolean isWhole = extension.hadoopEc("archive", "verify", vault).status() == 0;
            Interrupts.sleep(Duration.ofMillis(isWhole ? 0 : 300));
            return isWhole;
          });
    } else {
      LocalCluster.await("HDFS to trim the copies in " + vault, () -> !hasSecondCopy());
      extension.hadoopEc(0, "archive", "repair", vault);
      extension.hadoopEc(0, "archive", "verify", vault);
    }
    rottenFiles = 0;
    read();
    assertThat(extension.hadoopEc(0, "archive", "ls", vault)).doesNotContain("endless");
    if (!model.isUnattended) {
      assertThat(fs.globStatus(new Path(vault, "staging-*"))).isEmpty();
    }
  }

  /** HDFS makes one for a node that leaves. Until it deletes either, a pack's place is open. */
  private boolean hasSecondCopy() throws IOException {
    for (FileStatus file : fs.globStatus(new Path(vault, "put-*/*"))) {
      for (BlockLocation block : fs.getFileBlockLocations(file.getPath(), 0, file.getLen())) {
        if (!block.isCorrupt() && block.getNames().length > 1) {
          return true;
        }
      }
    }
    return false;
  }

  /** A full archive gives way to a new one. */
  void grow() throws IOException {
    if (members.size() < MOST_PUTS) {
      put();
    } else {
      fs.delete(new Path(vault), true);
      begin();
    }
  }
}
