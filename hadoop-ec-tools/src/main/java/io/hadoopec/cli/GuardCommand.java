package io.hadoopec.cli;

import io.hadoopec.internal.convert.Target;
import io.hadoopec.internal.guard.Board;
import io.hadoopec.internal.guard.Guard;
import io.hadoopec.internal.guard.StatusServer;
import io.hadoopec.internal.metrics.Metrics;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Walk;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
      "Seal, scrub, heal and convert files unattended, look after archives, and drop dead seals.",
      "It runs until it is stopped, and catches up by itself when it starts again. It needs the HDFS superuser."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the defaults.
final class GuardCommand extends ClusterCommand {
  private static final int MAX_THREADS = 64;
  private static final int MAX_RULES = 1000;
  private static final long HEAP_FOR_A_THREAD = 128L << 20;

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
          "How often to ask for damage, and the first pause after a failure. Default: ${DEFAULT-VALUE}.")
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

  @Option(
      names = "--scrub-every",
      paramLabel = "TIME",
      converter = Converters.Period.class,
      description =
          "Scrub everything once in this time, such as 14d, evenly paced. Default: never.")
  private @Nullable Duration scrubPeriod;

  @Option(
      names = "--scrub-bandwidth",
      paramLabel = "RATE",
      converter = Converters.Rate.class,
      description =
          "The most bytes of blocks a second that this scrub has read, on all nodes together. Default: no limit.")
  private int scrubKibPerSecond;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Heal N files at once, and seal or scrub N more. Default: 2 to 4, by the heap.")
  private int threads =
      (int) Math.max(2, Math.min(4, Runtime.getRuntime().maxMemory() / HEAP_FOR_A_THREAD));

  @Option(
      names = "--http",
      paramLabel = "HOST:PORT",
      converter = Converters.Address.class,
      description = "Serve a status page, /status.json, /metrics and /healthz there. Default: off.")
  private @Nullable InetSocketAddress http;

  @Option(
      names = "--convert",
      paramLabel = "PATH:AGE:POLICY",
      converter = Converters.Rule.class,
      description =
          "At each sweep, convert the files under PATH that are older than AGE, as in /warehouse:30d:RS-6-3-1024k. Give it once for each rule.")
  private List<Guard.Rule> rules = new ArrayList<>();

  @Mixin private SealingOptions sealing = new SealingOptions();
  @Mixin private BandwidthOption traffic = new BandwidthOption();
  @Mixin private StagingOption staging = new StagingOption();

  @ArgGroup(exclusive = false)
  private @Nullable Login login;

  @Override
  public Integer call() throws IOException {
    if (threads < 1 || threads > MAX_THREADS) {
      throw new CommandLine.ParameterException(
          commandLine(), "--threads must be from 1 to " + MAX_THREADS + ".");
    } else if (scrubKibPerSecond > 0 && scrubPeriod == null) {
      throw new CommandLine.ParameterException(
          commandLine(), "--scrub-bandwidth needs --scrub-every.");
    }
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
    run(
        new Guard(
            cluster,
            roots.stream().map(Root::path).toList(),
            sealing.sealer(),
            checkedRules(roots),
            new Guard.Timing(check, sweep, grace),
            new Guard.Effort(threads, scrubPeriod, scrubKibPerSecond),
            new Board(),
            new GuardLog(output())));
    return HadoopEc.WELL;
  }

  /** With globs expanded. A rule for a path that another guard may have would be applied twice. */
  private List<Guard.Rule> checkedRules(List<Root> guarded) throws IOException {
    Map<String, Guard.Rule> byPath = new LinkedHashMap<>();
    for (Guard.Rule rule : rules) {
      for (Root root : roots(List.of(rule.path()))) {
        Target target = Target.named(root.fs(), rule.policy());
        if (!root.fileSystem().equals(guarded.get(0).fileSystem())
            || guarded.stream().noneMatch(own -> Walk.isUnder(root.path(), own.path()))) {
          throw new CommandLine.ParameterException(
              commandLine(), Text.printable(root.path()) + " is not under a guarded PATH.");
        }
        if (byPath.put(root.path(), new Guard.Rule(root.path(), rule.after(), target.name()))
            != null) {
          throw new CommandLine.ParameterException(
              commandLine(), Text.printable(root.path()) + " has more than one --convert.");
        }
      }
    }
    if (byPath.size() > MAX_RULES) {
      throw new CommandLine.ParameterException(
          commandLine(), "--convert names more than " + MAX_RULES + " paths. Name their parent.");
    }
    return List.copyOf(byPath.values());
  }

  private void run(Guard guard) throws IOException {
    try (StatusServer page = http == null ? null : new StatusServer(guard, http)) {
      guard
          .listener()
          .said(
              "started",
              "started " + settings(guard) + (page == null ? "" : ". Its page is " + page.uri()));
      try {
        guard.run();
      } catch (InterruptedException | InterruptedIOException stopped) {
        Thread.currentThread().interrupt();
      } finally {
        guard.listener().said("stopped", "stopped");
      }
    }
  }

  private String settings(Guard guard) {
    return "on %s in %s: --check-every %s, --sweep-every %s, --grace %s, --scrub-every %s, --scrub-bandwidth %s, --bandwidth %s, --min-size %s, --threads %s"
        .formatted(
            String.join(" ", guard.roots()),
            guard.cluster().fs().getUri(),
            Text.time(check),
            Text.time(sweep),
            Text.time(grace),
            scrubPeriod == null ? "never" : Text.time(scrubPeriod),
            rate(scrubKibPerSecond),
            rate(traffic.kibPerSecond()),
            Text.size(guard.sealer().minBytes()),
            threads);
  }

  private static String rate(int kibPerSecond) {
    return kibPerSecond == 0 ? "unlimited" : Text.size(1024L * kibPerSecond) + "/s";
  }

  private void logIn(Configuration conf) throws IOException {
    if (login != null) {
      login.logIn(conf);
    } else if (Login.isNeeded(conf) && !UserGroupInformation.isLoginKeytabBased()) {
      note("Without --keytab and --principal, the guard works only while its ticket lasts.");
    }
  }
}
