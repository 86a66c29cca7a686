package io.hadoopec.cli;

import io.hadoopec.internal.job.JobSettings;
import java.util.Objects;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The options of the commands that can run as a job. */
final class JobOptions {
  private static final int DEFAULT_TASKS = 20;

  @Option(names = "--mapreduce", description = "Spread the work over YARN. The report is the same.")
  private boolean isJob;

  @Option(
      names = "--tasks",
      paramLabel = "N",
      description = "With --mapreduce: use at most N tasks. Default: " + DEFAULT_TASKS + ".")
  private @Nullable Integer tasks;

  /** Empty if the command is to do its work itself. */
  Optional<JobSettings> settings(CommandLine command, Configuration conf) {
    int most = Objects.requireNonNullElse(tasks, DEFAULT_TASKS);
    if (tasks != null && !isJob) {
      throw new ParameterException(command, "--tasks needs --mapreduce.");
    } else if (most < 1 || most > JobSettings.MAX_TASKS) {
      throw new ParameterException(
          command, "--tasks must be from 1 to " + JobSettings.MAX_TASKS + ".");
    } else if (!isJob) {
      return Optional.empty();
    }
    return Optional.of(
        new JobSettings(
            conf,
            command.getCommandSpec().qualifiedName(),
            most,
            id -> command.getErr().println("hadoop-ec: running as " + id)));
  }
}
