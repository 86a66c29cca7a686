package io.hadoopec.internal.entangle.archive;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.hadoopec.dist.Corpus;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem.Statistics;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever an archive's names and indexes hold, it gives the right bytes or says why not. */
class ArchiveFuzzIT {
  private static final String MARKER = "format-1-ae-3-2-5";
  private static final String ANY_DIGEST = "-" + "0".repeat(32);

  @TempDir static Path scratch;
  private static Store store;
  private static byte[] storedIndex;
  private static byte[] storedStream;

  /** The first put's parity, to be moved into one archive after another. */
  private static Path packs;

  /** The same put in format 2. */
  private static Path dealtPacks;

  private static byte[] dealtIndex;

  @BeforeAll
  static void readCorpus() throws IOException {
    store = new Store(new org.apache.hadoop.fs.Path(scratch.toUri()), new Configuration());
    Path put = ArchiveCorpusTest.firstPut(Corpus.ROOT.resolve("archive"));
    storedIndex = Files.readAllBytes(put.resolve("index-a.data"));
    storedStream = Files.readAllBytes(put.resolve("pack-000000.data"));
    Path copy = Files.createDirectory(scratch.resolve("copy"));
    ArchiveCorpusTest.copy(copy, "h|rh|lh");
    packs = ArchiveCorpusTest.firstPut(copy);
    Path dealt = ArchiveCorpusTest.firstPut(Corpus.ROOT.resolve("archive-2"));
    dealtIndex = Files.readAllBytes(dealt.resolve("index-a.data"));
    dealtPacks = scratch.resolve("dealt");
    FileUtils.copyDirectory(
        dealt.toFile(), dealtPacks.toFile(), file -> !file.getName().contains(".data"));
  }

  @AfterAll
  static void closeStore() throws IOException {
    store.close();
  }

  static Stream<byte[]> indexes() {
    return Stream.of(
        storedIndex,
        dealtIndex,
        Arrays.copyOf(dealtIndex, dealtIndex.length - 1),
        changed(7, 2),
        Arrays.copyOf(storedIndex, 10),
        Arrays.copyOf(storedIndex, storedIndex.length - 1),
        changed(36, 2),
        changed(storedIndex.length - 1, 0xFF));
  }

  private static byte[] changed(int offset, int value) {
    byte[] index = storedIndex.clone();
    index[offset] = (byte) value;
    return index;
  }

  @MethodSource("indexes")
  @FuzzTest
  void index(byte[] bytes) throws IOException {
    Index index;
    try {
      index = Index.decode(bytes, 1);
    } catch (IOException refusal) {
      assertThat(refusal).hasMessageStartingWith("The index of put 1 cannot be used. ");
      return;
    }
    assertThat(index.encode()).isEqualTo(bytes);
    for (Member member : index.members()) {
      assertThat(Member.below(new org.apache.hadoop.fs.Path("/to"), member.name()).toUri())
          .hasPath("/to/" + member.name());
    }
  }

  static Stream<byte[]> puts() {
    return Stream.of(new byte[] {3, 2, 5}, new byte[] {1, 1, 0}, new byte[] {3, 3, 3})
        .map(
            code -> ByteBuffer.allocate(3 + storedIndex.length).put(code).put(storedIndex).array());
  }

  /**
   * The input is alpha, s, p and an index. The put is named for that index's digest, and has the
   * stored parity but no data, so every byte comes through the lattice.
   */
  @MethodSource("puts")
  @FuzzTest
  void put(byte[] input) throws IOException {
    if (input.length >= 3) {
      byte[] index = Arrays.copyOfRange(input, 3, input.length);
      read(packs, 0, index, List.of(marker(1, input)));
    }
  }

  static Stream<byte[]> dealtPuts() {
    return Stream.of(new byte[] {3, 2, 5, 2}, new byte[] {3, 2, 5, 99}, new byte[] {1, 1, 0, 0})
        .flatMap(
            head ->
                Stream.of(dealtIndex, storedIndex)
                    .map(
                        index ->
                            ByteBuffer.allocate(4 + index.length).put(head).put(index).array()));
  }

  /** Likewise in format 2, with the number of a removed member before the index. */
  @MethodSource("dealtPuts")
  @FuzzTest
  void dealtPut(byte[] input) throws IOException {
    if (input.length >= 4) {
      byte[] index = Arrays.copyOfRange(input, 4, input.length);
      String removal = String.format(Locale.ROOT, "removed-000001-000001-%06d", input[3] & 0xFF);
      read(dealtPacks, 1, index, List.of(marker(2, input), removal));
    }
  }

  private static String marker(int format, byte[] code) {
    return "format-" + format + "-ae-" + code[0] + "-" + code[1] + "-" + code[2];
  }

  private static void read(Path parity, int generation, byte[] index, List<String> emptyFiles)
      throws IOException {
    Path directory = Files.createDirectory(scratch.resolve("put"));
    for (String name : emptyFiles) {
      Files.createFile(directory.resolve(name));
    }
    Files.write(parity.resolve("index-a.data"), index);
    Path put = Files.move(parity, directory.resolve(Format.put(1, generation, index)));
    try {
      Archive archive = open(directory);
      for (Member member : archive.below("")) {
        try (InputStream in = new MemberStream(archive, member, new Statistics("ae"))) {
          byte[] read = in.readNBytes(storedStream.length);
          int from = Math.toIntExact(read.length == 0 ? 0 : member.offset());
          assertThat(read).isEqualTo(Arrays.copyOfRange(storedStream, from, from + read.length));
        }
      }
    } catch (IOException refusal) {
      assertThat(refusal).hasMessageMatching("(?s)(The index of put 1|Byte [0-9]+ of|file:).*");
    } finally {
      Files.move(put, parity);
      FileUtils.deleteDirectory(directory.toFile());
    }
  }

  static Stream<byte[]> listings() {
    return Stream.of(
            MARKER + " put-000002" + ANY_DIGEST + " staging-1",
            MARKER + " put-010000" + ANY_DIGEST,
            "format-2-ae-3-2-5 removed-000001-000001-999999 put-000001-000002"
                + ANY_DIGEST
                + " put-000001"
                + ANY_DIGEST,
            "format-1-ae-3-1000-1000 format-2-x")
        .map(names -> names.getBytes(US_ASCII));
  }

  /** The input is the names in an archive's directory. */
  @MethodSource("listings")
  @FuzzTest
  void listing(byte[] input) throws IOException {
    Path directory = Files.createDirectory(scratch.resolve("listing"));
    List<Path> entries =
        Stream.of(new String(input, US_ASCII).split("[^-0-9a-z]"))
            .filter(name -> !name.isEmpty() && name.length() < 100)
            .distinct()
            .limit(5)
            .map(directory::resolve)
            .toList();
    for (Path entry : entries) {
      Files.createDirectory(entry);
    }
    try {
      Archive archive = open(directory);
      assertThat(archive.gaps()).hasSize(archive.nextPut() - 1);
    } catch (IOException refusal) {
      assertThat(refusal).hasMessageStartingWith("file:" + directory + " ");
    } finally {
      for (Path entry : entries) {
        Files.delete(entry);
      }
      Files.delete(directory);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0, It does not start as an index does",
    "7, 3, 'It is in format 3, and this release reads formats 1 and 2'",
    "8, 127, Its length is out of range",
    "10, 63, It ends early",
    "16, 127, Its number of members is out of range",
    "16, 255, Its number of members is out of range",
    "17, 14, It ends early",
    "36, 2, neither a file nor a directory",
    "44, 1, A member's length is out of range",
    "53, 255, It ends early",
    "55, 255, A name is not in UTF-8"
  })
  void faultOfAnIndexIsNamed(int offset, int value, String fault) {
    assertThatThrownBy(() -> Index.decode(changed(offset, value), 1)).hasMessageContaining(fault);
  }

  @Test
  void laterFormatIsRefusedByName(@TempDir Path directory) throws IOException {
    ArchiveCorpusTest.copy(directory, "data");
    Files.move(directory.resolve(MARKER), directory.resolve("format-3-ae-3-2-5"));
    assertThatThrownBy(() -> open(directory))
        .hasMessageEndingWith("is in format-3-ae-3-2-5, and this release reads formats 1 and 2.");
  }

  private static Archive open(Path directory) throws IOException {
    return Archive.open(store, new org.apache.hadoop.fs.Path(directory.toString()));
  }
}
