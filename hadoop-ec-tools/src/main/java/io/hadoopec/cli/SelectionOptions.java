package io.hadoopec.cli;

import io.hadoopec.internal.convert.Request;
import io.hadoopec.internal.convert.Request.Flag;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Option;

/** The options by which {@code survey} and {@code convert} choose their files. */
final class SelectionOptions {
  @Option(
      names = "--older-than",
      paramLabel = "TIME",
      converter = Converters.Period.class,
      description = "Take only the files that were last written this long ago, such as 30d.")
  private Duration olderThan = Duration.ZERO;

  @Option(
      names = "--min-size",
      paramLabel = "SIZE",
      converter = Converters.Size.class,
      description = "Take only the files of this size or more, such as 6m.")
  private long minBytes;

  @Option(
      names = "--even-if-larger",
      description = "Also take the replicated files that need more space when they are striped.")
  private boolean evenIfLarger;

  @Option(
      names = "--even-if-in-use",
      description =
          "Also take the files that Hadoop's own client may have open, and could misread. Give it only if all readers have our client.")
  private boolean evenIfInUse;

  Request request(String policy, Set<Flag> more) {
    Set<Flag> flags = EnumSet.noneOf(Flag.class);
    flags.addAll(more);
    if (evenIfLarger) {
      flags.add(Flag.EVEN_IF_LARGER);
    }
    if (evenIfInUse) {
      flags.add(Flag.EVEN_IF_IN_USE);
    }
    return new Request(policy.strip(), olderThan.toMillis(), minBytes, flags);
  }

  /** As they would be typed again. */
  List<String> words() {
    List<String> words = new ArrayList<>();
    if (!olderThan.isZero()) {
      words.addAll(List.of("--older-than", Text.time(olderThan)));
    }
    if (minBytes > 0) {
      long mib = 1 << 20;
      words.addAll(
          List.of("--min-size", minBytes % mib == 0 ? minBytes / mib + "m" : "" + minBytes));
    }
    request("", Set.of()).flags().stream()
        .sorted()
        .forEach(flag -> words.add("--" + Text.name(flag)));
    return words;
  }
}
