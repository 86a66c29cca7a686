package io.hadoopec.cli;

import io.hadoopec.internal.operation.Sealer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the commands that seal. */
final class SealingOptions {
  @Option(
      names = {"-e", "--coverage"},
      paramLabel = "E",
      converter = Converters.Coverage.class,
      description =
          "For rs files: the bad sectors to survive in each further block, on top of m lost blocks. Default: 1,1,2.")
  private @Nullable String coverage;

  @Option(
      names = "--min-size",
      paramLabel = "SIZE",
      converter = Converters.Size.class,
      description =
          "Leave smaller files unsealed, such as those under 6m, whose seals are costly. Default: 0.")
  private long minBytes;

  Sealer sealer() {
    return new Sealer(coverage, minBytes);
  }
}
