package io.hadoopec.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --chart}, which overwrites nothing. */
final class ChartOption {
  @Option(
      names = "--chart",
      paramLabel = "FILE",
      description = "Draw the result as SVG, in a new local file.")
  private java.nio.file.@Nullable Path file;

  /** Fails before the work, not after it. */
  void check() throws IOException {
    if (file != null
        && (Files.exists(file) || !Files.isDirectory(file.toAbsolutePath().resolveSibling(".")))) {
      throw new IOException(file + " already exists, or its directory does not.");
    }
  }

  void write(Supplier<String> svg) throws IOException {
    if (file != null) {
      Files.writeString(file, svg.get(), StandardOpenOption.CREATE_NEW);
    }
  }
}
