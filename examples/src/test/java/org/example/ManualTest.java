package org.example;

import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.hadoopec.Codec;
import io.hadoopec.GlobalParity;
import io.hadoopec.SectorCode;
import io.hadoopec.stair.StairCode;
import io.hadoopec.testcluster.HadoopEcCluster;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Examples of the Java API. The manual shows one of them. */
class ManualTest {
  @RegisterExtension static final HadoopEcCluster CLUSTER = new HadoopEcCluster(8);

  @Test
  void sealedFileOutlivesTwoNodesAndBadSector() throws Exception {
    Path file = new Path("/cold/file");
    CLUSTER.mkdirs(file.getParent(), Codec.named("sd").policies().get(0));
    byte[] bytes = new byte[7_000_000];
    new Random(1).nextBytes(bytes);
    try (OutputStream out = CLUSTER.fs().create(file)) {
      out.write(bytes);
    }
    assertEquals(0, CLUSTER.hadoopEc("seal", "/cold"));

    CLUSTER.corrupt(file, 2, 5000);
    CLUSTER.stopNodeOf(file, 0);
    CLUSTER.stopNodeOf(file, 1);
    try (InputStream in = CLUSTER.fs().open(file)) {
      assertArrayEquals(bytes, in.readAllBytes());
    }
  }

  @Test
  void policyOfAnotherShape() throws IOException {
    DistributedFileSystem hdfs = CLUSTER.fs();
    ErasureCodingPolicy policy = Codec.named("sd").policy(10, 3, 1 << 20);
    hdfs.addErasureCodingPolicies(new ErasureCodingPolicy[] {policy});
    hdfs.enableErasureCodingPolicy(policy.getName());

    assertTrue(
        hdfs.getAllErasureCodingPolicies().stream()
            .anyMatch(any -> any.isEnabled() && any.getPolicy().getName().equals("SD-10-3-1024k")));
  }

  @Test
  void sectorCode() throws IOException {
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

    assertEquals(42, stripe[code.symbol(0, 0)].getInt(0));
    assertEquals(7, stripe[code.symbol(2, 0)].getInt(0));
  }

  @Test
  void manualShowsOneOfTheseExamples() throws IOException {
    String page = Files.readString(Paths.get("../docs/contributing.md"));
    String example = page.split("```java\n")[1].split("```")[0];
    String source = Files.readString(Paths.get("src/test/java/org/example/ManualTest.java"));
    assertTrue(stripped(source).contains(stripped(example)), example);
  }

  private static String stripped(String text) {
    return text.lines().map(String::strip).collect(joining("\n"));
  }
}
