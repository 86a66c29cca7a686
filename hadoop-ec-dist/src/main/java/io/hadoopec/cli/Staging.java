package io.hadoopec.cli;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Mixin;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.ArrayList;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import io.hadoopec.internal.care.Result;
import io.hadoopec.internal.care.Result.State;
import io.hadoopec.internal.care.Site;
import io.hadoopec.internal.group.StripedFile;
import com.google.gson.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;

/** The option of the commands that heal. */
final class Staging {
  static final Path DEFAULT = Path.of(System.getProperty("java.io.tmpdir"));

  @Option(
      names = "--staging-dir",
      paramLabel = "DIR",
      description = "A local directory with room for the bad blocks of one group. Default: ${DEFAULT-VALUE}.")
  private Path directory = DEFAULT;

  Path directory() throws IOException {
    if (!Files.isDirectory(directory) || !Files.isWritable(directory)) {
      throw new IOException(directory + " is not a directory that this user can write to. Give another with --staging-dir.");
    }
    return directory;
  }
}
