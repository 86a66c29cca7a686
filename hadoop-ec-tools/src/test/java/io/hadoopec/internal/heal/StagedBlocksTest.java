package io.hadoopec.internal.heal;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.sd.SdCodec;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StagedBlocksTest {
  @Test
  void onlyTheBlockThatIsKeptOutlivesTheStageEvenAfterAnInterrupt(@TempDir Path directory)
      throws IOException {
    int length = 5 * 512 * 1024;
    BlockGroup group =
        new BlockGroup(
            0,
            0,
            new ExtendedBlock("pool", -32, 2L * length, 1),
            new SdCodec().policy(2, 2, 1024),
            List.of(),
            false);
    Window window = new Window(group, 0, length);
    new Random(1).nextBytes(window.strip(1).bytes());
    Path kept;
    try (StagedBlocks stage = new StagedBlocks(directory, List.of(0, 1))) {
      stage.add(window);
      assertThat(directory).isEmptyDirectory();
      Thread.currentThread().interrupt();
      try {
        kept = stage.keep(1);
      } finally {
        assertThat(Thread.interrupted()).isTrue();
      }
    }
    assertThat(directory.toFile().list()).singleElement().asString().contains("blk_-31");
    assertThat(kept).hasBinaryContent(window.strip(1).bytes());
  }
}
