package io.hadoopec.internal.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.hadoopec.dist.Corpus;
import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.kernel.ByteMatrix;
import io.hadoopec.internal.map.Fingerprint;
import io.hadoopec.internal.map.LinearMap;
import io.hadoopec.internal.map.RunMap;
import io.hadoopec.internal.replica.Answer;
import io.hadoopec.internal.replica.Damage;
import io.hadoopec.internal.replica.Query;
import io.hadoopec.internal.replica.ReplicaIo;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.security.token.Token;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Whatever a message of the service holds, it is served within the limits or refused with a cause.
 * The targets add the checksum, which a fuzzer cannot guess.
 */
class ServiceFuzzIT {
  private static final String CAUSES =
      "(A message of hadoop-ec's service has a wrong length|A request has at most|This node has no"
          + "|A range cannot start|A map takes|A matrix cannot have|.* cannot be cut into cells).*";
  private static final ExtendedBlock BLOCK = new ExtendedBlock("pool", -32, 20_001, 7);
  private static final byte[] REPLICA = Corpus.content(20_001);
  private static final List<Query> QUERIES =
      List.of(
          new Query(512, new BitSet(), Query.print(3, 1024), OptionalLong.of(-9)),
          new Query(
              1024,
              BitSet.valueOf(new long[] {5}),
              new Fingerprint(-1, new CellLayout(4), 4096, 5000)),
          new Query(0, new RunMap(new ByteMatrix(3, 8, (j, i, bit) -> 31 * j + 7 * i + bit), 128)),
          new Query(19_968, new RunMap(new ByteMatrix(1, 1, (j, i, bit) -> 1 << bit), 512)));

  static Stream<byte[]> queries() {
    return QUERIES.stream().map(query -> bytes(Wire.encode(query), 0));
  }

  @MethodSource("queries")
  @FuzzTest
  void query(byte[] arguments) throws IOException {
    Query query;
    try {
      query = Wire.query(ByteBuffer.wrap(arguments));
    } catch (IOException refusal) {
      assertThat(refusal).hasMessageMatching(CAUSES);
      return;
    }
    assertThat(Wire.query(Wire.encode(query))).isEqualTo(query);
    ByteBuffer sent = Wire.encode(query.answer(ServiceFuzzIT::read, REPLICA.length));
    assertThat(sent.remaining()).isLessThan(1 << 20);
    byte[] answer = Wire.answer(sent, query).bytes();
    if (query.map() instanceof RunMap map) {
      for (int output = 0; output < map.matrix().outputs(); output++) {
        for (int at : new int[] {0, map.runBytes() - 1}) {
          assertThat(answer[output * map.runBytes() + at])
              .isEqualTo(byDefinition(query, map, output, at));
        }
      }
    }
  }

  private static Outcome read(long from, long to, ReplicaIo.Sink sink) {
    assertThat(to).isBetween(from + 1, (long) REPLICA.length);
    sink.good(from, ByteBuffer.wrap(REPLICA).slice((int) from, (int) (to - from)));
    return new Outcome(Ending.COMPLETE, to, "");
  }

  private static byte byDefinition(Query query, RunMap map, int output, int at) {
    int sum = 0;
    for (int input = 0; input < map.matrix().inputs(); input++) {
      int offset = input * map.runBytes() + at;
      if (query.from() + offset < REPLICA.length
          && !query.skipped().get(offset / CellLayout.UNIT)) {
        sum ^= map.matrix().apply(output, input, REPLICA[(int) query.from() + offset]);
      }
    }
    return (byte) sum;
  }

  static Stream<byte[]> requests() {
    Token<BlockTokenIdentifier> token =
        new Token<>(new byte[] {1, 2}, new byte[] {3}, new Text(), new Text());
    return Stream.of(Request.Op.values())
        .map(op -> new Request(op, BLOCK, false, token, Wire.encode(QUERIES.get(0))))
        .map(request -> bytes(Wire.encode(request), Integer.BYTES));
  }

  @MethodSource("requests")
  @FuzzTest
  void request(byte[] message) throws IOException {
    try {
      Request request = Wire.request(framed(message));
      byte[] arguments = bytes(request.arguments(), 0);
      assertThat(message)
          .startsWith(request.op().code)
          .endsWith(arguments.length == 0 ? message : arguments);
      switch (request.op()) {
        case ASK -> query(arguments);
        case PATCH ->
            assertThat(Wire.encode(Wire.patch(request.arguments()))).isEqualTo(request.arguments());
        case REPORT ->
            assertThat(Wire.serial(request.arguments()))
                .isEqualTo(ByteBuffer.wrap(arguments).getLong());
        default -> assertThat(request.token().getKind()).hasToString("HDFS_BLOCK_TOKEN");
      }
    } catch (IOException refusal) {
      assertThat(refusal).hasMessageMatching(CAUSES);
    }
  }

  static Stream<byte[]> responses() throws IOException {
    Damage damage = new Damage(5, BLOCK, "/a", 2, Damage.Fate.MENDED);
    return Stream.of(
            Wire.encode(QUERIES.get(0).answer(ServiceFuzzIT::read, REPLICA.length)),
            Wire.encode(new Damage.Report(1, 2, List.of(damage, damage))))
        .map(response -> bytes(response, Integer.BYTES));
  }

  /** What a client gets from a node. */
  @MethodSource("responses")
  @FuzzTest
  void response(byte[] message) {
    try {
      Answer answer = Wire.answer(framed(message), QUERIES.get(0));
      assertThat(answer.bytes()).hasSize(Fingerprint.ROW_BYTES);
      assertThat(answer.bad().length()).isLessThanOrEqualTo(2);
    } catch (IOException refusal) {
      assertThat(refusal).hasMessageMatching(CAUSES + "|id=.* out of range.*");
    }
    try {
      Damage.Report report = Wire.report(framed(message), "pool");
      assertThat(Wire.report(Wire.encode(report), "pool")).isEqualTo(report);
    } catch (IOException refusal) {
      assertThat(refusal).hasMessageMatching(CAUSES);
    }
  }

  /** The most that the limits let in: many rows, many inputs, many outputs. */
  @Test
  void largestQueriesAreAnswered() throws IOException {
    int most = Query.MAX_RANGE_BYTES;
    for (LinearMap map :
        List.of(
            new Fingerprint(1, new CellLayout(3999), 512, most),
            new Fingerprint(1, new CellLayout(3999), most, most),
            new RunMap(new ByteMatrix(1, 2048, (j, i, bit) -> i + bit), most / 2048),
            new RunMap(new ByteMatrix(2000, 1, (j, i, bit) -> j + bit), 512))) {
      assertThat(Wire.query(Wire.encode(new Query(0, map))).map()).isEqualTo(map);
      query(bytes(Wire.encode(new Query(0, map)), 0));
    }
  }

  private static byte[] bytes(ByteBuffer buffer, int leftOut) {
    byte[] bytes = new byte[buffer.remaining() - leftOut];
    buffer.duplicate().get(bytes);
    return bytes;
  }

  private static ByteBuffer framed(byte[] message) {
    CRC32C crc = new CRC32C();
    crc.update(message);
    return ByteBuffer.allocate(message.length + Integer.BYTES)
        .put(message)
        .putInt((int) crc.getValue())
        .flip();
  }
}
