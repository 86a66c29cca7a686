package io.hadoopec.internal.kernel;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.util.List;
import java.util.stream.Stream;

/** The accelerator as this build has made it, if it could. */
final class Accelerator {
  private Accelerator() {}

  /** Where it is required, its tests run and fail if it is missing. */
  static boolean isExpected() {
    return Boolean.getBoolean("native.required") || NativeLibrary.isOnClassPath();
  }

  /** One for each instruction set of this processor. None on a machine without a C compiler. */
  static List<NativeKernel> kernels() throws KernelUnavailableException {
    return isExpected() ? NativeKernel.untested() : List.of();
  }

  static void assumeUsable() throws KernelUnavailableException {
    assumeTrue(!kernels().isEmpty(), "The accelerator is built, and suits this processor");
  }

  /** This JVM's class path, with the accelerator or without. */
  static List<String> classPath(boolean hasAccelerator) {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .filter(
            entry ->
                hasAccelerator || !entry.matches(".*hadoop-ec-native(.target.classes|[^/]*\\.jar)"))
        .toList();
  }
}
