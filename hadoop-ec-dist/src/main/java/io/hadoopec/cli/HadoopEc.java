package io.hadoopec.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hadoopec.internal.error.Errors;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.conf.Configured;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.util.Tool;
import org.apache.hadoop.util.ToolRunner;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** {@code hadoop jar hadoop-ec.jar}. docs/commands.md has the commands and their output. */
@Command(
    name = "hadoop-ec",
    description = "Erasure codes for HDFS: seals, scrubbing, repair plans and entangled archives.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      DoctorCommand.class,
      SealCommand.class,
      StatusCommand.class,
      ScrubCommand.class,
      GuardCommand.class,
      PlanCommand.class,
      ArchiveCommand.class,
      BenchCommand.class,
      SimulateCommand.class
    },
    mixinStandardHelpOptions = true,
    versionProvider = HadoopEc.Version.class,
    scope = ScopeType.INHERIT,
    exitCodeListHeading = "%nExit status:%n",
    exitCodeList = {
      "0:All is well, or was healed",
      "1:Damage or a fault remains",
      "2:Wrong usage",
      "3:Could not run"
    },
    footer = "%nHadoop's own options, such as -D, -conf and -fs, go before the command.")
public final class HadoopEc extends Configured implements Tool {
  static final int WELL = 0;
  static final int DAMAGED = 1;
  private static final int COULD_NOT_RUN = 3;

  private static final String PROVIDERS = "org.apache.hadoop.hdfs.server.namenode.ha.";
  private static final Map<String, String> ACTIVE_ONLY =
      Map.of(
          PROVIDERS + "ObserverReadProxyProvider",
          PROVIDERS + "ConfiguredFailoverProxyProvider",
          PROVIDERS + "ObserverReadProxyProviderWithIPFailover",
          PROVIDERS + "IPFailoverProxyProvider");

  private @Nullable Configuration clusterConf;

  /** Creates the tool. It writes to the standard streams. */
  public HadoopEc() {}

  /** Runs a command, and exits with its status. */
  public static void main(String[] args) {
    int status;
    try {
      status = ToolRunner.run(new HdfsConfiguration(), new HadoopEc(), args);
    } catch (Exception e) {
      status = couldNotRun(e, new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true));
    }
    System.exit(status);
  }

  @Override
  public int run(String[] args) {
    clusterConf = null;
    return new CommandLine(this)
        .setOut(new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true))
        .setErr(new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true))
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExecutionExceptionHandler((e, command, parsed) -> couldNotRun(e, command.getErr()))
        .execute(args);
  }

  /** The settings to reach a cluster with. Commands that need no cluster leave the login alone. */
  Configuration clusterConf() {
    if (clusterConf == null) {
      clusterConf = getConf();
      // Otherwise the login would heed only the files on the class path, and not -conf or -D.
      UserGroupInformation.setConfiguration(clusterConf);
      passOverObservers(clusterConf);
    }
    return clusterConf;
  }

  /** They serve no edits, and hear nothing of the replicas that a repair reports. */
  private static void passOverObservers(Configuration conf) {
    String prefix = HdfsClientConfigKeys.Failover.PROXY_PROVIDER_KEY_PREFIX + ".";
    conf.getPropsWithPrefix(prefix)
        .forEach(
            (nameservice, provider) ->
                conf.set(
                    prefix + nameservice, ACTIVE_ONLY.getOrDefault(provider.strip(), provider)));
  }

  private static int couldNotRun(Exception cause, PrintWriter err) {
    LoggerFactory.getLogger(HadoopEc.class).debug("The command failed", cause);
    err.println("hadoop-ec: " + Text.printable(Errors.message(cause)));
    return COULD_NOT_RUN;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"hadoop-ec " + HadoopEc.class.getPackage().getImplementationVersion()};
    }
  }
}
