package io.hadoopec.internal.kernel;

import static io.hadoopec.internal.kernel.Probe.warnings;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Starts JVMs without the accelerator, and sees which kernel serves and what is logged. */
class KernelChoiceTest {
  private static final String MODULE = "--add-modules=jdk.incubator.vector";
  private static final String LOG_CLASSES = "-verbose:class";

  @TempDir Path directory;

  private List<String> probe(int mebibytes, String... flags) throws Exception {
    return Probe.run(Probe.command(Accelerator.classPath(false), mebibytes, flags), directory);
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
        "-Dhadoop.ec.kernel=fast | Set it to auto, native, vector or scalar"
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
