package io.hadoopec.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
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
        "convert /a | 2 | Missing required option: '--policy=NAME'",
        "convert --policy replication --threads 0 /a | 2 | --threads must be from 1 to 64",
        "convert --policy replication --threads 2 --mapreduce /a | 2 | give --tasks for --threads",
        "convert --policy replication --older-than 30 /a | 2 | '30' is not a time",
        "survey --depth -1 /a | 2 | --depth must be from 0 to 1000",
        "doctor --uninstall policies.xml | 2 | --uninstall takes no POLICY_FILE",
        "guard --convert /a:RS-6-3-1024k | 2 | is not PATH:AGE:POLICY",
        "guard --convert /a:RS-6-3-1024k:30d | 2 | 'RS-6-3-1024k' is not a time",
        "guard --grace soon | 2 | 'soon' is not a time",
        "guard --grace 30 | 2 | '30' is not a time",
        "guard --grace 1month | 2 | '1month' is not a time",
        "guard --grace 0s | 2 | '0s' is not a time",
        "guard --grace 1h30 | 2 | '1h30' is not a time",
        "guard --grace 99999999999999w | 2 | is not a time from 1s to 9999d",
        "seal --bandwidth 100Mbit / | 2 | '100Mbit' is not a rate in bytes",
        "seal --bandwidth 1,5g / | 2 | '1,5g' is not a rate",
        "seal --bandwidth 1001g / | 2 | from 1k to 1000g",
        "scrub --bandwidth 100Mb/s / | 3 | --bandwidth 100Mb/s is read as 100.0 MiB a second, which is 104857600 bytes, not bits",
        "scrub --bandwidth 1M / | 3 | --bandwidth 1M is read as 1.0 MiB a second",
        "guard --grace 1M | 3 | --grace 1M is read as 60 seconds: M means minutes, not months",
        "archive repair --wait 2M /no/such | 3 | --wait 2M is read as 120 seconds",
        "doctor /no/such.xml | 3 | /no/such.xml does not exist",
        "bench xor-2-1-1024K | 0 | Encode GB/s",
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
  @CsvSource({
    "1k, 1",
    "50m, 51200",
    "50 MiB/s, 51200",
    "999999M, 1023998976",
    "999g, 1047527424",
    "1.5g, 1572864",
    "10485760, 10240",
    "100Mb/s, 102400",
    ".5m, 512",
    "1000g, 1048576000"
  })
  void ratesAreInKib(String text, int kib) {
    assertThat(new Converters.Rate().convert(text)).isEqualTo(kib);
  }

  @ParameterizedTest
  @CsvSource({
    "30s, PT30S",
    "10M, PT10M",
    "2d, PT48H",
    "30min, PT30M",
    "1day, PT24H",
    "1w, PT168H",
    "1h30m, PT1H30M",
    "1 hour 5 mins, PT1H5M",
    "1.5h, PT1H30M",
    "9999d, PT239976H"
  })
  void periods(String text, Duration period) {
    assertThat(new Converters.Period().convert(text)).isEqualTo(period);
  }

  @Test
  void amountsThatCanMeanOneThingGetNoNote() throws Exception {
    assertThat(
            ArchiveUsageTest.run(
                3, "guard --bandwidth 50MiB/s --grace 1h30m --check-every 5MIN".split(" ")))
        .contains("is not on HDFS")
        .doesNotContain("is read as");
  }
}
