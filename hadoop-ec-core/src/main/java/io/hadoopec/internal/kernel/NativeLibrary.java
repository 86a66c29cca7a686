package io.hadoopec.internal.kernel;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Loads the C library from {@code hadoop-ec-native.jar}, and declares its methods. They check no
 * bounds, so only {@link NativeKernel} and {@link NativeRoutine} call them.
 */
final class NativeLibrary {
  /** The system property for where the library is unpacked, if not in {@code java.io.tmpdir}. */
  static final String DIRECTORY_SETTING = "hadoop.ec.native.tmpdir";

  // The library has the same four.
  static final int VERSION = 1;
  static final int MAX_INPUTS = 32;
  static final int MAX_OUTPUTS = 4;
  static final int MAX_TILE = 256 << 10;

  static final String FILE = "libhadoopec.so";

  /** Such as {@code linux-amd64}. */
  static final String PLATFORM =
      String.join("-", System.getProperty("os.name", ""), System.getProperty("os.arch", ""))
          .toLowerCase(Locale.ROOT);

  /** Relative to this class. */
  static final String RESOURCE = String.join("/", PLATFORM, FILE);

  private static boolean isLoaded;
  private static @Nullable KernelUnavailableException failure;

  private NativeLibrary() {}

  static boolean isOnClassPath() {
    return NativeLibrary.class.getResource(RESOURCE) != null;
  }

  /** Only the first call tries. Later ones end as it did. */
  @SuppressWarnings("StaticAssignmentOfThrowable") // Only its reason and cure are ever shown.
  static synchronized void load() throws KernelUnavailableException {
    if (!isLoaded && failure == null) {
      try {
        loadCopy();
        checkFit();
        isLoaded = true;
      } catch (KernelUnavailableException e) {
        failure = e;
      }
    }
    if (failure != null) {
      throw failure;
    }
  }

  /**
   * The copy lies in a new directory that only this user can enter, so nobody can swap it. A JVM
   * lets only one class loader have a file, and this gives each its own.
   */
  private static void loadCopy() throws KernelUnavailableException {
    if (!isOnClassPath()) {
      throw new KernelUnavailableException(
          "the class path has no accelerator for " + PLATFORM,
          "Put hadoop-ec-native.jar beside hadoop-ec.jar. Build it with a C compiler, on Linux with"
              + " the same kind of processor.");
    }
    String parent = System.getProperty(DIRECTORY_SETTING, System.getProperty("java.io.tmpdir"));
    try (InputStream in = requireNonNull(NativeLibrary.class.getResourceAsStream(RESOURCE))) {
      Path directory = Files.createTempDirectory(Path.of(parent), "hadoop-ec-");
      Path copy = directory.resolve(FILE).toAbsolutePath();
      try {
        Files.copy(in, copy);
        System.load(copy.toString());
      } finally {
        // What is loaded stays mapped. A copy that cannot be deleted does no harm.
        copy.toFile().delete();
        directory.toFile().delete();
      }
    } catch (IOException | InvalidPathException | UnsatisfiedLinkError | SecurityException e) {
      throw new KernelUnavailableException(
          "its library did not load from " + parent + ": " + e,
          "Set -D"
              + DIRECTORY_SETTING
              + " to a writable directory that is not mounted noexec. If that one is, build"
              + " hadoop-ec-native.jar on this system.");
    } catch (IllegalCallerException e) {
      throw new KernelUnavailableException(
          "this JVM denies native access",
          "Add --enable-native-access=ALL-UNNAMED to its options.");
    }
  }

  private static void checkFit() throws KernelUnavailableException {
    boolean isThisVersion;
    try {
      isThisVersion = version() == VERSION;
    } catch (UnsatisfiedLinkError noSuchMethod) {
      isThisVersion = false;
    }
    if (!isThisVersion) {
      throw new KernelUnavailableException(
          "hadoop-ec-native.jar is of another release",
          "Use the one that came with hadoop-ec.jar.");
    }
    if (!pins(new byte[1])) {
      throw new KernelUnavailableException(
          "this JVM copies arrays for native code", "Remove -Xcheck:jni from its options.");
    }
  }

  private static native int version();

  /** Whether native code gets the array itself. */
  private static native boolean pins(byte[] array);

  /** The library's instruction sets are numbered from 0, the fastest first. */
  static native int setCount();

  /** Null if this processor lacks that instruction set. */
  static native @Nullable String nameIfPresent(int set);

  /**
   * Builds the tables of one pass, in a form that only {@link #run} reads.
   *
   * @param entries by output and then input, as {@link ByteMatrix#entry} gives them
   * @param adds whether the result is added to the outputs, or replaces them
   */
  static native byte[] prepare(int set, long[] entries, int inputs, int outputs, boolean adds);

  /**
   * Runs a pass on up to {@link #MAX_TILE} bytes, from {@code start} after each region's offset.
   *
   * @param areDirect whether the regions lie in direct buffers, or else in byte arrays
   */
  static native void run(
      byte[] pass,
      boolean areDirect,
      Object[] inputs,
      int[] inputOffsets,
      int firstInput,
      Object[] outputs,
      int[] outputOffsets,
      int firstOutput,
      int start,
      int length);
}
