package io.hadoopec.internal.entangle.archive;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.dist.Corpus;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads the stored archive through {@code ae://}. {@code CorpusIT} writes it again. */
class ArchiveCorpusTest {
  private static final Configuration CONF = new Configuration();

  @TempDir java.nio.file.Path directory;

  /** Copies the stored archive, less the files whose lane does not match. */
  static void copy(java.nio.file.Path to, String lanes) throws IOException {
    java.nio.file.Path from = Corpus.ROOT.resolve("archive");
    try (Stream<java.nio.file.Path> all = Files.walk(from)) {
      for (java.nio.file.Path path : all.skip(1).toList()) {
        if (path.getParent().equals(from) || path.toString().matches(".*\\.(" + lanes + ")")) {
          Files.copy(path, to.resolve(from.relativize(path)));
        }
      }
    }
  }

  /** The directory of the put that has bytes. */
  static java.nio.file.Path firstPut(java.nio.file.Path archive) throws IOException {
    try (Stream<java.nio.file.Path> all = Files.list(archive)) {
      return all.filter(path -> path.toString().contains("put-000001-")).findAny().orElseThrow();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"data", "h", "rh", "lh"})
  void anyOneLaneGivesEveryMember(String lane) throws IOException {
    copy(directory, lane);
    assertHasEveryMember();
  }

  @Test
  void everyLaneMayHaveWrongBlocksAtOnce() throws IOException {
    copy(directory, "data|h|rh|lh");
    spoil("data", 1, 2, 9, 10, 11);
    spoil("h", 1, 11);
    spoil("rh", 2, 10);
    spoil("lh", 9);
    assertHasEveryMember();
  }

  private void spoil(String lane, int... blocks) throws IOException {
    java.nio.file.Path pack = firstPut(directory).resolve("pack-000000." + lane);
    byte[] bytes = Files.readAllBytes(pack);
    for (int block : blocks) {
      bytes[(block - 1) * Format.BLOCK] ^= 1;
    }
    Files.write(pack, bytes);
  }

  private void assertHasEveryMember() throws IOException {
    List<String> members =
        Corpus.lines("archive-members.txt").stream().filter(line -> line.charAt(0) < '3').toList();
    assertThat(members).hasSize(7);
    Path archive = new Path("ae://" + directory.toUri().getPath());
    try (FileSystem fs = FileSystem.newInstance(archive.toUri(), CONF)) {
      assertThat(fs.listStatus(archive)).hasSize(3);
      for (String member : members) {
        String[] words = member.split(" ", 5);
        FileStatus status = fs.getFileStatus(new Path(archive, words[4]));
        assertThat(status.isDirectory()).isEqualTo(words[1].equals("directory"));
        assertThat(status.getModificationTime()).isEqualTo(Long.parseLong(words[3]));
        if (status.isFile()) {
          try (InputStream in = fs.open(status.getPath())) {
            assertThat(in.readAllBytes()).isEqualTo(Corpus.content(Integer.parseInt(words[2])));
          }
        }
      }
    }
  }
}
