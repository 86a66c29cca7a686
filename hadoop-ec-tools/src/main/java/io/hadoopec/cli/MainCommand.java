package io.hadoopec.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.error.WorkerThread;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.util.Map;
import java.util.concurrent.CompletionException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.security.UserGroupInformation;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The command line above its commands, and the settings that they share. */
@Command(
    name = "hadoop-ec",
    description =
        "Erasure codes for HDFS: conversion, seals, scrubbing, repair plans and entangled archives.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      DoctorCommand.class,
      SurveyCommand.class,
      ConvertCommand.class,
      SealCommand.class,
      UnsealCommand.class,
      StatusCommand.class,
      ScrubCommand.class,
      GuardCommand.class,
      PlanCommand.class,
      ArchiveCommand.class,
      BenchCommand.class,
      SimulateCommand.class
    },
    mixinStandardHelpOptions = true,
    versionProvider = MainCommand.Version.class,
    scope = ScopeType.INHERIT,
    exitCodeListHeading = "%nExit status:%n",
    exitCodeList = {
      "0:All is well, or was healed",
      "1:Damage or a fault remains",
      "2:Wrong usage",
      "3:Could not run"
    },
    footer = "%nHadoop's own options, such as -D, -conf and -fs, go before the command.")
final class MainCommand {
  private static final String PROVIDERS = "org.apache.hadoop.hdfs.server.namenode.ha.";
  private static final Map<String, String> ACTIVE_ONLY =
      Map.of(
          PROVIDERS + "ObserverReadProxyProvider",
          PROVIDERS + "ConfiguredFailoverProxyProvider",
          PROVIDERS + "ObserverReadProxyProviderWithIPFailover",
          PROVIDERS + "IPFailoverProxyProvider");

  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Show the warnings of Hadoop's client too.")
  private boolean isVerbose;

  private Configuration conf = new Configuration();
  private boolean isPrepared;

  /** Returns the exit status. An interrupt of the calling thread ends the command. */
  static int run(Configuration conf, String[] args, boolean ownsJvm) {
    MainCommand main = new MainCommand();
    main.conf = conf;
    CommandLine line =
        new CommandLine(main)
            .setOut(writer(System.out))
            .setErr(writer(System.err))
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionStrategy(
                parsed -> {
                  Converters.explain(parsed);
                  if (ownsJvm && !main.isVerbose) {
                    Standalone.quietenHadoop();
                  }
                  return new CommandLine.RunLast().execute(parsed);
                })
            .setExecutionExceptionHandler((e, command, parsed) -> couldNotRun(e));
    return ownsJvm ? Standalone.run(() -> execute(line, args)) : execute(line, args);
  }

  private static int execute(CommandLine line, String[] args) {
    try {
      return WorkerThread.call(() -> line.execute(args));
    } catch (CompletionException e) {
      return couldNotRun(e);
    }
  }

  private static PrintWriter writer(PrintStream stream) {
    return new PrintWriter(new OutputStreamWriter(stream, UTF_8), true);
  }

  /** The settings to reach a cluster with. Commands that need no cluster leave the login alone. */
  Configuration clusterConf() {
    if (!isPrepared) {
      isPrepared = true;
      // Otherwise the login would heed only the files on the class path, and not -conf or -D.
      UserGroupInformation.setConfiguration(conf);
      passOverObservers(conf);
    }
    return conf;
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

  static int couldNotRun(Exception cause) {
    LoggerFactory.getLogger(HadoopEc.class).debug("The command failed", cause);
    String message = Errors.message(cause);
    // A message of ours may say what the interrupt has left behind.
    if (Interrupts.isCauseOf(cause) && !message.startsWith("Interrupted while healing")) {
      message = "Interrupted";
    }
    writer(System.err).println("hadoop-ec: " + Text.printable(message));
    return HadoopEc.COULD_NOT_RUN;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"hadoop-ec " + HadoopEc.class.getPackage().getImplementationVersion()};
    }
  }
}
