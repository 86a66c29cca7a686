package io.hadoopec.internal.doctor;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.DictionaryEntries;
import com.code_intelligence.jazzer.junit.FuzzTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.util.ECPolicyLoader;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever a policy file holds, the doctor has a verdict that a person can act on. */
class PolicyFileFuzzIT {
  private static final Configuration CONF = new Configuration(false);
  private static final String SMALL =
      "<?xml version='1.0' encoding='UTF-8'?><configuration><layoutversion>1</layoutversion>"
          + "<schemas><schema id='a'><codec>stair</codec><k>6</k><m>2</m><e>1,2</e></schema>"
          + "</schemas><policies><policy><schema>a</schema><cellsize>1024</cellsize></policy>"
          + "</policies></configuration>";

  @TempDir static Path directory;

  @BeforeAll
  static void quietenTheLoader() {
    Logger.getLogger(ECPolicyLoader.class).setLevel(Level.OFF);
  }

  private static List<Check> check(byte[] content) throws IOException {
    return PolicyFile.check(Files.write(directory.resolve("p.xml"), content), List.of(), CONF);
  }

  static Stream<byte[]> files() throws IOException {
    return Stream.of(
        SMALL.getBytes(UTF_8),
        SMALL.replace("UTF-8", "UTF-16").getBytes(UTF_16),
        Files.readAllBytes(Path.of("../conf/ec-policies.xml")));
  }

  @MethodSource("files")
  @DictionaryEntries({"<k/>", "<!--c-->", "<?p?>", "<![CDATA[6]]>", "&#32;", "<r>8</r>", "<a>"})
  @FuzzTest
  void file(byte[] content) throws IOException {
    assertThat(check(content))
        .isNotEmpty()
        .allMatch(check -> check.level() == Check.Level.OK || !check.fix().isEmpty())
        .noneMatch(
            check -> check.finding().matches("(?s)Hadoop refuses it: (null|class |Cannot ).*"));
  }

  @ParameterizedTest
  @CsvSource({
    ">1</layout, >2</layout, 'it has layoutversion 2, and Hadoop reads 1'",
    "UTF-8, UTF-9, Java does not know the encoding UTF-9",
    "<k>6, <k><k/>6, <k> holds markup",
    "<configuration>, <!DOCTYPE configuration><configuration>, DOCTYPE"
  })
  void faultIsNamed(String right, String wrong, String fault) throws IOException {
    assertThat(check(SMALL.replace(right, wrong).getBytes(UTF_8)))
        .singleElement()
        .satisfies(check -> assertThat(check.finding()).contains(fault));
  }
}
