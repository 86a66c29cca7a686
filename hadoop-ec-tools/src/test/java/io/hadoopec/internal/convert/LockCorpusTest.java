package io.hadoopec.internal.convert;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.client.Content;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** A later release must be able to give back the lease that a killed conversion has left. */
class LockCorpusTest {
  @Test
  void storedXAttrIsReadAndWrittenAgain() throws IOException {
    byte[] stored = Files.readAllBytes(Path.of("../corpus/conversion/original"));
    WriteLock.Original original =
        new WriteLock.Original(16390, 1797811200001L, new Content(7_000_000, 1_073_741_825, 1001));

    assertThat(WriteLock.Original.parse(ByteBuffer.wrap(stored))).isEqualTo(original);
    assertThat(original.toBytes()).isEqualTo(stored);
  }
}
