package io.hadoopec.internal.client;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.hadoopec.dist.Corpus;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.crypto.CipherSuite;
import org.apache.hadoop.crypto.CryptoProtocolVersion;
import org.apache.hadoop.fs.FileEncryptionInfo;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.MethodSource;

/** A file's owner can put anything in the xattr of a conversion. The corpus has a sound one. */
class LineageFuzzIT {
  private static final int ENTRY = 32;

  private static byte[] stored() throws IOException {
    return Files.readAllBytes(Corpus.ROOT.resolve("conversion/converted"));
  }

  /** The files of the corpus, the oldest first. The first is outside an encryption zone. */
  private static LocatedBlocks file(int age) {
    ExtendedBlock block =
        new ExtendedBlock(
            "pool", age == 0 ? 1_073_741_825 : Long.MIN_VALUE + 16 * age, 7_000_000, 1001 + age);
    LocatedBlock last = new LocatedBlock(block, new DatanodeInfo[0]);
    byte[] iv = new byte[16];
    for (int i = 0; i < iv.length; i++) {
      iv[i] = (byte) (0x80 + 16 * age + i);
    }
    FileEncryptionInfo key =
        new FileEncryptionInfo(
            CipherSuite.AES_CTR_NOPADDING,
            CryptoProtocolVersion.ENCRYPTION_ZONES,
            new byte[16],
            iv,
            "key",
            "key@0");
    return new LocatedBlocks(
        7_000_000, false, List.of(last), last, true, age == 0 ? null : key, null);
  }

  @Test
  void twoConversionsWriteTheStoredValue() throws IOException {
    assertThat(Lineage.XATTR).isEqualTo("user.hadoop-ec.converted");
    assertThat(Lineage.of(file(2), file(1), Lineage.of(file(1), file(0), new byte[0])))
        .isEqualTo(stored());
    assertThat(Lineage.parse(stored()))
        .containsExactly(
            Lineage.Link.of(file(2)), Lineage.Link.of(file(1)), Lineage.Link.of(file(0)));
  }

  static Stream<byte[]> values() throws IOException {
    byte[] stored = stored();
    return Stream.of(0, 1, 33, 96, 97, 1 + 9 * ENTRY).map(length -> Arrays.copyOf(stored, length));
  }

  /** The next conversion keeps earlier entries only from a value that describes its original. */
  @MethodSource("values")
  @FuzzTest
  void inherited(byte[] value) throws IOException {
    byte[] next = Lineage.of(file(3), file(2), value);

    boolean isSound =
        value.length > ENTRY
            && value.length % ENTRY == 1
            && Arrays.equals(value, 0, 1 + ENTRY, stored(), 0, 1 + ENTRY);
    byte[] kept =
        isSound
            ? Arrays.copyOfRange(value, 1 + ENTRY, Math.min(value.length, 1 + 4 * ENTRY))
            : new byte[0];
    assertThat(Arrays.copyOfRange(next, 1 + 2 * ENTRY, next.length)).isEqualTo(kept);
    assertThat(Lineage.parse(next)).startsWith(Lineage.Link.of(file(3)), Lineage.Link.of(file(2)));
  }
}
