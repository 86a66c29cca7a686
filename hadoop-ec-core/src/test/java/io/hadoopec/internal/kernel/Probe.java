package io.hadoopec.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A new JVM that codes a little, and says which kernels served. */
final class Probe {
  private Probe() {}

  /** Codes the given MiB, or stops sooner once a kernel other than the scalar one has served. */
  public static void main(String[] args) {
    ByteMatrix matrix = new ByteMatrix(3, 4, (j, i, bit) -> j + 7 * i + bit);
    Sample sample = new Sample(matrix, 1 << 14);
    Routine routine = Kernels.get().compile(matrix);
    Kernels.Usage usage;
    do {
      sample.run(routine, 1 << 14);
      usage = Kernels.usage();
    } while (usage.kernel().equals("scalar")
        && usage.scalarBytes() < Long.parseLong(args[0]) << 20);
    System.out.println(
        "scalar=" + (usage.scalarBytes() > 0) + " vector=" + (usage.vectorBytes() > 0));
    System.out.println("kernel=" + usage.description());
  }

  static List<String> command(List<String> classPath, int mebibytes, String... flags) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(flags));
    command.addAll(List.of("-cp", String.join(File.pathSeparator, classPath)));
    command.addAll(List.of(Probe.class.getName(), Integer.toString(mebibytes)));
    return command;
  }

  /** Returns the lines that it printed, by way of a file in the directory. */
  static List<String> run(List<String> command, Path directory) throws Exception {
    Path output = directory.resolve("output");
    Process process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).as("the JVM ended").isTrue();
    } finally {
      process.destroyForcibly();
    }
    assertThat(process.exitValue()).as(Files.readString(output)).isZero();
    return Files.readAllLines(output);
  }

  static Stream<String> warnings(List<String> output) {
    return output.stream().filter(line -> line.startsWith("WARN - "));
  }
}
