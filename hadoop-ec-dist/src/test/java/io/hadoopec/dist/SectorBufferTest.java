package io.hadoopec.dist;

import static io.hadoopec.GlobalParity.INSIDE;
import static io.hadoopec.GlobalParity.OUTSIDE;
import static io.hadoopec.dist.Buffers.wrap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.hadoopec.GlobalParity;
import io.hadoopec.SectorCode;
import io.hadoopec.sd.SdCode;
import io.hadoopec.sd.SdConstruction;
import io.hadoopec.sd.SdShape;
import io.hadoopec.stair.StairCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the sector codes do with the caller's buffers. */
@ExtendWith(ExpectedKernel.class)
class SectorBufferTest {
  private static final int GUARD = 5;
  private static final SectorCode SMALL = SdCode.of(6, 2, 2, 4, INSIDE);

  private static SectorCode sd(int w, GlobalParity where) {
    return SdCode.of(SdConstruction.blaumPlank(new SdShape(6, 2, 2, 8), w), where);
  }

  static Stream<SectorCode> codes() {
    return Arrays.stream(GlobalParity.values())
        .flatMap(
            where ->
                Stream.of(
                    sd(8, where),
                    sd(16, where),
                    sd(32, where),
                    StairCode.of(8, 2, new int[] {1, 1, 2}, 4, where),
                    StairCode.of(5, 2, new int[] {1}, 6, where)));
  }

  /** Two blocks and one more symbol. */
  private static BitSet damage(SectorCode code) {
    BitSet lost = new BitSet();
    lost.set(code.symbol(0, 0), code.symbol(2, 1));
    return lost;
  }

  /** A slice with an offset, a position and guard bytes, heap or direct by chance. */
  private static ByteBuffer framed(byte[] symbol, Random random) {
    int size = symbol.length + 3 * GUARD;
    ByteBuffer whole =
        random.nextBoolean() ? ByteBuffer.allocate(size) : ByteBuffer.allocateDirect(size);
    ByteBuffer slice = whole.slice(GUARD, size - GUARD).put(GUARD, symbol);
    return slice.position(GUARD).limit(GUARD + symbol.length);
  }

  private static void assertHolds(ByteBuffer[] buffers, byte[][] symbols) {
    for (int i = 0; i < symbols.length; i++) {
      assertThat(buffers[i].position()).isEqualTo(GUARD);
      assertThat(buffers[i].remaining()).isEqualTo(symbols[i].length);
      assertThat(buffers[i].duplicate().clear())
          .isEqualTo(ByteBuffer.allocate(symbols[i].length + 2 * GUARD).put(GUARD, symbols[i]));
    }
  }

  /** Those to be written start as garbage, and some of the others are read-only. */
  private static ByteBuffer[] mixed(byte[][] symbols, BitSet written, Random random) {
    ByteBuffer[] buffers = new ByteBuffer[symbols.length];
    for (int i = 0; i < symbols.length; i++) {
      byte[] bytes = symbols[i].clone();
      if (written.get(i)) {
        random.nextBytes(bytes);
      }
      buffers[i] = framed(bytes, random);
      if (!written.get(i) && random.nextInt(4) == 0) {
        buffers[i] = buffers[i].asReadOnlyBuffer();
      }
    }
    return buffers;
  }

  @ParameterizedTest
  @MethodSource("codes")
  void anyMixOfBuffersGivesTheSameBytesAndNoOthers(SectorCode code) throws IOException {
    Random random = new Random(5);
    BitSet parity = new BitSet();
    IntStream.range(0, code.symbols()).filter(i -> !code.isData(i)).forEach(parity::set);
    for (int words : new int[] {0, 1, 67, 17_001}) {
      byte[][] symbols = new SectorStripe(code, words * code.w() / 8).symbols();
      ByteBuffer[] buffers = mixed(symbols, parity, random);
      code.encode(buffers);
      assertHolds(buffers, symbols);
      buffers = mixed(symbols, damage(code), random);
      code.decode(buffers, damage(code));
      assertHolds(buffers, symbols);
    }
  }

  @ParameterizedTest
  @MethodSource("codes")
  void updateGivesWhatEncodingAgainGives(SectorCode code) {
    Random random = new Random(6);
    byte[][] symbols = new SectorStripe(code, 9000).symbols();
    ByteBuffer[] buffers =
        Arrays.stream(symbols).map(symbol -> framed(symbol, random)).toArray(ByteBuffer[]::new);
    for (int symbol : IntStream.range(0, code.symbols()).filter(code::isData).toArray()) {
      random.nextBytes(symbols[symbol]);
      code.update(buffers, symbol, framed(symbols[symbol], random).asReadOnlyBuffer());
      code.encode(wrap(symbols));
      assertHolds(buffers, symbols);
    }
  }

  @Test
  void bytewiseCodeDecodesARangeByItself() throws IOException {
    for (SectorCode code : codes().filter(code -> code.w() == 8).toList()) {
      byte[][] symbols = new SectorStripe(code, 4096).symbols();
      ByteBuffer[] range = wrap(SectorStripe.copy(symbols));
      Arrays.stream(range).forEach(buffer -> buffer.position(513).limit(1030));
      damage(code).stream().forEach(symbol -> range[symbol].put(513, new byte[517]));
      code.decode(range, damage(code));
      assertThat(Arrays.stream(range).map(ByteBuffer::array).toArray(byte[][]::new))
          .isDeepEqualTo(symbols);
    }
  }

  /** Only row 0 of block 3 holds a word, so global parity 0 is that word times 2^3 + 2^4. */
  @ParameterizedTest
  @ValueSource(ints = {16, 32})
  void wideWordsLieInPlanesWithTheLowByteFirst(int w) {
    SectorCode code = SdCode.of(SdConstruction.blaumPlank(new SdShape(5, 1, 1, 2), w), OUTSIDE);
    byte[][] symbols = new byte[code.symbols()][3 * w / 8];
    symbols[code.symbol(3, 0)][1] = 0x41;
    code.encode(wrap(symbols));
    byte[] expected = new byte[3 * w / 8];
    int product = (0x41 << 3) ^ (0x41 << 4);
    expected[1] = (byte) product;
    expected[3 + 1] = (byte) (product >> 8);
    assertThat(symbols[code.globalSymbol(0)]).isEqualTo(expected);
  }

  @Test
  void threadsShareACode() {
    SectorCode code = StairCode.of(8, 2, new int[] {1, 1, 2}, 4, INSIDE);
    SectorStripe stripe = new SectorStripe(code, 20_000);
    assertThat(IntStream.range(0, 200).parallel().allMatch(i -> stripe.decodes(damage(code))))
        .isTrue();
  }

  private static void assertRefused(String message, Consumer<ByteBuffer[]> call) {
    byte[][] symbols = new byte[SMALL.symbols()][10];
    Arrays.stream(symbols).forEach(new Random(7)::nextBytes);
    byte[][] before = SectorStripe.copy(symbols);
    assertRefusal(message, () -> call.accept(wrap(symbols)));
    assertThat(symbols).isDeepEqualTo(before);
  }

  private static void assertRefusal(String message, ThrowingCallable call) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(message);
  }

  private static void encodeWith(ByteBuffer[] stripe, ByteBuffer last) {
    stripe[23] = last;
    SMALL.encode(stripe);
  }

  @Test
  void badBuffersAreRefusedBeforeAnythingIsWritten() {
    assertRefused("has 24 symbols", stripe -> SMALL.encode(Arrays.copyOf(stripe, 23)));
    assertRefused("Symbol 23 is null", stripe -> encodeWith(stripe, null));
    assertRefused("Symbol 23 has 9 bytes", stripe -> encodeWith(stripe, stripe[23].limit(9)));
    assertRefused("read-only", stripe -> encodeWith(stripe, stripe[23].asReadOnlyBuffer()));
    assertRefused("23 overlaps symbol 2", stripe -> encodeWith(stripe, stripe[2].duplicate()));
    assertRefused("is parity", stripe -> SMALL.update(stripe, 23, ByteBuffer.allocate(10)));
    assertRefused("new data has 3", stripe -> SMALL.update(stripe, 0, ByteBuffer.allocate(3)));
    assertRefused("new data overlaps", stripe -> SMALL.update(stripe, 0, stripe[0]));
    BitSet outOfRange = new BitSet();
    outOfRange.set(24);
    assertRefusal("from 0 to 23", () -> SMALL.decode(wrap(new byte[24][1]), outOfRange));
    assertRefusal("whole words", () -> sd(32, INSIDE).encode(wrap(new byte[48][6])));
  }

  @Test
  void symbolsMayShareAnArrayAndInputsMayShareBytes() {
    byte[] array = new byte[24 * 10];
    ByteBuffer[] stripe = new ByteBuffer[24];
    Arrays.setAll(stripe, i -> ByteBuffer.wrap(array, SMALL.isData(i) ? 0 : 10 * i, 10));
    SMALL.encode(stripe);
    assertRefusal("overlaps symbol 22", () -> encodeWith(stripe, ByteBuffer.wrap(array, 229, 10)));
  }

  @Test
  void shapesPastTheLimitsAreRefused() {
    assertRefusal("n must be from 2 to 128", () -> SdCode.of(129, 2, 1, 4, INSIDE));
    assertRefusal("m must be from 1 to 5", () -> SdCode.of(6, 6, 1, 4, INSIDE));
    assertRefusal("s must be from 1 to 16", () -> SdCode.of(6, 2, 0, 4, INSIDE));
    assertRefusal("no room for data", () -> SdCode.of(3, 2, 2, 2, INSIDE));
    assertRefusal("r must be from 1 to 128", () -> StairCode.of(6, 2, new int[] {1}, 129, INSIDE));
    assertRefusal("entries in e", () -> StairCode.of(6, 2, new int[0], 4, INSIDE));
    assertRefusal("entry of e", () -> StairCode.of(6, 2, new int[] {5}, 4, INSIDE));
    assertRefusal("sum of e", () -> StairCode.of(6, 2, new int[] {64, 65}, 99, INSIDE));
    assertRefusal("The row must be from 0 to 3", () -> SMALL.symbol(0, 4));
  }
}
