package io.hadoopec.internal.kernel;

import static io.hadoopec.internal.kernel.Probe.warnings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The accelerator serves when it can, and otherwise costs one warning and no byte. */
class NativeLoadingTest {
  private static final String MODULE = "--add-modules=jdk.incubator.vector";
  private static final List<String> WITH = Accelerator.classPath(true);
  private static final List<String> WITHOUT = Accelerator.classPath(false);

  @TempDir Path directory;

  @BeforeAll
  static void needsTheAccelerator() throws KernelUnavailableException {
    Accelerator.assumeUsable();
  }

  private List<String> probe(List<String> classPath, String... flags) throws Exception {
    return Probe.run(Probe.command(classPath, 1, flags), directory);
  }

  private static void assertFellBack(List<String> output, String... words) {
    assertThat(output).contains("kernel=scalar");
    assertThat(warnings(output)).singleElement().asString().contains(words);
  }

  /** By what Linux says of the processor. */
  private static String bestInstructionSet() throws Exception {
    List<String> flags = List.of(Files.readString(Path.of("/proc/cpuinfo")).split("\\s+"));
    if (flags.contains("asimd")) {
      return "NEON";
    }
    String width = flags.contains("avx512bw") ? "AVX-512" : "AVX2";
    return flags.contains("gfni") ? "GFNI with " + width : width;
  }

  @Test
  void servesFromTheFirstByteWithNoFlagAndLeavesNoFile() throws Exception {
    Path temporary = Files.createDirectory(directory.resolve("tmp"));
    List<String> output = probe(WITH, "-Djava.io.tmpdir=" + temporary, "-XX:TieredStopAtLevel=1");
    assertThat(output)
        .contains("scalar=false vector=false", "kernel=native, " + bestInstructionSet());
    assertThat(warnings(output)).isEmpty();
    assertThat(temporary).isEmptyDirectory();
  }

  @ParameterizedTest
  @CsvSource({
    "auto, scalar=false vector=false, true",
    "native, scalar=false vector=false, true",
    "vector, scalar=false vector=true, false",
    "scalar, scalar=true vector=false, false"
  })
  void settingSaysWhetherItIsLoaded(String setting, String served, boolean isLoaded)
      throws Exception {
    List<String> output = probe(WITH, MODULE, "-Dhadoop.ec.kernel=" + setting, "-Xlog:library");
    assertThat(output).contains(served);
    assertThat(output.toString().contains(NativeLibrary.FILE)).isEqualTo(isLoaded);
  }

  @Test
  void askingForItWithoutTheJarWarns() throws Exception {
    assertFellBack(
        probe(WITHOUT, MODULE, "-Dhadoop.ec.kernel=native"),
        "no accelerator for linux-",
        "Put hadoop-ec-native.jar beside");
  }

  @Test
  void noexecDirectoryCostsOneWarningWhoseCureWorks() throws Exception {
    Path noexec = Files.createDirectory(directory.resolve("noexec"));
    // The mount is in a namespace of its own, and ends with the JVM.
    List<String> mount =
        List.of(
            "unshare",
            "--map-root-user",
            "--mount",
            "sh",
            "-c",
            "mount -t tmpfs -o noexec tmpfs \"$0\" && exec \"$@\"",
            noexec.toString());
    List<String> trial = concat(concat(List.of("env"), mount), List.of("true"));
    assumeTrue(new ProcessBuilder(trial).start().waitFor() == 0, "This user may mount");
    String temporary = "-Djava.io.tmpdir=" + noexec;
    String cure = "-Dhadoop.ec.native.tmpdir";

    assertFellBack(
        Probe.run(concat(mount, Probe.command(WITH, 1, MODULE, temporary)), directory),
        "did not load from " + noexec,
        "noexec",
        cure);
    assertThat(
            Probe.run(
                concat(mount, Probe.command(WITH, 1, temporary, cure + "=" + directory)),
                directory))
        .contains("scalar=false vector=false");
  }

  private static List<String> concat(List<String> first, List<String> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  @Test
  void missingDirectoryCostsOneWarning() throws Exception {
    Path missing = directory.resolve("missing");
    assertFellBack(
        probe(WITH, MODULE, "-Dhadoop.ec.native.tmpdir=" + missing),
        "did not load from " + missing);
  }

  /** One of the JDK's libraries stands for that of a release with other methods. */
  @ParameterizedTest
  @CsvSource({"release, did not load", "lib/libprefs.so, is of another release"})
  void otherFileInPlaceOfTheLibraryCostsOneWarning(String file, String words) throws Exception {
    Path jar = directory.resolve("jar");
    Path library = jar.resolve("io/hadoopec/internal/kernel").resolve(NativeLibrary.RESOURCE);
    Files.createDirectories(library.getParent());
    Files.copy(Path.of(System.getProperty("java.home"), file), library);
    assertFellBack(probe(concat(WITHOUT, List.of(jar.toString())), MODULE), words);
  }

  /** With copies, two outputs in one array would overwrite each other. */
  @Test
  void jvmThatCopiesArraysIsRefused() throws Exception {
    assertFellBack(probe(WITH, MODULE, "-Xcheck:jni"), "copies arrays", "Remove -Xcheck:jni");
  }

  @Test
  @EnabledForJreRange(minVersion = 24)
  void jvmThatDeniesNativeAccessCostsOneWarning() throws Exception {
    assertFellBack(
        probe(WITH, MODULE, "--illegal-native-access=deny"), "Add --enable-native-access");
  }

  @Test
  void eachClassLoaderGetsItsOwn() throws Exception {
    List<URL> urls = new ArrayList<>();
    for (String entry : WITH) {
      urls.add(new File(entry).toURI().toURL());
    }
    ClassLoader parent = ClassLoader.getPlatformClassLoader();
    try (URLClassLoader one = new URLClassLoader(urls.toArray(URL[]::new), parent);
        URLClassLoader other = new URLClassLoader(urls.toArray(URL[]::new), parent)) {
      for (ClassLoader loader : List.of(one, other)) {
        // It runs the self-test, and throws if that fails.
        Method load = loader.loadClass(NativeKernel.class.getName()).getDeclaredMethod("load");
        load.setAccessible(true);
        assertThat(load.invoke(null).getClass().getClassLoader()).isSameAs(loader);
      }
    }
  }
}
