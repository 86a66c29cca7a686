package io.hadoopec.dist;

import static io.hadoopec.dist.Buffers.wrap;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.dist.Buffers.Kind;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.StripeCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the raw encoder wrote comes back from just the symbols that a plan reads. */
@ExtendWith(ExpectedKernel.class)
class StripeCodeTest {
  /** The rows or the tail of one stripe. */
  private record Part(StripeCode coder, byte[][] symbols) {
    static List<Part> of(Shape shape, int length) throws IOException {
      byte[][] cells = shape.stripe(length).blocks();
      return Codecs.get(shape.codecName()).coding(shape.k(), shape.m()).parts(length).stream()
          .map(part -> cut(part.code(), cells, part.start(), part.rowBytes()))
          .toList();
    }

    BitSet reads(BitSet wanted, BitSet lost, BitSet inHand) throws IOException {
      int[] costs = new int[symbols.length];
      Arrays.setAll(
          costs, i -> inHand.get(i) ? StripeCode.IN_HAND : lost.get(i) ? StripeCode.LOST : 1);
      return coder.reads(wanted, costs);
    }

    private static Part cut(StripeCode coder, byte[][] cells, int start, int size) {
      byte[][] symbols = new byte[cells.length * coder.rows()][];
      for (int i = 0; i < symbols.length; i++) {
        int from = start + i % coder.rows() * size;
        symbols[i] = Arrays.copyOfRange(cells[i / coder.rows()], from, from + size);
      }
      return new Part(coder, symbols);
    }

    BitSet blocks(int set) {
      BitSet chosen = new BitSet();
      for (int i = 0; i < symbols.length; i++) {
        chosen.set(i, (set >> i / coder.rows() & 1) != 0);
      }
      return chosen;
    }

    /** Buffers for just the symbols in use, with old bytes in the targets. */
    byte[][] damaged(BitSet known, BitSet targets) {
      byte[][] given = new byte[symbols.length][];
      known.stream().forEach(symbol -> given[symbol] = symbols[symbol]);
      byte[] old = Stripe.noise(1, symbols[0].length, new Random(4))[0];
      targets.stream().forEach(symbol -> given[symbol] = old.clone());
      return given;
    }

    /** Returns the number of symbols read. */
    int recover(BitSet wanted, BitSet lost, BitSet inHand) throws IOException {
      BitSet known = reads(wanted, lost, inHand);
      int count = known.cardinality();
      assertThat(known.intersects(lost) || known.intersects(inHand)).isFalse();
      known.or(inHand);
      BitSet targets = (BitSet) wanted.clone();
      targets.andNot(known);
      assertThat(targets.stream().allMatch(lost::get)).isTrue();
      byte[][] given = damaged(known, targets);
      coder.decode(wrap(given), known, targets);
      assertThat(wanted.stream().allMatch(i -> Arrays.equals(given[i], symbols[i]))).isTrue();
      return count;
    }
  }

  @ParameterizedTest
  @MethodSource("io.hadoopec.dist.Shape#everyCodec")
  void everyPatternOfUpToMLostBlocksDecodesAndOneMoreDoesNot(Shape shape) throws IOException {
    for (Part part : Part.of(shape, 5000)) {
      int decoded = 0;
      for (int set = 1; set < 1 << shape.n(); set++) {
        BitSet lost = part.blocks(set);
        if (Integer.bitCount(set) <= shape.m()) {
          assertThat(part.recover(lost, lost, new BitSet()))
              .isLessThanOrEqualTo(shape.k() * part.coder().rows());
          decoded++;
        } else if (Integer.bitCount(set) == shape.m() + 1) {
          assertThatThrownBy(() -> part.reads(lost, lost, new BitSet()))
              .isInstanceOf(UndecodableException.class);
        }
      }
      assertThat(decoded).isEqualTo(IntStream.rangeClosed(1, shape.m()).map(shape::losses).sum());
    }
  }

  @ParameterizedTest
  @MethodSource("io.hadoopec.dist.Shape#usualRows")
  void narrowestAndWidestShapesDecode(Shape usual) throws IOException {
    List<Shape> shapes = Shape.allowed(usual.codecName());
    for (Shape shape : List.of(shapes.get(0), shapes.get(shapes.size() - 1))) {
      for (Part part : Part.of(shape, 10_001)) {
        for (int set : new int[] {1, (1 << shape.m()) - 1, 1 | 1 << shape.k()}) {
          part.recover(part.blocks(set), part.blocks(set), new BitSet());
        }
      }
    }
  }

  /** All array codes have the same code there, and none allows a shape that this one does not. */
  @Test
  void tailOfCellDecodesEveryPatternOfUpToMLossesForEveryShape() throws IOException {
    int tried = 0;
    for (Shape shape : Shape.allowed("rotated-rs-rows")) {
      StripeCode coder = Codecs.get(shape.codecName()).coding(shape.k(), shape.m()).tail();
      Part tail = new Part(coder, shape.stripe(64).blocks());
      for (int set = 1; set < 1 << shape.n(); set++) {
        if (Integer.bitCount(set) <= shape.m()) {
          tail.recover(tail.blocks(set), tail.blocks(set), new BitSet());
          tried++;
        }
      }
    }
    assertThat(tried).isEqualTo(3997);
  }

  /** As in a degraded read: some rows are bad, some are in hand, and a run of them is wanted. */
  @ParameterizedTest
  @MethodSource("io.hadoopec.dist.Shape#shippedRows")
  void anySymbolsMayBeLostWantedOrInHand(Shape shape) throws IOException {
    Random random = new Random(9);
    for (Part part : Part.of(shape, 5000)) {
      int count = part.symbols().length;
      for (int round = 0; round < 100; round++) {
        BitSet lost = new BitSet();
        for (int i = 0; i < shape.m(); i++) {
          part.blocks(1 << random.nextInt(shape.n())).stream()
              .filter(symbol -> random.nextInt(4) > 0)
              .forEach(lost::set);
        }
        BitSet inHand = new BitSet();
        random.ints(round % 4 * count / 8, 0, count).forEach(inHand::set);
        BitSet wanted = new BitSet();
        int first = random.nextInt(count);
        wanted.set(first, first + 1 + random.nextInt(count - first));
        List<Object> before = List.of(wanted.clone(), lost.clone(), inHand.clone());
        part.recover(wanted, lost, inHand);
        assertThat(List.<Object>of(wanted, lost, inHand)).isEqualTo(before);
      }
    }
  }

  /** Beside a trial of every choice of k blocks. */
  @Test
  void bytewiseCodeReadsWhatCostsLeast() throws IOException {
    StripeCode code = Codecs.get("rs").coding(4, 3).tail();
    Random random = new Random(7);
    int decoded = 0;
    for (int round = 0; round < 2000; round++) {
      int[] costs = random.ints(7, 0, 20).map(cost -> cost * cost / 10).toArray();
      random.ints(round % 4, 0, 7).forEach(block -> costs[block] = StripeCode.LOST);
      BitSet wanted = BitSet.valueOf(new long[] {random.nextInt(128) & random.nextInt()});
      ToLongFunction<BitSet> total = set -> set.stream().mapToLong(block -> costs[block]).sum();
      long least =
          IntStream.range(0, 128)
              .filter(set -> Integer.bitCount(set) == 4)
              .mapToLong(set -> total.applyAsLong(BitSet.valueOf(new long[] {set})))
              .reduce(total.applyAsLong(wanted), Math::min);
      assertThat(total.applyAsLong(code.reads(wanted, costs)))
          .as("%s of %s", wanted, Arrays.toString(costs))
          .isEqualTo(least);
      decoded += least < total.applyAsLong(wanted) ? 1 : 0;
    }
    assertThat(decoded).isGreaterThan(500);
  }

  @ParameterizedTest
  @MethodSource("io.hadoopec.dist.Shape#shippedRows")
  void rowCodeDoesWithoutABlockThatCostsTooMuch(Shape shape) throws IOException {
    Part part = Part.of(shape, 5000).get(0);
    BitSet lost = part.blocks(1);
    BitSet dear = part.blocks(2);
    assertThat(part.reads(lost, lost, new BitSet()).intersects(dear)).isTrue();
    int[] costs = new int[part.symbols().length];
    Arrays.setAll(costs, i -> lost.get(i) ? StripeCode.LOST : dear.get(i) ? 1000 : 1);
    BitSet reads = part.coder().reads(lost, costs);
    assertThat(reads.intersects(dear)).isFalse();
    assertThat(part.recover(lost, lost, reads)).isZero();
  }

  @ParameterizedTest
  @MethodSource("io.hadoopec.dist.Shape#shippedRows")
  void rowCodeDecodesFromItsPlanAtAnyPrices(Shape shape) throws IOException {
    Part part = Part.of(shape, 5000).get(0);
    BitSet lost = part.blocks(1);
    Random random = new Random(8);
    for (int round = 0; round < 50; round++) {
      // In every other round, all is in hand but one block.
      BitSet priced = part.blocks(round % 2 == 0 ? 2 : -1);
      int[] costs = new int[part.symbols().length];
      Arrays.setAll(
          costs, i -> lost.get(i) ? StripeCode.LOST : priced.get(i) ? random.nextInt(9) : 0);
      BitSet known = part.coder().reads(lost, costs);
      known.or(part.coder().where(i -> costs[i] == StripeCode.IN_HAND));
      assertThat(part.recover(lost, lost, known)).isZero();
    }
  }

  /** Each line of repair-answers.txt, which every ready-made policy with rows must have. */
  @Test
  void rebuildsReadAndEncodersGiveTheKnownAnswers() throws IOException {
    List<Shape> shapes = new ArrayList<>();
    for (String line :
        Files.readAllLines(java.nio.file.Path.of("src/test/resources/repair-answers.txt"))) {
      if (!line.startsWith("#")) {
        String[] words = line.split(" +");
        Shape shape = new Shape(words[0], Integer.parseInt(words[1]), Integer.parseInt(words[2]));
        shapes.add(shape);
        Part part = Part.of(shape, 5000).get(0);
        List<String> reads = new ArrayList<>();
        for (int block = 0; block < shape.n(); block++) {
          reads.add(
              "" + part.recover(part.blocks(1 << block), part.blocks(1 << block), new BitSet()));
        }
        assertThat(String.join(",", reads)).as(line).isEqualTo(words[5]);
        if (words.length > 6) {
          assertThat(parityOfCounting(shape, part.coder().rows())).as(line).isEqualTo(words[6]);
        }
      }
    }
    assertThat(shapes).containsAll(Shape.shippedRows().toList());
  }

  private static String parityOfCounting(Shape shape, int r) throws IOException {
    byte[][] data = new byte[shape.k()][r * 512];
    for (int i = 0; i < shape.k() * r; i++) {
      data[i / r][i % r * 512] = (byte) (i + 1);
    }
    byte[][] parity = Stripe.encode(shape.encoder(), data).parity();
    return IntStream.range(0, shape.m() * r)
        .mapToObj(i -> HexFormat.of().toHexDigits(parity[i / r][i % r * 512]))
        .collect(joining());
  }

  @Test
  void bytewiseCodeReadsTheLowestBlocksThatAreLacking() throws IOException {
    Part part = Part.of(new Shape("rs", 6, 3), 10).get(0);
    assertThat(part.reads(part.blocks(0b100001), part.blocks(0b101), part.blocks(1 << 8)))
        .isEqualTo(part.blocks(0b1111010));
    assertThat(part.reads(part.blocks(0b10), part.blocks(0b101), new BitSet()))
        .isEqualTo(part.blocks(0b10));
  }

  /** Rows of several tiles, and a last one that is short. */
  @ParameterizedTest
  @MethodSource("io.hadoopec.dist.Shape#usualRows")
  void everyKindOfBufferDecodesAndKeepsItsPlace(Shape shape) throws IOException {
    for (Part part : Part.of(shape, 300_001)) {
      BitSet lost = part.blocks(0b1000010);
      BitSet known = part.blocks(~0b1000010);
      for (Kind kind : List.of(Kind.HEAP_SLICE, Kind.DIRECT_SLICE)) {
        Buffers buffers = new Buffers(kind, part.damaged(known, lost));
        List<String> places = buffers.places();
        ByteBuffer[] views = buffers.views();
        views[0] = views[0].asReadOnlyBuffer();
        part.coder().decode(views, known, lost);
        assertThat(Arrays.deepEquals(buffers.contents(), part.symbols())).isTrue();
        assertThat(buffers.places()).isEqualTo(places);
      }
    }
  }

  @Test
  void nothingIsWrittenWhenDecodingIsRefused() throws IOException {
    for (Part part : Part.of(new Shape("liber8tion-rows", 6, 2), 5000)) {
      StripeCode coder = part.coder();
      BitSet lost = part.blocks(0b11);
      BitSet known = part.blocks(~0b11);
      byte[][] given = part.damaged(known, lost);
      ByteBuffer[] buffers = wrap(given);
      assertThatThrownBy(() -> coder.decode(buffers, part.blocks(~0b111), lost))
          .isInstanceOf(UndecodableException.class);
      assertThatThrownBy(() -> coder.decode(buffers, part.blocks(~1), lost))
          .hasMessageContaining("both wanted and known");
      int last = given.length - 1;
      buffers[last].get();
      assertThatThrownBy(() -> coder.decode(buffers, known, lost))
          .hasMessageContaining("Symbol " + last + " has");
      buffers[last] = null;
      assertThatThrownBy(() -> coder.decode(buffers, known, lost)).hasMessageContaining("is null");
      buffers[1] = buffers[1].asReadOnlyBuffer();
      assertThatThrownBy(() -> coder.decode(buffers, known, lost))
          .hasMessageContaining("read-only");
      assertThat(given).isEqualTo(part.damaged(known, lost));
    }
  }

  @Test
  void threadsCanShareOneCoder() throws IOException {
    Part rows = Part.of(new Shape("gen-rdp-rows", 5, 3), 5000).get(0);
    assertThat(
            IntStream.range(0, 400)
                .parallel()
                .mapToObj(round -> rows.blocks(1 << round % 8 | 1 << round % 7))
                .filter(lost -> recovers(rows, lost)))
        .hasSize(400);
  }

  private static boolean recovers(Part part, BitSet lost) {
    try {
      return part.recover(lost, lost, new BitSet()) > 0;
    } catch (IOException e) {
      return false;
    }
  }
}
