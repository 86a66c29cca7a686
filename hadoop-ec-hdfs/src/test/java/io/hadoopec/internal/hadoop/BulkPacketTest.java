package io.hadoopec.internal.hadoop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Random;
import org.apache.hadoop.hdfs.DFSPacket;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BulkPacketTest {
  /** Hadoop's native coders have direct buffers, and no cluster test has those coders. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void sendsWhatHadoopsPacketSends(boolean isDirect) throws IOException {
    byte[] parity = new byte[1200];
    new Random(1).nextBytes(parity);
    ByteBuffer whole = isDirect ? ByteBuffer.allocateDirect(1200) : ByteBuffer.allocate(1200);
    whole.put(parity);

    byte[] expected = sent(new DFSPacket(new byte[2000], 3, 0, 7, 4, false), whole);
    assertThat(expected).hasSizeGreaterThan(1100);
    assertThat(sent(new BulkPacket(new byte[2000], 3, 0, 7, 4, false, new byte[512]), whole))
        .isEqualTo(expected);
  }

  private static byte[] sent(DFSPacket packet, ByteBuffer whole) throws IOException {
    ByteBuffer cell = whole.slice(13, 1100);
    for (int chunk = 0; chunk < 3; chunk++) {
      packet.writeChecksum(new byte[] {1, 2, 3, (byte) chunk}, 0, 4);
      packet.writeData(cell, 512);
    }
    assertThat(cell.remaining()).isZero();
    ByteArrayOutputStream wire = new ByteArrayOutputStream();
    packet.writeTo(new DataOutputStream(wire));
    return wire.toByteArray();
  }
}
