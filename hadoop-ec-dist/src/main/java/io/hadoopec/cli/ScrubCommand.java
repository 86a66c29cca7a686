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
import io.hadoopec.internal.care.Scrubber;
import java.nio.file.Path;

@Command(name = "scrub", description = "Read all data, parity and seals, and report each damaged range.")
final class ScrubCommand extends BatchCommand {
  @Option(names = "--repair", description = "Write healed blocks to spare DataNodes, and make damaged seals again. It needs the HDFS superuser.")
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
