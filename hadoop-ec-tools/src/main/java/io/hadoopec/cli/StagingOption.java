package io.hadoopec.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The option of the commands that heal. */
final class StagingOption {
  static final Path DEFAULT = Path.of(System.getProperty("java.io.tmpdir"));

  @Option(
      names = "--staging-dir",
      paramLabel = "DIR",
      description =
          "A local directory with room for the bad blocks of one group. Default: ${DEFAULT-VALUE}.")
  private Path directory = DEFAULT;

  Path unchecked() {
    return directory;
  }

  Path directory() throws IOException {
    if (!Files.isDirectory(directory) || !Files.isWritable(directory)) {
      throw new IOException(
          directory
              + " is not a directory that this user can write to. Give another with --staging-dir.");
    }
    return directory;
  }
}
