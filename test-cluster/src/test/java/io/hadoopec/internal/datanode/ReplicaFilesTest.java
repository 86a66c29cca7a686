package io.hadoopec.internal.datanode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.util.DataChecksum;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mockito.Mockito;

/** Hadoop's own routines make and check the checksums. */
class ReplicaFilesTest {
  private static final int CHUNK = 1024;
  private static final int LENGTH = 3 * CHUNK + 100;
  private static final int HEADER = 7;

  @TempDir Path directory;
  private final DataChecksum checksum =
      DataChecksum.newDataChecksum(DataChecksum.Type.CRC32C, CHUNK);
  private final byte[] right = new byte[LENGTH];
  private Path data;
  private Path sums;

  @BeforeEach
  void name() {
    new Random(1).nextBytes(right);
    data = directory.resolve("data");
    sums = directory.resolve("sums");
  }

  private void store(byte[] bytes, byte[] summed) throws IOException {
    ByteBuffer meta =
        ByteBuffer.allocate(HEADER + 16).putShort((short) 1).put(checksum.getHeader());
    checksum.calculateChunkedSums(summed, 0, LENGTH, meta.array(), HEADER);
    Files.write(data, bytes);
    Files.write(sums, meta.array());
  }

  private byte[] wrongAt(int... offsets) {
    byte[] wrong = right.clone();
    IntStream.of(offsets).forEach(at -> wrong[at]++);
    return wrong;
  }

  private boolean passes(int chunk) throws IOException {
    int from = chunk * CHUNK;
    try {
      checksum.verifyChunkedSums(
          ByteBuffer.wrap(Files.readAllBytes(data), from, Math.min(CHUNK, LENGTH - from)),
          ByteBuffer.wrap(Files.readAllBytes(sums), HEADER + 4 * chunk, 4),
          "",
          0);
      return true;
    } catch (ChecksumException e) {
      return false;
    }
  }

  /** A file that takes so many bytes, and then the process is killed. */
  private FileChannel dying(Path file, AtomicInteger left) throws IOException {
    FileChannel real = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE);
    return Mockito.mock(
        FileChannel.class,
        call -> {
          if (!call.getMethod().getName().equals("write")) {
            return call.getMethod().invoke(real, call.getArguments());
          }
          ByteBuffer bytes = call.getArgument(0);
          int count = Math.min(bytes.remaining(), left.get());
          if (count == 0) {
            throw new IOException("killed");
          }
          left.addAndGet(-count);
          real.write(bytes.slice(bytes.position(), count), (Long) call.getArgument(1));
          bytes.position(bytes.position() + count);
          return count;
        });
  }

  @Test
  void killAfterAnyByteLeavesNoChunkWrongUnderAGoodChecksum() throws IOException {
    byte[] rotten = wrongAt(2 * CHUNK + 1, 2 * CHUNK + 900, LENGTH - 1);
    int kills = 0;
    for (int bytes = 0; bytes <= CHUNK + 100 + 8; bytes++) {
      // The last chunk's checksum has rotted too.
      store(rotten, wrongAt(LENGTH - 50));
      AtomicInteger left = new AtomicInteger(bytes);
      try (ReplicaFiles files = new ReplicaFiles(dying(data, left), dying(sums, left), LENGTH)) {
        files.patch(2 * CHUNK, ByteBuffer.wrap(right, 2 * CHUNK, CHUNK + 100));
      } catch (IOException killed) {
        kills++;
      }
      for (int chunk = 0; chunk < 4; chunk++) {
        int to = Math.min(LENGTH, (chunk + 1) * CHUNK);
        boolean isRight =
            Arrays.equals(Files.readAllBytes(data), chunk * CHUNK, to, right, chunk * CHUNK, to);
        assertThat(isRight || !passes(chunk)).as("chunk %d after %d bytes", chunk, bytes).isTrue();
      }
    }
    assertThat(kills).isEqualTo(CHUNK + 100 + 8);
    assertThat(data).hasBinaryContent(right);
    assertThat(passes(2) && passes(3)).isTrue();
  }

  private void patchHalfAChunk() throws IOException {
    try (ReplicaFiles files =
        ReplicaFiles.open(data, sums, LENGTH, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
      files.patch(512, ByteBuffer.wrap(right, 512, 512));
    }
  }

  @Test
  void partOfASoundChunkIsPatched() throws IOException {
    store(wrongAt(600), wrongAt(600));

    patchHalfAChunk();

    assertThat(data).hasBinaryContent(right);
    assertThat(passes(0)).isTrue();
  }

  @Test
  void newChecksumNeverCoversRotBesideThePatch() throws IOException {
    store(wrongAt(5, 600), right);

    assertThatThrownBy(this::patchHalfAChunk)
        .hasMessageContaining("only a part of a damaged chunk");
    assertThat(passes(0)).isFalse();
  }

  @Test
  void fileThatWasCutAtAChunkIsDamagedUnderItsNewLengthToo() throws IOException {
    store(Arrays.copyOf(right, 2 * CHUNK), right);

    try (ReplicaFiles files = ReplicaFiles.open(data, sums, 2 * CHUNK)) {
      assertThat(files.damage(bytes -> {}).isPresent()).isTrue();
    }
  }
}
