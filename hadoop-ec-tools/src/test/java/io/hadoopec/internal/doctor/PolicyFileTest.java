package io.hadoopec.internal.doctor;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PolicyFileTest {
  @TempDir Path directory;

  private static String shipped() throws IOException {
    return Files.readString(Path.of("../conf/ec-policies.xml"));
  }

  private List<Check> check(byte[] content) throws IOException {
    return PolicyFile.check(
        Files.write(directory.resolve("my policies.xml"), content), List.of(), new Configuration());
  }

  @Test
  void ordinaryWaysOfTypingWork() throws IOException {
    String typed =
        shipped().replace("1,1,2", " 1, 1, 2 ").replace(">6<", ">\n 6 <").replace("\n", "\r\n");
    for (byte[] content :
        List.of(
            shipped().getBytes(UTF_8),
            shipped().replace("</m>", "</m><options> </options>").getBytes(UTF_8),
            ("\uFEFF" + typed).getBytes(UTF_8),
            typed.replace("UTF-8", "UTF-16").getBytes(UTF_16))) {
      assertThat(check(content))
          .hasSize(shipped().split("<policy>").length - 1)
          .allMatch(check -> check.level() == Check.Level.OK);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          </policies> | </policies><author>ann</author> | <author> in <configuration>
          </policies> | TO DO</policies> | the text "TO DO" in <policies>
          </schemas> | <schema id="x"><codec>rs</codec><k>4</k><m>2</m></schema></schemas> | the schema "x", which no <policy> names
          </policies> | <policy><schema>sd-6-2</schema><cellsize>1048576</cellsize></policy></policies> | a <policy> that repeats
          """)
  void harmlessPartThatHadoopIgnoresIsANote(String right, String wrong, String part)
      throws IOException {
    assertThat(check(shipped().replace(right, wrong).getBytes(UTF_8)))
        .filteredOn(check -> check.level() != Check.Level.OK)
        .singleElement()
        .matches(check -> check.level() == Check.Level.NOTE)
        .extracting(Check::finding)
        .asString()
        .startsWith("Hadoop ignores " + part);
  }

  @Test
  void policyPastTheLastIdIsRefused() throws IOException {
    ErasureCodingPolicy last = new ErasureCodingPolicy(new ECSchema("rs", 4, 2), 1024, (byte) 126);
    assertThat(
            PolicyFile.check(
                Path.of("../conf/ec-policies.xml"), List.of(last), new Configuration()))
        .extracting(Check::level)
        .startsWith(Check.Level.OK, Check.Level.FAULT)
        .containsOnlyOnce(Check.Level.OK);
  }

  @Test
  void clashIsFoundWhereTheNameNodeHasAnotherLocale() throws IOException {
    ErasureCodingPolicy known =
        new ErasureCodingPolicy(
            "STAIR-6-2-1024k", new ECSchema("stair", 6, 2, Map.of("e", "1")), 1 << 20, (byte) 64);
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag("tr"));
    try {
      assertThat(
              PolicyFile.check(
                  Path.of("../conf/ec-policies.xml"), List.of(known), new Configuration()))
          .filteredOn(check -> check.level() == Check.Level.FAULT)
          .singleElement()
          .extracting(Check::finding)
          .asString()
          .contains("the name clashes with one that HDFS has", "{e=1}");
    } finally {
      Locale.setDefault(before);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <codec>sd< | <codec>SD< | Write it in lower case: sd.
          <codec>sd< | <codec>lrc< | there is no codec "lrc"
          <k>6</k> | <K>6</K> | Write <k>.
          <k>6</k> | <k>15</k> | It allows 1 <= k <= 15, 1 <= m <= 15 and k + m <= 16
          <k>6</k> | <k>six</k> | It should be an integer
          cellsize>1048576</cellsize | cellSize>1048576</cellSize | Write <cellsize>.
          1048576 | 1M | cellsize value 1M
          1048576 | 1572864 | does not divide dfs.blocksize
          <s>2</s> | <S>2</S> | The seal option S is unknown
          <m>3</m> | <m>3</m><w>8</w> | The option w is unknown. rotated-rs has none
          1,1,2 | 1;1;2 | 1;1;2
          <schema>sd-6-2< | <schema>SD-6-2< | no schema has the id "SD-6-2"
          id="stair-6-2" | id="sd-6-2" | two schemas have the id "sd-6-2"
          <codec>liber8tion< | <codec>sd< | SD-6-2-1024k: the name clashes with an earlier policy
          1048576 | 8388608 | the NameNode refuses the cell size 8388608, which is above 4194304
          1048576 | 0 | has the <cellsize> 0
          </cellsize> | </cellsize><s>3</s> | Hadoop ignores <s> in <policy>
          </cellsize> | </cellsize><cellsize>2048</cellsize> | ignores all but one <cellsize>
          <s>2</s> | <options> <s>2</s> </options> | Hadoop ignores <s> in <options>
          <s>2</s> | <options>s=2</options> | The seal option options is unknown
          <s>2</s> | <options/> | <options> is empty
          <s>2</s> | <s>2<!-- was 1 --><![CDATA[0]]></s> | ignores the text "0" in <s>
          <schema id="sd-6-2"> | <schema id="sd-6-2" s="3"> | ignores the attribute s in <schema>
          </policies> | </policies><policies><policy/></policies> | ignores all but one <policies>
          <cellsize>1048576</cellsize> | '' | the <policy> of "sd-6-2" has no <cellsize>
          <layoutversion>1</layoutversion> | '' | it has no <layoutversion>
          <k>6</k> | '' | the schema "sd-6-2" has no <k>
          </schemas> | </schema> | it is not XML at line
          <?xml | ' <?xml' | with nothing before that line
          """)
  void slipIsNamed(String right, String wrong, String message) throws IOException {
    assertThat(shipped()).contains(right);
    assertThat(check(shipped().replace(right, wrong).getBytes(UTF_8)))
        .filteredOn(check -> check.level() == Check.Level.FAULT)
        .anyMatch(check -> (check.finding() + " " + check.fix()).contains(message));
  }
}
