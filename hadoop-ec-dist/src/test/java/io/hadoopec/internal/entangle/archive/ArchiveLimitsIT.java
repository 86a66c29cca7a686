package io.hadoopec.internal.entangle.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Damage that asks for more memory than the heap has. */
class ArchiveLimitsIT {
  @TempDir Path directory;

  @BeforeEach
  void copyArchive() throws IOException {
    assertThat(Runtime.getRuntime().maxMemory()).isLessThan(Format.MAX_INDEX_BYTES);
    ArchiveCorpusTest.copy(directory, "data");
  }

  @ParameterizedTest
  @ValueSource(longs = {Format.MAX_INDEX_BYTES, 1L << 32})
  void swollenCopyOfAnIndexIsPassedOver(long length) throws IOException {
    Path copy = ArchiveCorpusTest.firstPut(directory).resolve("index-a.data");
    try (RandomAccessFile sparse = new RandomAccessFile(copy.toFile(), "rw")) {
      sparse.setLength(length);
    }
    assertThat(countMembers()).isEqualTo(7);
  }

  @Test
  void soundIndexOfSeveralPiecesIsRead() throws IOException {
    List<Member> members =
        IntStream.range(0, 1100)
            .mapToObj(i -> new Member(i + "x".repeat(4000), false, 3, 0, 0, 0, null))
            .toList();
    byte[] index = new Index(1, 0, List.of(), members).encode();
    Path put = Files.createDirectory(directory.resolve(Format.put(3, 0, index)));
    Files.write(put.resolve("index-a.data"), index);
    assertThat(countMembers()).isEqualTo(1107);
  }

  @ParameterizedTest
  @ValueSource(strings = {"put-000000", "put-999999"})
  void putWithAnImpossibleNumberIsRefused(String put) throws IOException {
    Files.createDirectory(directory.resolve(put + "-" + "0".repeat(32)));
    assertThatIOException()
        .isThrownBy(this::countMembers)
        .withMessageContainingAll(put, "puts count from 1 to 10000");
  }

  private int countMembers() throws IOException {
    org.apache.hadoop.fs.Path path = new org.apache.hadoop.fs.Path(directory.toUri());
    try (Store store = new Store(path, new Configuration())) {
      return Archive.open(store, path).below("").size();
    }
  }
}
