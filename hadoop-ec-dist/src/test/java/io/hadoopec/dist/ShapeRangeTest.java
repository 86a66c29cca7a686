package io.hadoopec.dist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.Solver;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.coding.StripeCode;
import io.hadoopec.internal.field.Field;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.log4j.Logger;
import org.apache.log4j.SimpleLayout;
import org.apache.log4j.WriterAppender;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ShapeRangeTest {
  @ParameterizedTest
  @MethodSource("io.hadoopec.dist.Shape#codecNames")
  void otherShapesAreRefusedWithTheAllowedRange(String codecName) {
    Shape.Range allowed = Shape.Range.of(codecName);
    String m =
        allowed.minM() == allowed.maxM()
            ? "m = " + allowed.minM()
            : allowed.minM() + " <= m <= " + allowed.maxM();
    String range = "1 <= k <= " + allowed.maxK() + ", " + m + " and k + m <= 16";
    List<Shape> refused =
        Shape.candidates(codecName).filter(shape -> !allowed.allows(shape.k(), shape.m())).toList();
    assertThat(refused).hasSize(18 * 18 - allowed.size());
    for (Shape shape : refused) {
      assertThatThrownBy(shape::encoder).hasMessageContainingAll(codecName, range);
      assertThatThrownBy(shape::decoder).hasMessageContainingAll(codecName, range);
      assertThatThrownBy(() -> Shape.codec(codecName).policy(shape.k(), shape.m(), 1024))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContainingAll(codecName, range);
    }
  }

  @ParameterizedTest
  @MethodSource("io.hadoopec.dist.Shape#usualRows")
  void everyShapeOfARowCodecIsMdsInItsRowsAndInItsTail(Shape usual) {
    List<Shape> shapes = Shape.allowed(usual.codecName());
    assertThat(shapes).hasSize(Shape.Range.of(usual.codecName()).size());
    for (Shape shape : shapes) {
      Coding coding = Codecs.get(shape.codecName()).coding(shape.k(), shape.m());
      assertThat(Solver.isMds(coding.rows().orElseThrow().planner().code()))
          .as("%s", shape)
          .isTrue();
      StripeCode tail = coding.tail();
      IntStream.range(0, 1 << shape.n())
          .filter(set -> Integer.bitCount(set) == shape.m())
          .mapToObj(set -> BitSet.valueOf(new long[] {set}))
          .forEach(
              lost ->
                  assertThatNoException()
                      .as("%s without %s", shape, lost)
                      .isThrownBy(() -> decode(tail, lost)));
    }
  }

  /** The tail of the array codes must not be taken for a shape like this one. */
  @Test
  void powersOfTwoAreNoTailForFiveParityBlocks() {
    Geometry geometry = new Geometry(11, 5, 1, Field.GF256);
    Code powers = Code.ofParities(geometry, (j, row, i, dataRow) -> Field.GF256.powerOfTwo(j * i));
    StripeCode tail = Coding.bytewise(powers).tail();
    assertThatThrownBy(
            () -> {
              for (long set = 0; set < 1 << 16; set++) {
                if (Long.bitCount(set) == 5) {
                  decode(tail, BitSet.valueOf(new long[] {set}));
                }
              }
            })
        .isInstanceOf(UndecodableException.class);
  }

  private static void decode(StripeCode code, BitSet lost) throws UndecodableException {
    ByteBuffer[] empty = new ByteBuffer[code.symbols()];
    Arrays.fill(empty, ByteBuffer.allocate(0));
    code.decode(empty, code.where(symbol -> !lost.get(symbol)), lost);
  }

  @Test
  void rangeIsLoggedBecauseHadoopHidesTheException() {
    StringWriter log = new StringWriter();
    WriterAppender appender = new WriterAppender(new SimpleLayout(), log);
    Logger.getRootLogger().addAppender(appender);
    try {
      assertThatThrownBy(
              () ->
                  CodecUtil.createRawEncoder(
                      new Configuration(), "liber8tion", new ErasureCoderOptions(10, 2)))
          .hasMessageContaining("liber8tion");
    } finally {
      Logger.getRootLogger().removeAppender(appender);
    }
    assertThat(log.toString()).contains("ERROR", "k = 10", "1 <= k <= 8, m = 2");
  }
}
