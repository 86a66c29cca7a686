package io.hadoopec.dist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.dist.Buffers.Kind;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.HadoopIllegalArgumentException;
import org.apache.hadoop.io.erasurecode.ECChunk;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawEncoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Every kind of buffer gives the same bytes, and is left as Hadoop's RS coder leaves it. */
@ParameterizedClass
@MethodSource("io.hadoopec.dist.Shape#everyCodec")
@ExtendWith(ExpectedKernel.class)
class BufferTest {
  private static final int[] LENGTHS = {0, 1, 63, 65, 4096, 4097, 20_001};

  private final Shape shape;
  private final int[] lost;

  BufferTest(Shape shape) throws IOException {
    this.shape = shape;
    // What the raw decoder serves.
    int losses = !shape.hasRows() ? shape.m() : shape.hasXorParity() ? 1 : 0;
    lost = IntStream.range(0, losses).map(i -> shape.k() - 1 + i).toArray();
  }

  private Buffers oldBytes(Kind kind, int length) {
    return oldBytes(kind, shape.m(), length);
  }

  private static Buffers oldBytes(Kind kind, int count, int length) {
    return new Buffers(kind, Stripe.noise(count, length, new Random(17)));
  }

  private static List<Kind> writable() {
    return Stream.of(Kind.values()).filter(kind -> !kind.isReadOnly()).toList();
  }

  @ParameterizedTest
  @EnumSource
  void everyOutputByteIsOverwrittenAndNothingElse(Kind inputKind) throws IOException {
    for (int length : LENGTHS) {
      Stripe stripe = shape.stripe(length);
      for (Kind outputKind : writable()) {
        Buffers data = new Buffers(inputKind, stripe.data());
        Buffers parity = oldBytes(outputKind, length);
        shape.encoder().encode(data.views(), parity.views());
        assertThat(parity.contents()).isEqualTo(stripe.parity());
        assertThat(data.contents()).isEqualTo(stripe.data());

        Buffers survivors = new Buffers(inputKind, stripe.without(lost));
        Buffers decoded = oldBytes(outputKind, lost.length, length);
        shape.decoder().decode(survivors.views(), lost, decoded.views());
        assertThat(decoded.contents()).isEqualTo(stripe.only(lost));
        assertThat(Arrays.deepEquals(survivors.contents(), stripe.without(lost))).isTrue();
      }
    }
  }

  @ParameterizedTest
  @MethodSource("writable")
  void positionsEndWhereHadoopLeavesThem(Kind kind) throws IOException {
    for (int length : LENGTHS) {
      Stripe stripe = shape.stripe(length);
      assertThat(placesAfter(shape.encoder(), shape.decoder(), kind, stripe))
          .isEqualTo(
              placesAfter(
                  new RSRawEncoder(shape.options()),
                  new RSRawDecoder(shape.options()),
                  kind,
                  stripe));
    }
  }

  /** The decoder is given more blocks than it needs, where the shape allows. */
  private List<List<String>> placesAfter(
      RawErasureEncoder encoder, RawErasureDecoder decoder, Kind kind, Stripe stripe)
      throws IOException {
    Buffers data = new Buffers(kind, stripe.data());
    Buffers parity = new Buffers(kind, stripe.parity());
    encoder.encode(data.views(), parity.views());
    int[] one = Arrays.stream(lost).limit(1).toArray();
    Buffers survivors = new Buffers(kind, stripe.without(one));
    Buffers decoded = new Buffers(kind, stripe.only(one));
    decoder.decode(survivors.views(), one, decoded.views());
    return List.of(data.places(), parity.places(), survivors.places(), decoded.places());
  }

  @ParameterizedTest
  @MethodSource("writable")
  void chunkFlaggedAllZeroCountsAsZerosWhateverItHolds(Kind kind) throws IOException {
    Stripe stale = shape.stripe(5000);
    byte[][] zeroed = stale.data();
    zeroed[0] = new byte[5000];
    Stripe stripe = Stripe.encode(shape.encoder(), zeroed);

    ECChunk[] data = new Buffers(kind, stale.data()).chunks();
    data[0].setAllZero(true);
    Buffers parity = oldBytes(kind, 5000);
    shape.encoder().encode(data, parity.chunks());
    assertThat(parity.contents()).isEqualTo(stripe.parity());

    byte[][] blocks = stripe.without(lost);
    blocks[0] = stale.blocks()[0];
    ECChunk[] survivors = new Buffers(kind, blocks).chunks();
    survivors[0].setAllZero(true);
    Buffers decoded = oldBytes(kind, lost.length, 5000);
    shape.decoder().decode(survivors, lost, decoded.chunks());
    assertThat(decoded.contents()).isEqualTo(stripe.only(lost));
  }

  @Test
  void oneBufferMayServeAsSeveralInputs() throws IOException {
    byte[][] data = new byte[shape.k()][];
    Arrays.fill(data, shape.stripe(5000).blocks()[0]);
    ByteBuffer[] inputs = new ByteBuffer[shape.k()];
    Arrays.fill(inputs, new Buffers(Kind.DIRECT, data).views()[0]);
    Buffers parity = oldBytes(Kind.DIRECT, 5000);
    shape.encoder().encode(inputs, parity.views());
    assertThat(parity.contents()).isEqualTo(Stripe.encode(shape.encoder(), data).parity());
  }

  @Test
  void badBuffersAreRefusedBeforeAnythingIsWritten() throws IOException {
    Stripe stripe = shape.stripe(100);
    byte[][] shortInput = stripe.data();
    shortInput[1] = new byte[99];
    assertRefused(shortInput, Kind.HEAP, 100, "input buffer 1 has 99 bytes");
    assertRefused(
        Arrays.copyOf(stripe.without(1), shape.k()), Kind.HEAP, 100, "input buffer 1 is null");
    assertRefused(stripe.blocks(), Kind.HEAP, 100, "Expected " + shape.k() + " inputs");
    assertRefused(stripe.data(), Kind.DIRECT, 101, "output buffer 0 has 101 bytes");
    assertRefused(stripe.data(), Kind.HEAP_READ_ONLY, 100, "output buffer 0 is read-only");
  }

  private void assertRefused(byte[][] data, Kind outputKind, int outputLength, String message) {
    Buffers outputs = oldBytes(outputKind, outputLength);
    assertThatThrownBy(
            () -> shape.encoder().encode(new Buffers(Kind.HEAP, data).views(), outputs.views()))
        .isInstanceOf(HadoopIllegalArgumentException.class)
        .hasMessageContaining(message);
    assertThat(outputs.contents()).isEqualTo(oldBytes(outputKind, outputLength).contents());
  }

  /**
   * The coders extend Hadoop's dummies, which write nothing. An entry point that a new Hadoop adds
   * could reach them, so it has to fail here first.
   */
  @Test
  void everyEntryPointIsOursButTheOneThatClearsChunks() {
    List<Method> entryPoints =
        Stream.of(shape.encoder(), shape.decoder())
            .flatMap(coder -> Stream.of(coder.getClass().getMethods()))
            .filter(method -> Stream.of(method.getParameterTypes()).anyMatch(Class::isArray))
            .toList();
    assertThat(entryPoints).hasSize(6);
    assertThat(entryPoints)
        .filteredOn(method -> !method.getDeclaringClass().getName().startsWith("io.hadoopec."))
        .extracting(
            method -> method.getName() + " " + method.getParameterTypes()[0].getSimpleName())
        .containsExactly("decode ECChunk[]");
  }
}
