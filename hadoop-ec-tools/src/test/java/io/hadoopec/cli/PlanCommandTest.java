package io.hadoopec.cli;

import static io.hadoopec.cli.ArchiveUsageTest.run;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Document;

class PlanCommandTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "gen-rdp-rows --lost 3 | 0 | Reads 25 symbols for 6 wanted. The plain plan reads 36",
        "rdp --lost 0,7 --json | 0 | \"count\":36,\"plainCount\":36,\"fewest\":true",
        "rdp --read 6 --from 6 --order hdfs --json | 0 | \"reads\":[6,7,8,9,10,11]",
        "star -k 13 --effort 1 | 0 | The search stopped early",
        "GEN-RDP-ROWS-6-3-1024k --lost 3 | 0 | Reads 25 symbols for 6 wanted",
        "Rotated-RS-Rows-6-3-1024K | 0 | Reads 16 symbols for 4 wanted",
        "liber8tion-rows-4-2-64k --json | 0 | \"k\":4,\"m\":2,\"r\":8",
        "rs-10-4-1024k --lost 2 | 0 | Reads 10 symbols for 1 wanted",
        "ROTATED-RS-6-3-1024k | 0 | Only the -rows policies read less",
        "Liber8tion | 0 | Reads 34 symbols for 8 wanted",
        "SD-6-2-1024k -k 4 | 2 | -k goes with a code, not with a policy",
        "LIBER8TION-9-2-1024k | 2 | 1 <= k <= 8",
        "LRC-6-2-1024k | 2 | no codec lrc",
        "LESS-ROWS-10-4-1024k --lost 13 | 0 | Reads 19 symbols for 4 wanted. The plain plan reads 40",
        "less -m 3 | 0 | Reads 10 symbols for 3 wanted",
        "less -r 2 | 2 | -r does not go with less",
        "less-rows -k 12 | 2 | 1 <= k <= 11",
        "lrc | 2 | Use one of evenodd, rdp,",
        "rdp -r 7 | 2 | r + 1 is an odd prime",
        "rdp -k 2147483647 | 2 | 1 <= k <= 14",
        "rdp --lost 8 | 2 | They are 0 to 7",
        "rdp --lost 0,1,2 | 2 | at most 2 blocks",
        "rdp --read 2 --from 35 | 2 | 0 to 35",
        "rdp --from 3 | 2 | --from goes with --read",
        "rdp --chart a.svg | 2 | --chart goes with all",
        "rdp --effort 0 | 2 | must be 1 to 100000",
        "all -m 4 | 2 | m = 2 or 3",
        "all -r 6 | 2 | -r needs one code",
        "all --read 65 | 2 | 1 to 64 symbols"
      })
  void exitStatusAndMessage(String arguments, int status, String message) throws Exception {
    assertThat(run(status, ("plan " + arguments).split(" ")))
        .contains(message)
        .doesNotContain("\tat ");
  }

  /** The paper's example in section 5, with its penalty of two symbols against five. */
  @Test
  void pictureOfDegradedRead() throws Exception {
    assertThat(run(0, "plan rotated-rs -m 2 -r 3 --lost 5 --from 5 --read 4".split(" ")))
        .contains(
            """
                    d0  d1  d2  d3  d4  d5  |  p0  p1
            row 0    .   .   .   R   R   ?  |   .   R
            row 1    W   W   W   .   .   x  |   .   .
            row 2    .   .   .   .   .   x  |   .   .
            """,
            "Reads 6 symbols for 4 wanted. The plain plan reads 9");
  }

  @Test
  void manualShowsWhatTheCommandPrints() throws Exception {
    assertThat(Files.readString(Path.of("../docs/commands.md")))
        .contains("hadoop-ec plan rotated-rs\n" + run(0, "plan", "rotated-rs"));
  }

  @Test
  void comparisonHasEveryCodeAsJsonAndInTheChart(@TempDir Path directory) throws Exception {
    File chart = directory.resolve("chart.svg").toFile();
    String printed =
        run(0, "plan", "all", "-m", "2", "--read", "3", "--json", "--chart", chart.toString());
    JsonObject json = JsonParser.parseString(printed).getAsJsonObject();
    assertThat(json.getAsJsonArray("results")).hasSize(13);
    JsonObject best = json.getAsJsonArray("results").get(0).getAsJsonObject();
    assertThat(best.get("code").getAsString()).isEqualTo("liber8tion");
    assertThat(best.get("dataShare").getAsDouble()).isEqualTo(34.0 / 48);

    Document svg = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(chart);
    assertThat(svg.getElementsByTagName("rect").getLength()).isEqualTo(1 + 2 + 2 * 13);
    assertThat(svg.getElementsByTagName("circle").getLength()).isEqualTo(3 * 9);
    assertThat(run(3, "plan", "all", "--chart", chart.toString())).contains("already exists");
  }

  @Test
  void comparisonAsTables() throws Exception {
    assertThat(run(0, "plan all --read 10 --effort 1".split(" ")))
        .containsPattern("gen-rdp r=6 +69.44% .* 25 25 25 25 25 25 ")
        .containsPattern("plain .* 19.44%\n")
        .containsPattern("rotated-rs r=6 .* 4.63%\n")
        .contains("* A search stopped early");
  }

  /** The stored scheme for that block has 33 bits. */
  @Test
  void bytewisePolicyShowsItsProjections() throws Exception {
    assertThat(run(0, "plan", "RS-6-3-1024k")).contains("33 bits on the network in place of 48");
    JsonObject json =
        JsonParser.parseString(run(0, "plan", "RS-6-3-1024k", "--json")).getAsJsonObject();
    assertThat(json.getAsJsonObject("projection").getAsJsonArray("equations").get(0).getAsString())
        .isEqualTo("0135b6a146469e9434");
    assertThat(run(0, "plan", "RS-6-3-1024k", "--lost", "0,1")).doesNotContain("bits");
  }
}
