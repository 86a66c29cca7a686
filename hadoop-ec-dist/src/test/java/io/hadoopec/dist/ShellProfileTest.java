package io.hadoopec.dist;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The shell profile, with stand-ins for the functions of Hadoop's scripts that it calls. */
class ShellProfileTest {
  private static final String HADOOP =
      """
      hadoop_add_profile() { :; }
      hadoop_error() { echo "$1"; }
      hadoop_add_classpath() { echo "class path: $1"; }
      hadoop_add_param() { HADOOP_OPTS+=" $3"; }
      source src/main/tarball/shellprofile.d/hadoop-ec.sh
      _hadoopec_hadoop_classpath
      _hadoopec_hadoop_finalize
      _hadoopec_hadoop_finalize
      echo "options: $HADOOP_OPTS."
      """;

  @TempDir Path home;

  private String profile(Path javaHome) throws Exception {
    Files.createFile(Files.createDirectories(home.resolve("lib")).resolve("hadoop-ec.jar"));
    Files.createSymbolicLink(home.resolve("conf"), Path.of("../conf").toAbsolutePath());
    ProcessBuilder shell = new ProcessBuilder("bash", "-c", HADOOP).redirectErrorStream(true);
    shell
        .environment()
        .putAll(
            Map.of(
                "HADOOP_EC_HOME",
                home.toString(),
                "JAVA_HOME",
                javaHome.toString(),
                "HADOOP_OPTS",
                "-Xss1m"));
    return new String(shell.start().getInputStream().readAllBytes(), UTF_8);
  }

  /** Some JDKs have no release file, and then only the JVM can tell. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void thisJvmGetsTheFlagOnce(boolean hasReleaseFile) throws Exception {
    Path javaHome = Path.of(System.getProperty("java.home"));
    if (!hasReleaseFile) {
      Path bare = Files.createDirectory(home.resolve("jdk"));
      Files.createSymbolicLink(bare.resolve("bin"), javaHome.resolve("bin"));
      javaHome = bare;
    }
    assertThat(profile(javaHome))
        .contains("class path: " + home, "options: -Xss1m --add-modules=jdk.incubator.vector.")
        .doesNotContain("hadoop-ec-native");
  }

  @Test
  void acceleratorJoinsTheClassPathIfItIsThere() throws Exception {
    Path lib = Files.createDirectory(home.resolve("lib"));
    Path accelerator = Files.createFile(lib.resolve("hadoop-ec-native.jar"));
    assertThat(profile(Path.of(System.getProperty("java.home"))))
        .contains("class path: " + lib.resolve("hadoop-ec.jar"), "class path: " + accelerator);
  }

  /** JDK 8 refuses the question, 11 lacks the module, and so may a trimmed 17. */
  @ParameterizedTest
  @CsvSource({
    "'', exit 1",
    "'', echo java.base@11.0.2",
    "JAVA_VERSION=\"17.0.2\", echo java.base@17.0.2"
  })
  void jvmThatTheFlagWouldStopGetsTheJarAlone(String release, String java) throws Exception {
    Path bin = Files.createDirectories(home.resolve("jdk/bin"));
    Files.writeString(bin.resolve("java"), "#!/bin/sh\n" + java).toFile().setExecutable(true);
    if (!release.isEmpty()) {
      Files.writeString(bin.resolveSibling("release"), release);
    }
    assertThat(profile(bin.getParent())).contains("class path: " + home, "options: -Xss1m.");
  }
}
