package io.hadoopec.cli;

import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Throttle;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the commands that move blocks. */
final class BandwidthOption {
  @Option(
      names = "--bandwidth",
      paramLabel = "RATE",
      converter = Converters.Rate.class,
      description =
          "Read or write at most this many bytes of blocks a second, such as 50m. Default: no limit.")
  private int kibPerSecond;

  private @Nullable Throttle throttle;

  /** 0 for no limit. */
  int kibPerSecond() {
    return kibPerSecond;
  }

  /** All sites of one command share it. */
  Throttle throttle() {
    if (throttle == null) {
      throttle = new Throttle(kibPerSecond);
    }
    return throttle;
  }

  HdfsCluster cluster(Root root, LongConsumer progress, Path staging) {
    return new HdfsCluster(root.fs(), throttle().andThen(progress), staging);
  }
}
