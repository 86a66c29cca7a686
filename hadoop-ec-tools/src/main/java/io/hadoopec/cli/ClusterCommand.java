package io.hadoopec.cli;

import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Walk;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

/** What doctor, seal, status, scrub and guard share. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
abstract class ClusterCommand implements Callable<Integer> {
  @FunctionalInterface
  interface FileAction {
    void run(HdfsCluster home, StripedFile file) throws IOException;
  }

  @ParentCommand private MainCommand tool;
  @Spec private CommandSpec spec;

  @Option(names = "--json", description = "Print JSON.")
  private boolean isJson;

  final List<Root> roots(List<String> paths) throws IOException {
    return Root.resolve(paths, conf(), this::note);
  }

  /** On standard error, so that it stays out of a report. */
  final void note(String text) {
    commandLine().getErr().println("hadoop-ec: " + Text.printable(text));
  }

  final Configuration conf() {
    return tool.clusterConf();
  }

  final Output output() {
    return new Output(spec.commandLine().getOut(), isJson);
  }

  /** With another name than {@code files} for the list in its JSON. */
  final Output output(String list) {
    return new Output(spec.commandLine().getOut(), isJson, list);
  }

  final CommandLine commandLine() {
    return spec.commandLine();
  }

  /** One file's failure does not end the walk, unless the NameNode itself has stopped answering. */
  static void forEachFile(
      HdfsCluster cluster, Root root, FileAction action, Consumer<Result> onFailure)
      throws IOException {
    Walk.stripedFiles(
        cluster,
        root.path(),
        (path, status) -> {
          HdfsCluster.Located located = cluster.locate(path, status.getFileId());
          action.run(located.cluster(), located.file());
        },
        Walk.goingOn(cluster, onFailure));
  }
}
