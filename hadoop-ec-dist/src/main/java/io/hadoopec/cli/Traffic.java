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
import java.util.function.LongConsumer;
import org.apache.hadoop.util.RateLimiting;
import org.apache.hadoop.util.RateLimitingFactory;

/** The options of the commands that move blocks. */
final class Traffic {
  @Option(
      names = "--bandwidth",
      paramLabel = "RATE",
      converter = Converters.Rate.class,
      description = "Move at most this many bytes of blocks a second, such as 50m. Default: no limit.")
  private int kibPerSecond;

  private @Nullable RateLimiting limiter;

  /** All sites of one command share the limit. */
  Site site(Root root, LongConsumer progress, Path staging) {
    if (limiter == null) {
      limiter = RateLimitingFactory.create(kibPerSecond);
    }
    RateLimiting shared = limiter;
    return new Site(
        root.fs(),
        bytes -> {
          shared.acquire((int) Math.max(1, bytes / 1024));
          progress.accept(bytes);
        },
        staging);
  }
}
