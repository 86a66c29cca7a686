package io.hadoopec.cli;

import com.google.gson.JsonObject;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.guard.Guard;
import io.hadoopec.internal.metrics.Metrics;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import org.apache.hadoop.security.UserGroupInformation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "guard",
    description = {
      "Seal files as they close, heal corrupt ones, and drop dead seals.",
      "It runs until it is stopped, and catches up by itself when it starts again. It needs the HDFS superuser."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the defaults.
final class GuardCommand extends ClusterCommand {
  @Parameters(
      paramLabel = "PATH",
      description = "The directories to guard, all on one HDFS. Default: /.")
  private List<String> paths = List.of("/");

  @Option(
      names = "--check-every",
      paramLabel = "TIME",
      defaultValue = "30s",
      converter = Converters.Period.class,
      description =
          "How often to ask for corrupt files, and to try again after a failure. Default: ${DEFAULT-VALUE}.")
  private Duration check;

  @Option(
      names = "--sweep-every",
      paramLabel = "TIME",
      defaultValue = "6h",
      converter = Converters.Period.class,
      description = "How often to go through all files and seals. Default: ${DEFAULT-VALUE}.")
  private Duration sweep;

  @Option(
      names = "--grace",
      paramLabel = "TIME",
      defaultValue = "1d",
      converter = Converters.Period.class,
      description =
          "How long a seal must have been dead before it is dropped. Default: ${DEFAULT-VALUE}.")
  private Duration grace;

  @Mixin private CoverageOption coverage = new CoverageOption();
  @Mixin private BandwidthOption traffic = new BandwidthOption();
  @Mixin private StagingOption staging = new StagingOption();

  @ArgGroup(exclusive = false)
  private @Nullable Login login;

  @Override
  public Integer call() throws IOException {
    logIn(conf());
    List<Root> roots = roots(paths);
    List<String> fileSystems = Root.fileSystems(roots);
    if (fileSystems.size() > 1) {
      throw new CommandLine.ParameterException(
          commandLine(),
          "The paths are on more than one HDFS: "
              + String.join(", ", fileSystems)
              + ". Run one guard for each.");
    }
    HdfsCluster cluster = traffic.cluster(roots.get(0), bytes -> {}, staging.directory());
    cluster.requireNameNode("which does not pass on the edits that a guard follows");
    cluster.requireSuperuser();
    DefaultMetricsSystem.initialize("HadoopEcGuard");
    Metrics.OF_JVM.publish();
    Guard.Timing timing = new Guard.Timing(check, sweep, grace);
    try {
      new Guard(
              cluster,
              roots.stream().map(Root::path).toList(),
              coverage.value,
              timing,
              new Log(output()))
          .run();
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
    return HadoopEc.WELL;
  }

  private void logIn(Configuration conf) throws IOException {
    if (login != null) {
      login.logIn(conf);
    } else if (Login.isNeeded(conf) && !UserGroupInformation.isLoginKeytabBased()) {
      note("Without --keytab and --principal, the guard works only while its ticket lasts.");
    }
  }

  private record Log(Output output) implements Guard.Listener {
    @Override
    public void done(Result result) {
      print("file", Results.json(result), Results.lines(result));
    }

    @Override
    public void droppedSeals(int count) {
      JsonObject json = new JsonObject();
      json.addProperty("count", count);
      print("dropped-seals", json, List.of("dropped " + Text.count(count, "dead seal")));
    }

    @Override
    public void stumbled(String what, Exception cause) {
      String message = what + " failed, and will be tried again: " + Errors.message(cause);
      JsonObject json = new JsonObject();
      json.addProperty("note", message);
      print("retry", json, List.of(message));
    }

    private void print(String event, JsonObject json, List<String> lines) {
      String time = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
      json.addProperty("event", event);
      json.addProperty("time", time);
      output.event(json, lines.stream().map(line -> time + " " + line).toList());
    }
  }
}
