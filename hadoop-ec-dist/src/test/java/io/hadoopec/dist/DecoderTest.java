package io.hadoopec.dist;

import static io.hadoopec.dist.Buffers.wrap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.apache.hadoop.HadoopIllegalArgumentException;
import org.apache.hadoop.io.erasurecode.rawcoder.DecodingValidator;
import org.apache.hadoop.io.erasurecode.rawcoder.InvalidDecodingException;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The questions that HDFS asks a decoder, the odd ones too. */
@ParameterizedClass
@MethodSource("io.hadoopec.dist.Shape#usual")
@ExtendWith(ExpectedKernel.class)
class DecoderTest {
  private static final int LENGTH = 200;

  private final Shape shape;
  private final Stripe stripe;
  private final RawErasureDecoder decoder;
  private final Random random = new Random(13);

  DecoderTest(Shape shape) throws IOException {
    this.shape = shape;
    stripe = shape.stripe(LENGTH);
    decoder = shape.decoder();
  }

  private int[] randomBlocks(int count, Random from) {
    return from.ints(0, shape.n()).distinct().limit(count).toArray();
  }

  @Test
  void oneDecoderAnswersAnySubsetOfAnyLossInAnyOrder() throws IOException {
    for (int round = 0; round < 500; round++) {
      int[] lost = randomBlocks(shape.m(), random);
      for (int asked = 0; asked <= lost.length; asked++) {
        int[] wanted = Arrays.copyOf(lost, asked);
        assertThat(stripe.decode(decoder, stripe.without(lost), wanted))
            .isEqualTo(stripe.only(wanted));
      }
    }
  }

  @Test
  void callerMayReuseItsArrayOfIndexes() throws IOException {
    int[] wanted = new int[1];
    for (int block = 0; block < shape.n(); block++) {
      wanted[0] = block;
      int[] lost =
          IntStream.range(0, shape.m()).map(i -> wanted[0] / shape.m() * shape.m() + i).toArray();
      assertThat(stripe.decode(decoder, stripe.without(lost), wanted))
          .isEqualTo(stripe.only(block));
    }
  }

  @Test
  void moreThanMMissingIsAnIoExceptionAndNoOutput() {
    int[] lost = randomBlocks(shape.m() + 1, random);
    for (int asked = 1; asked <= lost.length; asked++) {
      int[] wanted = Arrays.copyOf(lost, asked);
      byte[][] outputs = new byte[asked][LENGTH];
      assertThatThrownBy(() -> decoder.decode(stripe.without(lost), wanted, outputs))
          .isInstanceOf(IOException.class)
          .hasMessageContaining("missing to decode: %d of %d", lost.length, shape.n())
          .hasMessageContaining("at most " + shape.m());
      assertThat(outputs).isEqualTo(new byte[asked][LENGTH]);
    }
    assertThatThrownBy(() -> stripe.decode(decoder, new byte[shape.n()][], 0))
        .isInstanceOf(IOException.class);
  }

  @Test
  void bufferOfAnErasedBlockIsNotRead() throws IOException {
    for (int block = 0; block < shape.n(); block++) {
      byte[][] inputs = stripe.without();
      inputs[block] = new byte[LENGTH];
      assertThat(stripe.decode(decoder, inputs, block)).isEqualTo(stripe.only(block));

      int erased = block;
      IntStream.rangeClosed(1, shape.m()).forEach(i -> inputs[(erased + i) % shape.n()] = null);
      assertThatThrownBy(() -> stripe.decode(decoder, inputs, erased))
          .isInstanceOf(IOException.class);
    }
  }

  /** A DataNode then has k sources, and asks for block 0 once for each target too many. */
  @Test
  void surplusTargetsOfRebuildEachGetTheirOwnBlock() throws IOException {
    byte[][] sources = stripe.without(IntStream.range(shape.k(), shape.n()).toArray());
    int[] targets = new int[shape.m()];
    targets[0] = shape.n() - 1;
    assertThat(stripe.decode(decoder, sources, targets)).isEqualTo(stripe.only(targets));
  }

  @Test
  void indexOutsideTheGroupIsRefused() {
    for (int index : new int[] {-1, shape.n(), 32}) {
      assertThatThrownBy(() -> stripe.decode(decoder, stripe.without(0), index))
          .isInstanceOf(HadoopIllegalArgumentException.class)
          .hasMessageContaining("index " + index);
    }
  }

  @Test
  void dataNodesValidatorPassesRightBytesAndCatchesWrongOnes() throws IOException {
    int[] lost = IntStream.range(0, shape.m()).toArray();
    DecodingValidator validator = new DecodingValidator(decoder);
    byte[][] decoded = stripe.decode(decoder, stripe.without(lost), lost);
    validator.validate(wrap(stripe.without(lost)), lost, wrap(decoded));
    decoded[0][17] ^= 1;
    assertThatThrownBy(() -> validator.validate(wrap(stripe.without(lost)), lost, wrap(decoded)))
        .isInstanceOf(InvalidDecodingException.class);
  }

  @Test
  void threadsCanShareOneEncoderAndOneDecoder() throws Exception {
    RawErasureEncoder encoder = shape.encoder();
    List<Callable<Boolean>> tasks = new ArrayList<>();
    for (int task = 0; task < 8; task++) {
      Random own = new Random(task);
      tasks.add(() -> roundTrips(encoder, own));
    }
    ExecutorService pool = Executors.newFixedThreadPool(tasks.size());
    try {
      for (Future<Boolean> result : pool.invokeAll(tasks)) {
        assertThat(result.get()).isTrue();
      }
    } finally {
      pool.shutdownNow();
    }
  }

  private boolean roundTrips(RawErasureEncoder encoder, Random own) throws IOException {
    for (int round = 0; round < 300; round++) {
      Stripe fresh = Stripe.encode(encoder, Stripe.noise(shape.k(), 5000, own));
      int[] lost = randomBlocks(shape.m(), own);
      Buffers outputs = new Buffers(Buffers.Kind.DIRECT, new byte[lost.length][5000]);
      decoder.decode(
          new Buffers(Buffers.Kind.DIRECT, fresh.without(lost)).views(), lost, outputs.views());
      if (!Arrays.deepEquals(outputs.contents(), fresh.only(lost))) {
        return false;
      }
    }
    return true;
  }
}
