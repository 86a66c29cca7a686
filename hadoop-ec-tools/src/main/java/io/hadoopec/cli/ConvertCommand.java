package io.hadoopec.cli;

import io.hadoopec.internal.convert.Conversion;
import io.hadoopec.internal.convert.Outcome;
import io.hadoopec.internal.convert.Request;
import io.hadoopec.internal.convert.Request.Flag;
import io.hadoopec.internal.convert.Totals;
import io.hadoopec.internal.convert.Workers;
import io.hadoopec.internal.job.ConvertJob;
import io.hadoopec.internal.job.JobSettings;
import java.io.IOException;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

@Command(
    name = "convert",
    description = {
      "Rewrite existing files in place under another policy, or as replicas.",
      "Each copy is checked before it replaces its file. It is safe to stop and to run again. The files' owner or the HDFS superuser can run it."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the policy.
final class ConvertCommand extends ClusterCommand {
  private static final int DEFAULT_THREADS = 4;
  private static final int MAX_THREADS = 64;

  @Parameters(
      paramLabel = "PATH",
      arity = "1..*",
      description = "Files, or directories to go through.")
  private List<String> paths = List.of();

  @Option(
      names = "--policy",
      paramLabel = "NAME",
      required = true,
      description = "An enabled policy, such as RS-6-3-1024k, or replication.")
  private String policy;

  @Option(names = "--dry-run", description = "Say what it would do, and change nothing.")
  private boolean isDryRun;

  @Option(
      names = "--set-directories",
      description = "Also give the directories the policy, so that new files get it.")
  private boolean setsDirectories;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Convert N files at once. Default: " + DEFAULT_THREADS + ".")
  private @Nullable Integer threads;

  @Mixin private SelectionOptions selection = new SelectionOptions();
  @Mixin private BandwidthOption traffic = new BandwidthOption();
  @Mixin private JobOptions job = new JobOptions();

  private final Totals totals = new Totals();

  @Override
  public Integer call() throws IOException {
    Optional<JobSettings> settings = job.settings(commandLine(), conf());
    if (threads != null && settings.isPresent()) {
      throw new ParameterException(commandLine(), "With --mapreduce, give --tasks for --threads.");
    } else if (threads != null && (threads < 1 || threads > MAX_THREADS)) {
      throw new ParameterException(
          commandLine(), "--threads must be from 1 to " + MAX_THREADS + ".");
    }
    List<Root> roots = roots(paths);
    Output output = output();
    output.report(
        () -> {
          for (List<Root> ofOneHdfs : Root.byFileSystem(roots)) {
            run(ofOneHdfs, settings.filter(any -> !isDryRun), output);
          }
        },
        () -> !totals.files().isEmpty(),
        () -> output.summary(Outcomes.json(totals), Outcomes.lines(totals)));
    return totals.files().containsKey(Outcome.State.FAILED) ? HadoopEc.DAMAGED : HadoopEc.WELL;
  }

  private Request request() {
    Set<Flag> flags = EnumSet.noneOf(Flag.class);
    if (isDryRun) {
      flags.add(Flag.DRY_RUN);
    }
    if (setsDirectories) {
      flags.add(Flag.SET_DIRECTORIES);
    }
    return selection.request(policy, flags);
  }

  private void run(List<Root> roots, Optional<JobSettings> settings, Output output)
      throws IOException {
    Root first = roots.get(0);
    List<String> names = roots.stream().map(Root::path).toList();
    try (Progress progress = new Progress(commandLine().getErr());
        Conversion conversion =
            Conversion.open(
                first.fs(), request(), traffic.throttle(), bytes -> progress.accept(bytes / 2))) {
      conversion.check().ifPresent(this::note);
      Consumer<Outcome> report =
          outcome -> progress.aside(() -> report(outcome.at(first.name(outcome.path())), output));
      if (settings.isPresent()) {
        ConvertJob.run(settings.get(), conversion, names, traffic.kibPerSecond(), report);
      } else {
        if (!isDryRun) {
          progress.start("convert", () -> conversion.bytesUnder(names));
        }
        int count = Objects.requireNonNullElse(threads, DEFAULT_THREADS);
        Workers.run(conversion, names, path -> true, count, report);
      }
    }
  }

  private void report(Outcome outcome, Output output) {
    totals.add(outcome);
    output.file(
        Outcomes.json(outcome), outcome.isNews() ? List.of(Outcomes.line(outcome)) : List.of());
  }
}
