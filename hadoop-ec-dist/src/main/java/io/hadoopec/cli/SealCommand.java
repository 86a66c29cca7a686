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
import io.hadoopec.internal.care.Sealer;

@Command(
    name = "seal",
    description = {
      "Add sector protection to sd, stair and rs files.",
      "It reads each file once, and changes none of its blocks. It is safe to stop and to run again. It needs the HDFS superuser."
    })
final class SealCommand extends BatchCommand {
  @Mixin private CoverageOption coverage = new CoverageOption();

  @Override
  Result process(Site site, StripedFile file) throws IOException {
    return new Sealer(site, coverage.value).seal(file);
  }

  @Override
  boolean writes() {
    return true;
  }
}
