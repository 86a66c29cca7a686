package io.hadoopec.testcluster.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.testcluster.rig.ClusterExtension;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** The archive of the chaos test, and what its members must read as. */
final class ChaosArchive {
  private static final int ALPHA = 3;
  private static final int MOST_PUTS = 6;

  private final ChaosModel model;
  private final ClusterExtension extension;
  private final FileSystem fs;
  private final java.nio.file.Path directory;
  private final Random random;
  private final Map<String, byte[]> members = new TreeMap<>();
  private String vault;
  private int names;
  private int rottenFiles;

  ChaosArchive(
      ChaosModel model, ClusterExtension extension, java.nio.file.Path directory, Random random)
      throws IOException {
    this.model = model;
    this.extension = extension;
    this.directory = directory;
    this.random = random;
    fs = extension.get().fs();
    begin();
  }

  private void begin() throws IOException {
    vault = "/vault" + names++;
    members.clear();
    extension.hadoopEc(0, "archive", "create", vault, "--alpha", Integer.toString(ALPHA));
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
    if (disks.flipAnywhere(file.getPath())) {
      model.fault("archive files flipped", file.getPath());
    }
  }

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
            assertThat(losses).as("losses, at %s", e).isGreaterThan(ALPHA);
            model.count("archive reads refused: past tolerance");
          }
        });
  }

  /** Also shows that a killed put left nothing. A full archive gives way to a new one. */
  void repair() throws IOException {
    shortenLeases();
    extension.hadoopEc(0, "archive", "repair", vault);
    extension.hadoopEc(0, "archive", "verify", vault);
    rottenFiles = 0;
    read();
    assertThat(extension.hadoopEc(0, "archive", "ls", vault)).doesNotContain("endless");
    assertThat(fs.globStatus(new Path(vault, "staging-*"))).isEmpty();
    if (members.size() < MOST_PUTS) {
      put();
    } else {
      fs.delete(new Path(vault), true);
      begin();
    }
  }
}
