package io.hadoopec.dist;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.GlobalParity;
import io.hadoopec.SectorCode;
import io.hadoopec.stair.StairCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import org.junit.jupiter.api.Test;

class SectorManualTest {
  @Test
  void exampleGetsItsDataBack() throws IOException {
    SectorCode code = StairCode.of(8, 2, new int[] {1, 1, 2}, 4, GlobalParity.INSIDE);
    ByteBuffer[] stripe = new ByteBuffer[code.symbols()];
    Arrays.setAll(stripe, symbol -> ByteBuffer.allocate(4096));
    stripe[code.symbol(0, 0)].putInt(0, 42);
    code.encode(stripe);
    code.update(stripe, code.symbol(2, 0), ByteBuffer.allocate(4096).putInt(0, 7));

    // Lose blocks 0 and 1, and row 0 of block 2.
    BitSet lost = new BitSet();
    lost.set(code.symbol(0, 0), code.symbol(2, 0) + 1);
    lost.stream().forEach(symbol -> stripe[symbol] = ByteBuffer.allocate(4096));
    code.decode(stripe, lost);

    assertThat(stripe[code.symbol(0, 0)].getInt(0)).isEqualTo(42);
    assertThat(stripe[code.symbol(2, 0)].getInt(0)).isEqualTo(7);
  }

  @Test
  void manualShowsThatExample() throws IOException {
    String manual = Files.readString(Path.of("../docs/sector-codes.md"));
    String example = manual.split("```java\n", -1)[1].split("```", -1)[0];
    Path source = Path.of("src/test/java/io/hadoopec/dist/SectorManualTest.java");
    assertThat(example).contains("code.decode");
    assertThat(Files.readString(source).lines().map(String::strip).collect(joining("\n")))
        .contains(example);
  }
}
