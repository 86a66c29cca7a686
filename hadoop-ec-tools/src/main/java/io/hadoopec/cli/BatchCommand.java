package io.hadoopec.cli;

import com.google.gson.JsonObject;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.job.FileJob;
import io.hadoopec.internal.job.JobSettings;
import io.hadoopec.internal.operation.FileOperation;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Result.State;
import io.hadoopec.internal.operation.Sealer;
import io.hadoopec.internal.operation.Triage;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** A command that does one thing to each file under its paths, and counts the results. */
abstract class BatchCommand extends ClusterCommand {
  /**
   * Damaged files come last in the report. A run that is longer than this also names them at once.
   */
  private static final Duration LONG_RUN = Duration.ofMinutes(1);

  @Parameters(
      paramLabel = "PATH",
      arity = "1..*",
      description = "Files, or directories to go through.")
  private List<String> paths = List.of();

  @Mixin private BandwidthOption traffic = new BandwidthOption();
  @Mixin private JobOptions job = new JobOptions();

  private final Map<State, Long> counts = new EnumMap<>(State.class);
  private final Skips skips = new Skips();
  private final long startedAt = System.nanoTime();
  private long inMaintenance;

  abstract FileOperation operation();

  /** {@code isHere} is false for a directory on the machines of a job's tasks. */
  Path stagingDirectory(boolean isHere) throws IOException {
    return StagingOption.DEFAULT;
  }

  @Override
  public final Integer call() throws IOException {
    Optional<JobSettings> settings = job.settings(commandLine(), conf());
    List<Root> roots = roots(paths);
    Output output = output();
    WorstFirst files = new WorstFirst(output);
    output.report(
        () -> run(settings, roots, files), () -> !counts.isEmpty(), () -> summarize(files, output));
    return counts.keySet().stream().anyMatch(State::isTrouble) ? HadoopEc.DAMAGED : HadoopEc.WELL;
  }

  private void run(Optional<JobSettings> settings, List<Root> roots, WorstFirst files)
      throws IOException {
    if (settings.isPresent()) {
      for (List<Root> ofOneHdfs : Root.byFileSystem(roots)) {
        runAsJob(settings.get(), ofOneHdfs, files);
      }
    } else {
      runHere(roots, files);
    }
  }

  private void summarize(WorstFirst files, Output output) {
    JsonObject summary = new JsonObject();
    for (State state : State.values()) {
      summary.addProperty(Text.name(state), counts.getOrDefault(state, 0L));
    }
    summary.addProperty("inMaintenance", inMaintenance);
    List<String> lines = new ArrayList<>();
    files.finish(summary, lines);
    skips.addTo(summary, lines);
    if (inMaintenance > 0) {
      lines.add("With blocks on nodes in maintenance: " + Text.count(inMaintenance, "file") + ".");
    }
    lines.add(counts.isEmpty() ? "No erasure-coded files." : Text.files(counts));
    output.summary(summary, lines);
  }

  private void runHere(List<Root> roots, WorstFirst files) throws IOException {
    FileOperation operation = operation();
    try (Progress progress = new Progress(commandLine().getErr())) {
      progress.start(commandLine().getCommandName(), () -> Progress.spaceConsumed(roots));
      for (Root root : roots) {
        Consumer<Result> report = result -> progress.aside(() -> report(root.named(result), files));
        HdfsCluster cluster = traffic.cluster(root, progress, stagingDirectory(true));
        if (operation.writes()) {
          cluster.requireSuperuser();
        }
        forEachFile(
            cluster, root, (home, file) -> report.accept(operation.apply(home, file)), report);
      }
    }
  }

  /** The roots are all on one HDFS. */
  private void runAsJob(JobSettings settings, List<Root> roots, WorstFirst results)
      throws IOException {
    try (FileJob files =
        new FileJob(settings, operation(), traffic.kibPerSecond(), stagingDirectory(false))) {
      for (Root root : roots) {
        files.add(root.fs(), root.path());
      }
      files.run(result -> report(roots.get(0).named(result), results));
    }
  }

  private void report(Result result, WorstFirst files) {
    counts.merge(result.state(), 1L, Long::sum);
    skips.count(result);
    boolean isInMaintenance = result.findings().has(Finding.Kind.MAINTENANCE);
    inMaintenance += isInMaintenance ? 1 : 0;
    boolean isNews =
        isInMaintenance
            || (result.state() != State.HEALTHY
                && result.state() != State.ALREADY_SEALED
                && !result.note().equals(Sealer.TOO_SMALL));
    if (result.state().isTrouble() && System.nanoTime() - startedAt > LONG_RUN.toNanos()) {
      note(Text.name(result.state()) + " " + result.path() + ". The report has the details.");
    }
    files.add(
        Triage.of(result),
        Results.nodes(result),
        Results.json(result),
        isNews ? Results.lines(result) : List.of());
  }
}
