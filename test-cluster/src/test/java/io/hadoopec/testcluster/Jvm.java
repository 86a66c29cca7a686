package io.hadoopec.testcluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A small JVM of its own, which is killed on closing. */
final class Jvm implements AutoCloseable {
  private static final String CLASS_PATH = System.getProperty("java.class.path");

  private final Path output;
  private final Process process;

  private Jvm(String fileKib, String classPath, Class<?> main, String... arguments)
      throws IOException {
    output = Files.createTempFile(Path.of("target"), "jvm", ".log");
    List<String> command = new ArrayList<>();
    command.addAll(List.of("bash", "-c", "ulimit -S -f \"$0\" && exec \"$@\"", fileKib));
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx256m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of("-cp", classPath, main.getName()));
    command.addAll(List.of(arguments));
    ProcessBuilder builder = new ProcessBuilder(command);
    // The C library words its errors in the language of the locale.
    builder.environment().put("LC_ALL", "C");
    process = builder.redirectErrorStream(true).redirectOutput(output.toFile()).start();
  }

  static Jvm start(Class<?> main, String... arguments) throws IOException {
    return new Jvm("hard", CLASS_PATH, main, arguments);
  }

  /** Its disk is full as soon as a file has this size. */
  static Jvm withFilesOfAtMost(int kib, Class<?> main, String... arguments) throws IOException {
    return new Jvm(Integer.toString(kib), CLASS_PATH, main, arguments);
  }

  static Jvm withoutTheJar(Class<?> main, String... arguments) throws IOException {
    String libraries =
        Stream.of(CLASS_PATH.split(File.pathSeparator))
            .filter(entry -> !entry.endsWith("hadoop-ec.jar"))
            .collect(Collectors.joining(File.pathSeparator));
    return new Jvm("hard", libraries, main, arguments);
  }

  /** Waits until the condition holds, and fails if the JVM ends first. */
  void await(String what, LocalCluster.Condition condition) throws IOException {
    LocalCluster.await(what, () -> !process.isAlive() || condition.holds());
    assertThat(process.isAlive()).as("%s", output()).isTrue();
  }

  /** Fails unless it exits with this status, and returns its output. */
  String awaitExit(int status) throws IOException {
    LocalCluster.await("the end of a JVM", () -> !process.isAlive());
    assertThat(process.exitValue()).as("%s", output()).isEqualTo(status);
    return output();
  }

  String output() throws IOException {
    return Files.readString(output);
  }

  @Override
  public void close() throws IOException {
    process.destroyForcibly().onExit().join();
    Files.delete(output);
  }
}
