package io.hadoopec.dist;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The tarball's {@code bin/hadoop-ec}, with a stand-in for {@code hadoop} that treats the
 * environment in the same order as Hadoop's script, and prints what the JVM would get.
 */
class LauncherTest {
  private static final String HADOOP =
      """
      #!/usr/bin/env bash
      [[ $HADOOP_OPTS ]] || HADOOP_OPTS=-Ddefault
      source "$HADOOP_HOME/hadoop-env.sh"
      if [[ $1 == envvars ]]; then
        printf "JAVA_HOME='%s'\\n" "$JAVA_HOME"
      else
        echo flags: $HADOOP_OPTS $HADOOP_JAR_OPTS
        [[ $HADOOP_USE_CLIENT_CLASSLOADER ]] || echo "class path: $HADOOP_CLASSPATH"
        printf '%s\\n' "$@"
      fi
      """;
  private static final String FLAG = "--add-modules=jdk.incubator.vector";

  @TempDir Path home;

  private List<String> launch(String hadoopEnv, Map<String, String> variables) throws Exception {
    Path bin = Files.createDirectory(home.resolve("bin"));
    Files.writeString(bin.resolve("hadoop"), HADOOP).toFile().setExecutable(true);
    Files.writeString(home.resolve("hadoop-env.sh"), hadoopEnv);
    Files.createSymbolicLink(home.resolve("conf"), Path.of("../conf").toAbsolutePath());
    Path launcher = Files.copy(Path.of("src/main/tarball/bin/hadoop-ec"), bin.resolve("hadoop-ec"));
    ProcessBuilder shell = new ProcessBuilder("bash", launcher.toString(), "scrub", "/a b");
    shell.environment().keySet().retainAll(List.of("PATH"));
    shell.environment().put("HADOOP_HOME", home.toString());
    shell.environment().put("JAVA_HOME", System.getProperty("java.home"));
    shell.environment().putAll(variables);
    byte[] output = shell.redirectErrorStream(true).start().getInputStream().readAllBytes();
    return new String(output, UTF_8).lines().toList();
  }

  private String jar() throws Exception {
    return home.toRealPath().resolve("lib/hadoop-ec.jar").toString();
  }

  @Test
  void flagLeavesHadoopsDefaultOptionsInForce() throws Exception {
    assertThat(launch("", Map.of()))
        .containsExactly(
            "flags: -Ddefault " + FLAG, "class path: " + jar(), "jar", jar(), "scrub", "/a b");
  }

  @Test
  void flagOutlivesSiteThatOverwritesTheOptions() throws Exception {
    assertThat(launch("HADOOP_OPTS=-Dsite", Map.of("HADOOP_JAR_OPTS", "-Duser")))
        .contains("flags: -Dsite -Duser " + FLAG);
  }

  @Test
  void jvmThatTheSiteChoosesDecidesOnTheFlag() throws Exception {
    assertThat(launch("JAVA_HOME=$HADOOP_HOME/no-such-jdk", Map.of())).contains("flags: -Ddefault");
  }

  @Test
  void jarIsOnTheClassPathOfUserWhoAsksForClientClassLoader() throws Exception {
    assertThat(launch("", Map.of("HADOOP_USE_CLIENT_CLASSLOADER", "true")))
        .contains("class path: " + jar());
  }
}
