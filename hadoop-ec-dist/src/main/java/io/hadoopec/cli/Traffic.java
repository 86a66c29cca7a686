package io.hadoopec.cli;

import io.hadoopec.internal.care.Site;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import org.apache.hadoop.util.RateLimiting;
import org.apache.hadoop.util.RateLimitingFactory;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the commands that move blocks. */
final class Traffic {
  @Option(
      names = "--bandwidth",
      paramLabel = "RATE",
      converter = Converters.Rate.class,
      description =
          "Move at most this many bytes of blocks a second, such as 50m. Default: no limit.")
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
