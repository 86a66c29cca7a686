package io.hadoopec.internal.testcluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.operation.Bash;
import java.io.IOException;
import java.io.OutputStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HdfsShellTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "plain/a.bin",
        "",
        "a b$(id)*",
        "it's \\n",
        "line\nbreak\033[31m",
        "caf\u00e9\u202e"
      })
  void quotedWordReadsBackInBashAndHoldsNoControlCharacter(String word) throws IOException {
    String quoted = Bash.quote(word);
    assertThat(quoted).doesNotContainPattern("[\\p{Cc}\\p{Cf}]");
    Process bash = new ProcessBuilder("bash").start();
    try (OutputStream script = bash.getOutputStream()) {
      script.write(("printf %s " + quoted).getBytes(UTF_8));
    }
    assertThat(new String(bash.getInputStream().readAllBytes(), UTF_8)).isEqualTo(word);
  }
}
