package io.hadoopec.dist;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import io.hadoopec.internal.codec.Codecs;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The row codecs, as stock Hadoop uses them. {@link BufferTest} has the kinds of buffer. */
@ExtendWith(ExpectedKernel.class)
class RowRawCoderTest {
  private static final int LENGTH = 20_001;

  @Test
  void parityOfEveryShapeEqualsTheStoredCorpus() throws IOException, NoSuchAlgorithmException {
    List<String> lines = new ArrayList<>();
    for (Shape usual : Shape.usualRows().toList()) {
      for (Shape shape : Shape.allowed(usual.codecName())) {
        MessageDigest digest = MessageDigest.getInstance("SHA-256");
        for (byte[] cell : Stripe.encode(shape.encoder(), corpusData(shape.k())).parity()) {
          digest.update(cell);
        }
        int r = Codecs.get(shape.codecName()).coding(shape.k(), shape.m()).layout().rows();
        String hash = HexFormat.of().formatHex(digest.digest(), 0, 16);
        lines.add(shape.codecName() + " " + shape.k() + " " + shape.m() + " " + r + " " + hash);
      }
    }
    try (InputStream in = getClass().getResourceAsStream("/row-vectors.txt")) {
      assertThat(new String(in.readAllBytes(), UTF_8).lines().filter(line -> !line.startsWith("#")))
          .hasSizeGreaterThanOrEqualTo(144)
          .containsExactlyInAnyOrderElementsOf(lines);
    }
  }

  private static byte[][] corpusData(int k) {
    byte[][] data = new byte[k][LENGTH];
    for (int i = 0; i < k; i++) {
      for (int t = 0; t < LENGTH; t++) {
        data[i][t] = (byte) ((t * t + 1L) * (2 * i + 1) * 2654435761L >>> 24);
      }
    }
    return data;
  }

  @ParameterizedTest
  @EnumSource(names = {"HEAP", "DIRECT"})
  @EnabledIfSystemProperty(
      named = "test.kernel",
      matches = "scalar",
      disabledReason = "Vector code allocates until C2 has compiled it")
  void encoderAllocatesNothingOnceWarm(Buffers.Kind kind) throws IOException {
    Shape shape = new Shape("liber8tion-rows", 6, 2);
    Stripe stripe = shape.stripe(LENGTH);
    RawErasureEncoder encoder = shape.encoder();
    ByteBuffer[] data = new Buffers(kind, stripe.data()).views();
    ByteBuffer[] parity = new Buffers(kind, stripe.parity()).views();
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long least = Long.MAX_VALUE;
    for (int call = 0; call < 20; call++) {
      Arrays.stream(data).forEach(cell -> cell.position(cell.limit() - LENGTH));
      long before = threads.getCurrentThreadAllocatedBytes();
      encoder.encode(data, parity);
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }
    assertThat(least).isZero();
  }

  /** The range starts inside a row and ends in the tail, as a positional read's may. */
  @ParameterizedTest
  @MethodSource("io.hadoopec.dist.Shape#usualRows")
  void decoderServesWhatPSettlesAndOtherwiseNamesTheSettings(Shape shape) throws IOException {
    byte[][] range =
        Arrays.stream(shape.stripe(LENGTH).blocks())
            .map(cell -> Arrays.copyOfRange(cell, 1001, LENGTH - 7))
            .toArray(byte[][]::new);
    Stripe stripe = new Stripe(shape.k(), range);
    RawErasureDecoder decoder = shape.decoder();
    boolean hasP = shape.hasXorParity();
    int served = 0;
    int refused = 0;
    for (long set = 1; set < 1 << shape.n(); set++) {
      int[] lost = BitSet.valueOf(new long[] {set}).stream().toArray();
      for (int i = 0; lost.length <= shape.m() && i < lost.length; i++) {
        int wanted = lost[i];
        if (hasP && wanted <= shape.k() && Long.bitCount(set % (2 << shape.k())) == 1) {
          assertThat(stripe.decode(decoder, stripe.without(lost), wanted))
              .isEqualTo(stripe.only(wanted));
          served++;
        } else {
          assertRefused(decoder, stripe.without(lost), wanted);
          refused++;
        }
      }
    }
    assertThat(served).isEqualTo(hasP ? (shape.k() + 1) << (shape.m() - 1) : 0);
    assertThat(served + refused)
        .isEqualTo(IntStream.rangeClosed(1, shape.m()).map(i -> i * shape.losses(i)).sum());
  }

  /** With few data blocks, more parity blocks than P can be bytewise. */
  @ParameterizedTest
  @MethodSource("io.hadoopec.dist.Shape#usualRows")
  void decoderOfANarrowShapeIsRightOrRefuses(Shape usual) throws IOException {
    int tried = 0;
    int patterns = 0;
    for (Shape shape :
        Shape.allowed(usual.codecName()).stream().filter(one -> one.k() <= 3).toList()) {
      Stripe stripe = shape.stripe(LENGTH);
      patterns += shape.m() * shape.losses(shape.m());
      for (long set = 1; set < 1 << shape.n(); set++) {
        int[] lost = BitSet.valueOf(new long[] {set}).stream().toArray();
        for (int i = 0; lost.length == shape.m() && i < lost.length; i++, tried++) {
          try {
            assertThat(stripe.decode(shape.decoder(), stripe.without(lost), lost[i]))
                .isEqualTo(stripe.only(lost[i]));
          } catch (IOException e) {
            assertThat(e).hasMessageContaining("Nothing is lost");
          }
        }
      }
    }
    assertThat(tried).isPositive().isEqualTo(patterns);
  }

  private static void assertRefused(RawErasureDecoder decoder, byte[][] inputs, int wanted) {
    byte[][] outputs = new byte[1][LENGTH - 1008];
    assertThatThrownBy(() -> decoder.decode(inputs, new int[] {wanted}, outputs))
        .isInstanceOf(IOException.class)
        .hasMessageContainingAll(
            "Nothing is lost",
            "fs.hdfs.impl = io.hadoopec.hdfs.HadoopEcFileSystem",
            "dfs.datanode.plugins = io.hadoopec.hdfs.HadoopEcDataNodePlugin");
    assertThat(BitSet.valueOf(outputs[0]).isEmpty()).isTrue();
  }

  @ParameterizedTest
  @MethodSource("io.hadoopec.dist.Shape#usualRows")
  void moreThanMMissingDoesNotSayThatNothingIsLost(Shape shape) throws IOException {
    Stripe stripe = shape.stripe(LENGTH);
    byte[][] inputs = stripe.without(IntStream.rangeClosed(0, shape.m()).toArray());
    assertThatThrownBy(() -> stripe.decode(shape.decoder(), inputs, 0))
        .isInstanceOf(IOException.class)
        .hasMessageStartingWith("Too many blocks are missing");
  }

  @ParameterizedTest
  @MethodSource("io.hadoopec.dist.Shape#usualRows")
  void surplusTargetOfRebuildGetsItsOwnBlock(Shape shape) throws IOException {
    Stripe stripe = shape.stripe(LENGTH);
    byte[][] sources = stripe.without(IntStream.range(shape.k(), shape.n()).toArray());
    if (shape.hasXorParity()) {
      assertThat(stripe.decode(shape.decoder(), sources, shape.k(), 0))
          .isEqualTo(stripe.only(shape.k(), 0));
    }
    assertThatThrownBy(() -> stripe.decode(shape.decoder(), sources, shape.k() + 1, 0))
        .hasMessageContaining("Nothing is lost");
  }
}
