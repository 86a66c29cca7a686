package io.hadoopec.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option of the commands that seal. */
final class CoverageOption {
  @Option(
      names = {"-e", "--coverage"},
      paramLabel = "E",
      converter = Converters.Coverage.class,
      description =
          "For rs files: the bad sectors to survive in each further block, on top of m lost blocks. Default: 1,1,2.")
  @Nullable String value;
}
