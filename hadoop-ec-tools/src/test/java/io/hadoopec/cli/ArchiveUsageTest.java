package io.hadoopec.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.PrintStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.util.ToolRunner;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Document;

/** All of {@code archive} and {@code simulate} that needs no cluster. */
class ArchiveUsageTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "archive | 2 | Missing required subcommand",
        "archive put --help | 0 | DIR SRC...",
        "archive create /a --alpha 4 | 2 | Alpha must be 1, 2 or 3",
        "archive create /a --alpha 2 -s 3 -p 2 | 2 | 1 <= s <= p <= 1000",
        "archive create /a --alpha 2 | 3 | is not HDFS",
        "archive create /a --alpha 2 --format 3 | 2 | The format must be 1 or 2",
        "archive rm -r /a / | 2 | not the whole archive",
        "simulate --code AE(3,2,5) --blocks 9000 --locations 12 --lost 50 --json | 0 | \"percent\":50,\"lost\":0,",
        "archive ls /no/such | 3 | /no/such does not exist",
        "simulate --code LRC | 2 | 'LRC' is not a code",
        "simulate --blocks 10000001 | 2 | must be 1 to 10000000",
        "simulate --lost 101 | 2 | must be 0 to 100",
        "simulate --blocks 9 --code 2-way --lost 100 --json | 0 | \"percent\":100,\"lost\":9"
      })
  void exitStatusAndMessage(String arguments, int status, String message) throws Exception {
    assertThat(run(status, arguments.split(" "))).contains(message).doesNotContain("\tat ");
  }

  @Test
  void chartIsXmlWithAPointForEachResultAndOverwritesNothing(@TempDir java.nio.file.Path directory)
      throws Exception {
    File chart = directory.resolve("chart.svg").toFile();
    assertThat(run(0, "simulate", "--blocks", "1000", "--chart", chart.toString()).lines())
        .hasSize(1 + 10 * 5);
    Document svg = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(chart);
    assertThat(svg.getElementsByTagName("circle").getLength()).isEqualTo(4 * 10 * 5);
    assertThat(run(3, "simulate", "--chart", chart.toString())).contains("already exists");
  }

  static String run(int status, String... arguments) throws Exception {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    PrintStream out = System.out;
    PrintStream err = System.err;
    System.setOut(new PrintStream(printed, true, UTF_8));
    System.setErr(System.out);
    try {
      assertThat(ToolRunner.run(new Configuration(), new HadoopEc(), arguments))
          .as("%s", printed)
          .isEqualTo(status);
    } finally {
      System.setOut(out);
      System.setErr(err);
    }
    return printed.toString(UTF_8);
  }
}
