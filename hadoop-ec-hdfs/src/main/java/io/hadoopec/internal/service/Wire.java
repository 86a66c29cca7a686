package io.hadoopec.internal.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.kernel.ByteMatrix;
import io.hadoopec.internal.map.Fingerprint;
import io.hadoopec.internal.map.LinearMap;
import io.hadoopec.internal.map.RunMap;
import io.hadoopec.internal.replica.Answer;
import io.hadoopec.internal.replica.Damage;
import io.hadoopec.internal.replica.Query;
import io.hadoopec.internal.replica.ReplicaService;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.BufferOverflowException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.io.DataOutputBuffer;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.security.token.Token;
import org.apache.hadoop.util.DataChecksum;

/**
 * The service's messages as bytes, as docs/formats.md has them. Whatever is malformed is an {@link
 * IOException}, and no length in a message is believed before its bytes are seen.
 */
public final class Wire {
  private static final int MAX_REQUEST_BYTES = ReplicaService.MAX_PATCH_BYTES + (16 << 10);
  private static final byte MATRIX = 0;
  private static final byte FINGERPRINT = 1;
  private static final byte NO_CHECKSUM = -1;

  /** The arguments of a patch. */
  public record Patch(long offset, ByteBuffer bytes) {}

  @FunctionalInterface
  private interface Writer {
    void write(DataOutputStream out) throws IOException;
  }

  private Wire() {}

  public static ByteBuffer encode(Request request) {
    return framed(
        request.arguments().remaining(),
        out -> {
          out.writeByte(request.op().code);
          put(out, request.block().getBlockPoolId().getBytes(UTF_8));
          put(out, request.block());
          out.writeBoolean(request.isRetired());
          put(out, request.token().getIdentifier());
          put(out, request.token().getPassword());
          out.write(bytes(request.arguments().duplicate(), request.arguments().remaining()));
        });
  }

  public static ByteBuffer encode(Query query) {
    return written(
        0,
        out -> {
          out.writeLong(query.from());
          put(out, query.skipped().toByteArray());
          if (query.map() instanceof Fingerprint print) {
            out.writeByte(FINGERPRINT);
            out.writeLong(print.seed());
            out.writeInt(print.layout().rows());
            out.writeInt(print.cell());
            out.writeInt(print.length());
          } else {
            out.writeByte(MATRIX);
            put(out, (RunMap) query.map());
          }
          if (query.printSeed().isPresent()) {
            out.writeLong(query.printSeed().getAsLong());
          }
        });
  }

  public static ByteBuffer encode(Patch patch) {
    return ByteBuffer.allocate(Long.BYTES + patch.bytes.remaining())
        .putLong(patch.offset)
        .put(patch.bytes.duplicate())
        .flip();
  }

  /** Zeros at the end are left out. */
  public static ByteBuffer encode(Answer answer) {
    DataChecksum checksum = answer.checksum();
    int length = withoutLastZeros(answer.bytes());
    return framed(
        length,
        out -> {
          out.writeByte(checksum == null ? NO_CHECKSUM : checksum.getChecksumType().id);
          out.writeInt(checksum == null ? 0 : checksum.getBytesPerChecksum());
          put(out, answer.bad().toByteArray());
          out.write(answer.print());
          out.write(answer.bytes(), 0, length);
        });
  }

  public static ByteBuffer encode(Damage.Report report) {
    return framed(
        0,
        out -> {
          out.writeLong(report.savedByRebuilds());
          out.writeLong(report.savedByChecks());
          for (Damage damage : report.damage()) {
            out.writeLong(damage.serial());
            put(out, damage.block());
            put(out, damage.path().getBytes(UTF_8));
            out.writeInt(damage.sectors());
            out.writeByte(List.of(Damage.Fate.values()).indexOf(damage.fate()));
          }
        });
  }

  public static Damage.Report report(ByteBuffer message, String pool) throws IOException {
    return parse(
        unframed(message), in -> new Damage.Report(in.getLong(), in.getLong(), damage(in, pool)));
  }

  private static List<Damage> damage(ByteBuffer in, String pool) {
    List<Damage> all = new ArrayList<>();
    while (in.hasRemaining()) {
      all.add(
          new Damage(
              in.getLong(),
              block(in, pool),
              new String(bytes(in), UTF_8),
              in.getInt(),
              fate(in.get())));
    }
    return all;
  }

  /** One of a later release counts as not healed. */
  private static Damage.Fate fate(byte code) {
    Damage.Fate[] known = Damage.Fate.values();
    return code >= 0 && code < known.length ? known[code] : Damage.Fate.WAITING;
  }

  public static long serial(ByteBuffer arguments) throws IOException {
    return parse(arguments, ByteBuffer::getLong);
  }

  private static ExtendedBlock block(ByteBuffer in, String pool) {
    return new ExtendedBlock(pool, in.getLong(), in.getLong(), in.getLong());
  }

  public static Request request(ByteBuffer message) throws IOException {
    if (message.remaining() > MAX_REQUEST_BYTES) {
      throw new IOException("A request has at most " + MAX_REQUEST_BYTES + " bytes");
    }
    return parse(
        unframed(message),
        in ->
            new Request(
                op(in.get()),
                block(in, new String(bytes(in), UTF_8)),
                in.get() != 0,
                new Token<>(bytes(in), bytes(in), new Text("HDFS_BLOCK_TOKEN"), new Text()),
                in.slice()));
  }

  private static Request.Op op(byte code) {
    return Stream.of(Request.Op.values())
        .filter(op -> op.code == code)
        .findAny()
        .orElseThrow(() -> new IllegalArgumentException("This node has no operation " + code));
  }

  public static Query query(ByteBuffer arguments) throws IOException {
    return parse(
        arguments,
        in ->
            new Query(
                in.getLong(),
                BitSet.valueOf(bytes(in)),
                map(in),
                in.hasRemaining() ? OptionalLong.of(in.getLong()) : OptionalLong.empty()));
  }

  private static LinearMap map(ByteBuffer in) {
    byte kind = in.get();
    if (kind == FINGERPRINT) {
      return new Fingerprint(in.getLong(), new CellLayout(in.getInt()), in.getInt(), in.getInt());
    } else if (kind != MATRIX) {
      throw new IllegalArgumentException("This node has no map of the kind " + kind);
    }
    int outputs = in.getShort();
    int inputs = in.getShort();
    byte[] images = bytes(in, Math.multiplyExact(outputs * inputs, Byte.SIZE));
    return new RunMap(
        new ByteMatrix(outputs, inputs, (j, i, bit) -> images[(j * inputs + i) * Byte.SIZE + bit]),
        in.getInt());
  }

  public static Patch patch(ByteBuffer arguments) throws IOException {
    return parse(arguments, in -> new Patch(in.getLong(), in.slice()));
  }

  private static int withoutLastZeros(byte[] bytes) {
    int length = bytes.length;
    while (length > 0 && bytes[length - 1] == 0) {
      length--;
    }
    return length;
  }

  public static Answer answer(ByteBuffer message, Query query) throws IOException {
    return parse(
        unframed(message),
        in -> {
          byte type = in.get();
          int chunk = in.getInt();
          BitSet bad = BitSet.valueOf(bytes(in)).get(0, query.map().inputBytes() / CellLayout.UNIT);
          byte[] print = bytes(in, query.printSeed().isPresent() ? Fingerprint.ROW_BYTES : 0);
          byte[] bytes = new byte[query.map().outputBytes()];
          ByteBuffer.wrap(bytes).put(in);
          return new Answer(
              bytes,
              print,
              bad,
              type == NO_CHECKSUM
                  ? null
                  : DataChecksum.newDataChecksum(DataChecksum.Type.valueOf(type), chunk));
        });
  }

  private static void put(DataOutputStream out, ExtendedBlock block) throws IOException {
    out.writeLong(block.getBlockId());
    out.writeLong(block.getNumBytes());
    out.writeLong(block.getGenerationStamp());
  }

  private static void put(DataOutputStream out, RunMap map) throws IOException {
    ByteMatrix matrix = map.matrix();
    out.writeShort(matrix.outputs());
    out.writeShort(matrix.inputs());
    for (int entry = 0; entry < matrix.outputs() * matrix.inputs(); entry++) {
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        out.writeByte(matrix.apply(entry / matrix.inputs(), entry % matrix.inputs(), 1 << bit));
      }
    }
    out.writeInt(map.runBytes());
  }

  private static void put(DataOutputStream out, byte[] bytes) throws IOException {
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static byte[] bytes(ByteBuffer in) {
    return bytes(in, in.getInt());
  }

  private static byte[] bytes(ByteBuffer in, int length) {
    if (length < 0 || length > in.remaining()) {
      throw new BufferUnderflowException();
    }
    byte[] bytes = new byte[length];
    in.get(bytes);
    return bytes;
  }

  private static ByteBuffer written(int bulk, Writer writer) {
    DataOutputBuffer out = new DataOutputBuffer(bulk + 512);
    try {
      writer.write(out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return ByteBuffer.wrap(out.getData(), 0, out.getLength());
  }

  /** RPC has no checksum of its own, so a message ends with one. */
  private static ByteBuffer framed(int bulk, Writer writer) {
    ByteBuffer message =
        written(
            bulk,
            out -> {
              writer.write(out);
              out.writeInt(0);
            });
    int end = message.limit() - Integer.BYTES;
    return message.putInt(end, crc(message.slice(0, end)));
  }

  private static ByteBuffer unframed(ByteBuffer message) throws IOException {
    ByteBuffer all = message.slice();
    int end = all.limit() - Integer.BYTES;
    if (end < 0 || crc(all.slice(0, end)) != all.getInt(end)) {
      throw new IOException("A message of hadoop-ec's service fails its checksum");
    }
    return all.slice(0, end);
  }

  private static int crc(ByteBuffer bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes);
    return (int) crc.getValue();
  }

  private static <T> T parse(ByteBuffer in, Function<ByteBuffer, T> parser) throws IOException {
    try {
      return parser.apply(in.slice());
    } catch (BufferUnderflowException | BufferOverflowException | ArithmeticException e) {
      throw new IOException("A message of hadoop-ec's service has a wrong length in it", e);
    } catch (IllegalArgumentException e) {
      throw new IOException(e.getMessage(), e);
    }
  }
}
