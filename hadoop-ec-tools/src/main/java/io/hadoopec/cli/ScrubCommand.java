package io.hadoopec.cli;

import io.hadoopec.internal.operation.FileOperation;
import io.hadoopec.internal.operation.Scrubber;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "scrub",
    description = "Check all data, parity and seals, and report each damaged range.")
final class ScrubCommand extends BatchCommand {
  @Option(
      names = "--repair",
      description =
          "Heal damaged blocks, in place or on spare DataNodes, and make damaged seals again. It needs the HDFS superuser.")
  private boolean repairs;

  @Option(
      names = "--full",
      description = "Read every byte over the network, and use no fingerprints.")
  private boolean isFull;

  @Mixin private StagingOption staging = new StagingOption();

  @Override
  FileOperation operation() {
    return new Scrubber(repairs, isFull);
  }

  @Override
  Path stagingDirectory(boolean isHere) throws IOException {
    return repairs && isHere ? staging.directory() : staging.unchecked();
  }
}
