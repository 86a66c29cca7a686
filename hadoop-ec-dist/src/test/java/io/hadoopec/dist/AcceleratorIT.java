package io.hadoopec.dist;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The accelerator as it is built and shipped. */
class AcceleratorIT {
  private static final Path MODULE = Path.of("..", "hadoop-ec-native");

  @TempDir Path home;

  private static List<String> entries() throws IOException {
    try (JarFile jar = new JarFile(MODULE.resolve("target/hadoop-ec-native.jar").toFile())) {
      return jar.stream().map(JarEntry::getName).filter(name -> !name.endsWith("/")).toList();
    }
  }

  /** So neither Hadoop, an older JVM nor an older hadoop-ec.jar loads anything from it. */
  @Test
  void jarHoldsNoClassAndNoService() throws IOException {
    assertThat(entries())
        .contains("META-INF/LICENSE")
        .allMatch(name -> name.matches("META-INF/(LICENSE|MANIFEST.MF|maven/.*)|io/.*\\.so"));
  }

  @Test
  void buildGoesOnWithoutCompilerUnlessItIsRequired() throws Exception {
    Map<String, String> none = Map.of("CC", "no-such-compiler");
    String build = MODULE.resolve("build").toString();
    String jdk = System.getProperty("java.home");
    assertThat(run(0, none, build, jdk, home.toString(), "false")).contains("will be empty");
    assertThat(run(1, none, build, jdk, home.toString(), "true")).contains("cannot be built");
    assertThat(home).isEmptyDirectory();
  }

  @Test
  void tarballUsesItUntilItIsDeletedAndCommandsSayWhatWouldBeFaster() throws Exception {
    assumeTrue(entries().stream().anyMatch(name -> name.endsWith(".so")), "It was compiled");
    try (DirectoryStream<Path> tarballs = Files.newDirectoryStream(Path.of("target"), "*.tar.gz")) {
      String tarball = tarballs.iterator().next().toString();
      run(0, Map.of(), "tar", "-xzf", tarball, "-C", home.toString(), "--strip-components=1");
    }
    assertThat(hadoopEc("bench", "XOR-2-1-1024k"))
        .contains("Kernel: native, ")
        .doesNotContain("would be faster");
    assertThat(hadoopEc("doctor"))
        .containsPattern("ok +kernel +native, .*; self-test passed")
        .doesNotContain("would be faster");

    Files.delete(home.resolve("lib/hadoop-ec-native.jar"));
    assertThat(hadoopEc("bench", "--json", "XOR-2-1-1024k"))
        .contains("\"kernel\":\"vector, ", "\"faster\":[\"The native kernel would be faster");
    assertThat(hadoopEc("doctor"))
        .containsPattern("ok +kernel +vector, ")
        .containsPattern("note +kernel +the native kernel would be faster, but the class path")
        .contains("Put hadoop-ec-native.jar beside hadoop-ec.jar");
  }

  private String hadoopEc(String... arguments) throws Exception {
    String hadoop =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(entry -> !new File(entry).getName().matches("hadoop-ec.*|.*classes"))
            .collect(joining(File.pathSeparator));
    return run(
        0,
        Map.of(
            "HADOOP_HOME",
            "/nowhere",
            "HADOOP_CLASSPATH",
            hadoop,
            "HADOOP_OPTS",
            "",
            "JAVA_HOME",
            System.getProperty("java.home")),
        Stream.concat(Stream.of(home.resolve("bin/hadoop-ec").toString()), Stream.of(arguments))
            .toArray(String[]::new));
  }

  private static String run(int status, Map<String, String> environment, String... command)
      throws Exception {
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().putAll(environment);
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isEqualTo(status);
    return output;
  }
}
