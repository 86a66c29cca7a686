package io.hadoopec.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.kernel.ByteMatrix;
import io.hadoopec.internal.map.Fingerprint;
import io.hadoopec.internal.map.LinearMap;
import io.hadoopec.internal.map.RunMap;
import io.hadoopec.internal.replica.Answer;
import io.hadoopec.internal.replica.Query;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.security.token.Token;
import org.apache.hadoop.util.DataChecksum;
import org.junit.jupiter.api.Test;

class WireTest {
  private static final ExtendedBlock BLOCK = new ExtendedBlock("pool", -32, 9999, 7);
  private static final List<Query> QUERIES =
      List.of(
          new Query(
              1024,
              BitSet.valueOf(new long[] {5}),
              new Fingerprint(-1, new CellLayout(4), 4096, 5000)),
          new Query(0, new RunMap(new ByteMatrix(3, 8, (j, i, bit) -> 31 * j + 7 * i + bit), 128)),
          new Query(512, new BitSet(), Query.print(3, 1024), OptionalLong.of(-9)));

  private static ByteBuffer request(Query query) {
    Token<BlockTokenIdentifier> token =
        new Token<>(new byte[] {1, 2}, new byte[] {3}, new Text(), new Text());
    return Wire.encode(new Request(Request.Op.ASK, BLOCK, true, token, Wire.encode(query)));
  }

  @Test
  void requestsArriveAsTheyWereSent() throws IOException {
    for (Query query : QUERIES) {
      Request request = Wire.request(request(query));

      assertThat(Wire.query(request.arguments())).isEqualTo(query);
      assertThat(request.block().toString()).isEqualTo("pool:blk_-32_7");
      assertThat(request.token().getPassword()).containsExactly(3);
      assertThat(request.isRetired()).isTrue();
    }
  }

  /** Nodes of different releases talk to each other. The bytes are those of docs/formats.md. */
  @Test
  void queryKeepsItsFormat() {
    ByteBuffer bytes = Wire.encode(QUERIES.get(0));

    assertThat(HexFormat.of().formatHex(bytes.array(), 0, bytes.limit()))
        .isEqualTo(
            "0000000000000400"
                + "0000000105"
                + "01"
                + "ffffffffffffffff"
                + "00000004"
                + "00001000"
                + "00001388");
  }

  @Test
  void answerWithAnyBitFlippedIsRefused() throws IOException {
    byte[] bytes = Arrays.copyOf(new byte[] {9, 0, 8}, QUERIES.get(1).map().outputBytes());
    ByteBuffer message =
        Wire.encode(
            new Answer(
                bytes,
                new byte[0],
                new BitSet(),
                DataChecksum.newDataChecksum(DataChecksum.Type.CRC32, 256)));
    assertThat(Wire.answer(message, QUERIES.get(1)).bytes()).isEqualTo(bytes);

    for (int bit = 0; bit < 8 * message.limit(); bit++) {
      byte[] flipped = Arrays.copyOf(message.array(), message.limit());
      flipped[bit / 8] ^= (byte) (1 << bit % 8);
      assertThatThrownBy(() -> Wire.answer(ByteBuffer.wrap(flipped), QUERIES.get(1)))
          .hasMessageContaining("checksum");
    }
  }

  @Test
  void mangledQueryIsRefusedOrStaysWithinTheLimits() {
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < 3000; i++) {
      ByteBuffer bytes = Wire.encode(QUERIES.get(i % 2));
      bytes.put(random.nextInt(Math.min(36, bytes.limit())), (byte) random.nextInt(256));
      bytes.limit(i % 5 == 0 ? random.nextInt(bytes.limit()) : bytes.limit());
      try {
        LinearMap map = Wire.query(bytes).map();
        assertThat(map.inputBytes()).isBetween(1, 16 << 20);
        assertThat(map.outputBytes()).isBetween(1, 1 << 20);
      } catch (IOException e) {
        assertThat(e.getMessage()).isNotBlank();
        refused++;
      }
    }
    assertThat(refused).isBetween(600, 2900);
  }
}
