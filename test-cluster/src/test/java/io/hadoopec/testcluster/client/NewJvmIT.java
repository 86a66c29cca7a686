package io.hadoopec.testcluster.client;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.testcluster.JavaCommand;
import io.hadoopec.internal.testcluster.Jvm;
import java.io.IOException;
import java.net.URI;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A JVM that is too new for Hadoop 3.3.6. Only other-hadoop.xml runs this, and {@code
 * -Dnew.java=PATH} names that JVM.
 */
class NewJvmIT {
  @ParameterizedTest
  @CsvSource({"doctor, 1", "status /, 3"})
  void commandsSayThatThisHadoopDoesNotRunThere(String command, int status) throws IOException {
    String java = requireNonNull(System.getProperty("new.java"), "Give -Dnew.java=PATH");
    try (Jvm jvm = new JavaCommand(java).hadoopEc(URI.create("file:///"), command.split(" "))) {
      assertThat(jvm.awaitExit(status))
          .contains("Hadoop 3.3.6 does not run on JDK 23 or later")
          .doesNotContain("\tat ");
    }
  }
}
