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

/** The option of the commands that seal. */
final class CoverageOption {
  @Option(
      names = {"-e", "--coverage"},
      paramLabel = "E",
      converter = Converters.Coverage.class,
      description = "For rs files: the bad sectors to survive in each further block, on top of m lost blocks. Default: 1,1,2.")
  @Nullable String value;
}
