package io.hadoopec.dist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.StringWriter;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.log4j.Logger;
import org.apache.log4j.SimpleLayout;
import org.apache.log4j.WriterAppender;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShapeRangeTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "rs | 204 | 1 <= k <= 15, 1 <= m <= 15 and k + m <= 16",
        "sd | 204 | 1 <= k <= 15, 1 <= m <= 15 and k + m <= 16",
        "stair | 204 | 1 <= k <= 15, 1 <= m <= 15 and k + m <= 16",
        "xor | 309 | 1 <= k <= 15, m = 1 and k + m <= 16",
        "rotated-rs | 297 | 1 <= k <= 14, 2 <= m <= 3 and k + m <= 16",
        "liber8tion | 316 | 1 <= k <= 8, m = 2 and k + m <= 16",
        "rotated-rs-rows | 297 | 1 <= k <= 14, 2 <= m <= 3 and k + m <= 16",
        "liber8tion-rows | 316 | 1 <= k <= 8, m = 2 and k + m <= 16",
        "gen-rdp-rows | 311 | 1 <= k <= 13, m = 3 and k + m <= 16",
        "rdp-rows | 310 | 1 <= k <= 14, m = 2 and k + m <= 16",
        "evenodd-rows | 310 | 1 <= k <= 14, m = 2 and k + m <= 16",
        "blaum-roth-rows | 310 | 1 <= k <= 14, m = 2 and k + m <= 16",
        "liberation-rows | 310 | 1 <= k <= 14, m = 2 and k + m <= 16",
        "star-rows | 311 | 1 <= k <= 13, m = 3 and k + m <= 16",
        "cauchy-rs-rows | 297 | 1 <= k <= 14, 2 <= m <= 3 and k + m <= 16"
      })
  void otherShapesAreRefusedWithTheAllowedRange(String codecName, int count, String range) {
    List<Shape> refused = Shape.candidates(codecName).filter(shape -> !shape.isAllowed()).toList();
    assertThat(refused).hasSize(count);
    for (Shape shape : refused) {
      assertThatThrownBy(shape::encoder).hasMessageContainingAll(codecName, range);
      assertThatThrownBy(shape::decoder).hasMessageContainingAll(codecName, range);
      assertThatThrownBy(() -> Shape.codec(codecName).policy(shape.k(), shape.m(), 1024))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContainingAll(codecName, range);
    }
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
