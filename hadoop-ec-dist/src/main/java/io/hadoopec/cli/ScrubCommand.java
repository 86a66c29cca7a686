package io.hadoopec.cli;

import io.hadoopec.internal.care.Result;
import io.hadoopec.internal.care.Scrubber;
import io.hadoopec.internal.care.Site;
import io.hadoopec.internal.group.StripedFile;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "scrub",
    description = "Read all data, parity and seals, and report each damaged range.")
final class ScrubCommand extends BatchCommand {
  @Option(
      names = "--repair",
      description =
          "Write healed blocks to spare DataNodes, and make damaged seals again. It needs the HDFS superuser.")
  private boolean repairs;

  @Mixin private Staging staging = new Staging();

  @Override
  Result process(Site site, StripedFile file) throws IOException {
    return new Scrubber(site, repairs).scrub(file);
  }

  @Override
  boolean writes() {
    return repairs;
  }

  @Override
  Path stagingDirectory() throws IOException {
    return repairs ? staging.directory() : Staging.DEFAULT;
  }
}
