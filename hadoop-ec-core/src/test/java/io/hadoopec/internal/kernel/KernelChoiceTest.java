package io.hadoopec.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Starts JVMs with different flags, and sees which kernel serves and what is logged. */
class KernelChoiceTest {
  private static final String MODULE = "--add-modules=jdk.incubator.vector";
  private static final String LOG_CLASSES = "-verbose:class";

  @TempDir Path directory;

  /** Codes the given MiB, or stops sooner once the vector kernel has served. */
  static final class Probe {
    public static void main(String[] args) {
      ByteMatrix matrix = new ByteMatrix(3, 4, (j, i, bit) -> j + 7 * i + bit);
      Sample sample = new Sample(matrix, 1 << 14);
      Routine routine = Kernels.get().compile(matrix);
      Kernels.Usage usage;
      do {
        sample.run(routine, 1 << 14);
        usage = Kernels.usage();
      } while (usage.vectorBytes() == 0 && usage.scalarBytes() < Long.parseLong(args[0]) << 20);
      System.out.println(
          "scalar=" + (usage.scalarBytes() > 0) + " vector=" + (usage.vectorBytes() > 0));
    }
  }

  private List<String> probe(int mebibytes, String... flags) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(flags));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(Probe.class.getName(), Integer.toString(mebibytes)));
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

  private static Stream<String> warnings(List<String> output) {
    return output.stream().filter(line -> line.startsWith("WARN - "));
  }

  @Test
  void scalarServesUntilVectorIsWarm() throws Exception {
    List<String> output = probe(Integer.MAX_VALUE, MODULE);
    assertThat(output).contains("scalar=true vector=true");
    assertThat(warnings(output)).isEmpty();
  }

  @Test
  void shortJvmNeverLoadsTheVectorApi() throws Exception {
    assertThat(probe(60, MODULE, LOG_CLASSES))
        .contains("scalar=true vector=false")
        .anyMatch(line -> line.contains("ScalarKernel"))
        .noneMatch(line -> line.contains("jdk.incubator.vector."));
  }

  @Test
  void withoutTheModuleOneWarningNamesTheFlag() throws Exception {
    List<String> output = probe(100, LOG_CLASSES);
    assertThat(output)
        .contains("scalar=true vector=false")
        .noneMatch(line -> line.contains("VectorLoops"));
    assertThat(warnings(output)).singleElement().asString().contains("is missing", "Add " + MODULE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-XX:TieredStopAtLevel=1 | the C2 compiler is off. Remove -XX:TieredStopAtLevel",
        "-XX:CompilationMode=quick-only | the C2 compiler is off. Remove -XX:CompilationMode",
        "-Xint | the C2 compiler is off. Remove -Xint",
        "-Dhadoop.ec.kernel=fast | Set it to auto, scalar or vector"
      })
  void fallbackLogsOneWarningWithCauseAndCure(String flag, String message) throws Exception {
    List<String> output = probe(1, MODULE, flag);
    assertThat(output).contains("scalar=true vector=false");
    assertThat(warnings(output)).singleElement().asString().contains(message);
  }

  @Test
  void vectorsThatAreTooNarrowAreRefused() throws Exception {
    List<String> output = probe(1, MODULE, "-XX:MaxVectorSize=8", "-Dhadoop.ec.kernel=vector");
    assertThat(output).contains("scalar=true vector=false");
    assertThat(warnings(output)).singleElement().asString().contains("only 64 bits");
  }

  @Test
  void settingForcesVectorFromTheFirstByte() throws Exception {
    assertThat(probe(1, MODULE, "-Dhadoop.ec.kernel= Vector")).contains("scalar=false vector=true");
  }

  @Test
  void settingForcesScalarWithoutWarning() throws Exception {
    List<String> output = probe(1, "-Dhadoop.ec.kernel=scalar");
    assertThat(output).contains("scalar=true vector=false");
    assertThat(warnings(output)).isEmpty();
  }

  @Test
  void forcingVectorWithoutTheModuleWarnsAndKeepsWorking() throws Exception {
    List<String> output = probe(1, "-Dhadoop.ec.kernel=vector");
    assertThat(output).contains("scalar=true vector=false");
    assertThat(warnings(output)).singleElement().asString().contains("Add " + MODULE);
  }
}
