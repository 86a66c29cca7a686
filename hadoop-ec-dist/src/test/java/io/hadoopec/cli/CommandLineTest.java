package io.hadoopec.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** All that needs no cluster. */
class CommandLineTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--help | 0 | 1   Damage or a fault remains",
        "scrub --help | 0 | --repair",
        "guard -h | 0 | Default: 1d",
        "-D a=b | 2 | Missing required subcommand",
        "srub / | 2 | Did you mean",
        "seal | 2 | Missing required parameter: 'PATH'",
        "seal --bandwidth 100 / | 2 | '100' is not a rate",
        "seal -e 1;2 / | 2 | '1;2' is not a list of sector counts",
        "scrub --tasks 4 / | 2 | --tasks needs --mapreduce",
        "archive verify --mapreduce --tasks 0 / | 2 | --tasks must be from 1 to 1000",
        "guard --grace soon | 2 | 'soon' is not a time",
        "bench XOR-2-1-1024k | 0 | Encode GB/s",
        "bench --json XOR-2-1-1024k | 0 | {\"policy\":\"XOR-2-1-1024k\",\"encodeGbPerSecond\":",
        "bench RS-9-9 | 2 | RS-9-9 is not a ready-made policy. Choose from",
        "status / | 3 | file:/ is not on HDFS",
        "status /no/such/file | 3 | /no/such/file does not exist"
      })
  void exitStatusAndMessage(String arguments, int status, String message) throws Exception {
    assertThat(ArchiveUsageTest.run(status, arguments.split(" ")))
        .contains(message)
        .doesNotContain("\tat ");
  }

  @ParameterizedTest
  @CsvSource({"1k, 1", "50m, 51200", "50 MiB/s, 51200", "999999M, 1023998976", "999g, 1047527424"})
  void ratesAreInKib(String text, int kib) {
    assertThat(new Converters.Rate().convert(text)).isEqualTo(kib);
  }

  @ParameterizedTest
  @CsvSource({"30s, PT30S", "10M, PT10M", "2d, PT48H"})
  void periods(String text, Duration period) {
    assertThat(new Converters.Period().convert(text)).isEqualTo(period);
  }
}
