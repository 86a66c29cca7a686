package io.hadoopec.internal.doctor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files that are too large, in a JVM with a small heap. */
class PolicyFileLimitsIT {
  @TempDir Path directory;

  private List<Check> check(String schema) throws IOException {
    Path file = directory.resolve("policies.xml");
    Files.writeString(file, "<policy><schema>" + schema + "</schema></policy>");
    return PolicyFile.check(file, List.of(), new Configuration(false));
  }

  @Test
  void tooManyElementsAreRefusedHoweverTheyNest() throws IOException {
    String deep = "<a>".repeat(140_000) + "</a>".repeat(140_000);
    for (String many : List.of(deep, "<a/>".repeat(260_000))) {
      assertThat(check(many))
          .extracting(Check::finding)
          .containsExactly("it has more than 2000 elements");
    }
  }

  @Test
  void tooManyBytesAreRefused() {
    assertThatIOException()
        .isThrownBy(() -> check("a".repeat(1 << 20)))
        .withMessageEndingWith("is not a file of at most 1 MiB.");
  }
}
