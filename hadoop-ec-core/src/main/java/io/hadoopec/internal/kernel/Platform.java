package io.hadoopec.internal.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** What this JVM and this processor offer the vector kernel. Never loads the Vector API. */
final class Platform {
  /** The width at which every processor with vectors shuffles bytes in one instruction. */
  static final int NARROW_BITS = 128;

  private static final String MODULE = "jdk.incubator.vector";

  private Platform() {}

  static void requireVectorModule() throws KernelUnavailableException {
    if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
      throw new KernelUnavailableException(
          "the module " + MODULE + " is missing",
          "Add --add-modules="
              + MODULE
              + " to this JVM's options (HADOOP_OPTS in hadoop-env.sh, or the task's Java"
              + " options).");
    }
  }

  /** A JVM that does not tell passes: the warm-up then finds out by measuring. */
  static void requireC2() throws KernelUnavailableException {
    String flag;
    if (option("UseCompiler").equals("false")) {
      flag = "-Xint";
    } else if (option("TieredCompilation").equals("true")
        && option("TieredStopAtLevel").matches("[0-3]")) {
      flag = "-XX:TieredStopAtLevel";
    } else if (option("CompilationMode").equals("quick-only")) {
      flag = "-XX:CompilationMode";
    } else {
      return;
    }
    throw new KernelUnavailableException(
        "the C2 compiler is off", "Remove " + flag + " from this JVM's options.");
  }

  /**
   * The vector width to use. Without AVX-512 VBMI, a byte shuffle wider than 128 bits is emulated,
   * and is slower than the narrow one.
   */
  static int vectorBits(int widestBits) {
    return widestBits > NARROW_BITS && option("UseAVX").equals("3") && hasVbmi()
        ? widestBits
        : NARROW_BITS;
  }

  /** The bytes that this thread has allocated so far, or a constant if the JVM does not tell. */
  static long allocatedBytes() {
    try {
      return ManagementFactory.getThreadMXBean() instanceof ThreadMXBean threads
          ? threads.getCurrentThreadAllocatedBytes()
          : 0;
    } catch (UnsupportedOperationException | LinkageError unknown) {
      return 0;
    }
  }

  private static boolean hasVbmi() {
    try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
      return lines.anyMatch(line -> line.startsWith("flags") && line.contains(" avx512vbmi"));
    } catch (IOException | UncheckedIOException | SecurityException notLinux) {
      return false;
    }
  }

  /** The value of a HotSpot option, or "" if this JVM has no such option. */
  private static String option(String name) {
    try {
      HotSpotDiagnosticMXBean vm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return vm == null ? "" : vm.getVMOption(name).getValue();
    } catch (IllegalArgumentException | SecurityException | LinkageError unknown) {
      return "";
    }
  }
}
