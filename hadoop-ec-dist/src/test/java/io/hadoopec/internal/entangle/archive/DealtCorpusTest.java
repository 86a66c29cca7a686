package io.hadoopec.internal.entangle.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.dist.Corpus;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Reads the stored archive of format 2. {@code CorpusIT} writes it again. */
class DealtCorpusTest {
  private static final List<String> PACKS =
      Stream.of("data", "h", "rh", "lh")
          .flatMap(lane -> Stream.of(0, 1, 2).map(way -> "pack-000000." + lane + way))
          .toList();

  @TempDir java.nio.file.Path directory;
  private java.nio.file.Path put;
  private Path archive;
  private FileSystem fs;

  @BeforeEach
  void copy() throws IOException {
    FileUtils.copyDirectory(Corpus.ROOT.resolve("archive-2").toFile(), directory.toFile());
    put = ArchiveCorpusTest.firstPut(directory);
    archive = new Path("ae://" + directory.toUri().getPath());
    fs = FileSystem.newInstance(archive.toUri(), new Configuration());
  }

  @AfterEach
  void close() throws IOException {
    fs.close();
  }

  @Test
  void membersHaveTheirOwnersAndTheRemovedDirectoryIsGone() throws IOException {
    assertThat(describe("tree")).isEqualTo("ann staff rwxr-x--T 1797811200001");
    assertThat(describe("tiny")).isEqualTo("ann staff rw-r----- 1797811200006");
    assertThat(fs.listStatus(new Path(archive, "tree")))
        .extracting(status -> status.getPath().getName())
        .containsExactly("a b");
    assertThat(fs.exists(new Path(archive, "tree/deep/empty"))).isFalse();
  }

  @Test
  void anySixPacksGiveEveryMember() throws IOException {
    int tried = 0;
    Path local = new Path(directory.toUri());
    try (Store store = new Store(local, new Configuration())) {
      Archive opened = Archive.open(store, local);
      for (int loss = 0; loss < 1 << PACKS.size(); loss++) {
        if (Integer.bitCount(loss) == 6) {
          rename(loss, "", ".lost");
          try (MemberReader reader = new MemberReader(opened)) {
            for (Member member : List.of(opened.member("tree/a b"), opened.member("tiny"))) {
              byte[] bytes = new byte[(int) member.length()];
              reader.read(member, 0, ByteBuffer.wrap(bytes), 0);
              assertThat(Arrays.mismatch(bytes, Corpus.content(bytes.length))).isEqualTo(-1);
            }
          }
          rename(loss, ".lost", "");
          tried++;
        }
      }
    }
    assertThat(tried).isEqualTo(924);
  }

  /** The last block, its three parities, and their caps. */
  @Test
  void sevenPacksCanBeTooMany() throws IOException {
    rename(0b110_110_110_010, "", ".lost");
    assertThatThrownBy(() -> read("tree/a b")).hasMessageContaining("past repair");
  }

  @Test
  void halfMovedArchiveHasThePutsOfBothFormatsAndTheLaterGenerationCounts() throws IOException {
    for (File old : Corpus.ROOT.resolve("archive").toFile().listFiles(File::isDirectory)) {
      FileUtils.copyDirectoryToDirectory(old, directory.toFile());
    }
    assertThat(fs.listStatus(archive))
        .extracting(status -> status.getPath().getName())
        .containsExactly("nothing", "tiny", "tree");
    assertThat(describe("tiny")).startsWith("ann staff");
    assertThat(fs.exists(new Path(archive, "tree/deep"))).isFalse();
    assertThat(read("tiny")).isEqualTo(Corpus.content(3));
  }

  private void rename(int packs, String from, String to) throws IOException {
    for (int pack = 0; pack < PACKS.size(); pack++) {
      if ((packs >> pack & 1) == 1) {
        Files.move(put.resolve(PACKS.get(pack) + from), put.resolve(PACKS.get(pack) + to));
      }
    }
  }

  private String describe(String name) throws IOException {
    FileStatus status = fs.getFileStatus(new Path(archive, name));
    return "%s %s %s %d"
        .formatted(
            status.getOwner(),
            status.getGroup(),
            status.getPermission(),
            status.getModificationTime());
  }

  private byte[] read(String name) throws IOException {
    try (InputStream in = fs.open(new Path(archive, name))) {
      return in.readAllBytes();
    }
  }
}
