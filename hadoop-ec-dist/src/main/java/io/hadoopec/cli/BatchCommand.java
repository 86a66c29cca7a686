package io.hadoopec.cli;

import com.google.gson.JsonObject;
import io.hadoopec.internal.care.Result;
import io.hadoopec.internal.care.Result.State;
import io.hadoopec.internal.care.Site;
import io.hadoopec.internal.group.StripedFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** A command that does one thing to each file under its paths, and counts the results. */
abstract class BatchCommand extends ClusterCommand {
  @Parameters(
      paramLabel = "PATH",
      arity = "1..*",
      description = "Files, or directories to go through.")
  private List<String> paths = List.of();

  @Mixin private Traffic traffic = new Traffic();

  private final Map<State, Long> counts = new EnumMap<>(State.class);

  abstract Result process(Site site, StripedFile file) throws IOException;

  abstract boolean writes();

  Path stagingDirectory() throws IOException {
    return Staging.DEFAULT;
  }

  @Override
  public final Integer call() throws IOException {
    List<Root> roots = roots(paths);
    Output output = output();
    try (Progress progress =
        new Progress(commandLine().getCommandName(), roots, commandLine().getErr())) {
      for (Root root : roots) {
        Site site = traffic.site(root, progress, stagingDirectory());
        if (writes()) {
          site.requireSuperuser();
        }
        forEachFile(
            site,
            root,
            file -> report(process(site, file), output, progress),
            failure -> report(failure, output, progress));
      }
    }
    JsonObject summary = new JsonObject();
    for (State state : State.values()) {
      summary.addProperty(Text.name(state), counts.getOrDefault(state, 0L));
    }
    output.summary(
        summary,
        counts.isEmpty()
            ? "No erasure-coded files."
            : counts.entrySet().stream()
                .map(count -> count.getValue() + " " + Text.name(count.getKey()))
                .collect(Collectors.joining(", ", "Files: ", ".")));
    return counts.keySet().stream().anyMatch(State::isTrouble) ? HadoopEc.DAMAGED : HadoopEc.WELL;
  }

  private void report(Result result, Output output, Progress progress) {
    counts.merge(result.state(), 1L, Long::sum);
    boolean isNews = result.state() != State.HEALTHY && result.state() != State.ALREADY_SEALED;
    progress.aside(
        () -> output.file(Results.json(result), isNews ? Results.lines(result) : List.of()));
  }
}
