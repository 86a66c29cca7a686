package io.hadoopec.cli;

import com.google.gson.JsonObject;
import io.hadoopec.internal.guard.Unsealing;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "unseal",
    description = {
      "Remove seals, and all xattrs that hadoop-ec has put on files.",
      "It changes no block of a file. Stop the guard first, or it seals them again. It needs the HDFS superuser."
    })
final class UnsealCommand extends ClusterCommand {
  @Parameters(
      paramLabel = "PATH",
      arity = "1..*",
      description = "Files, or directories to go through.")
  private List<String> paths = List.of();

  private long unsealed;
  private long failed;
  private long dropped;
  private long left;

  @Override
  public Integer call() throws IOException {
    List<Root> roots = roots(paths);
    Output output = output();
    output.report(
        () -> {
          for (List<Root> ofOneHdfs : Root.byFileSystem(roots)) {
            run(ofOneHdfs, output);
          }
        },
        () -> unsealed + failed > 0,
        () -> summarize(output));
    return failed == 0 ? HadoopEc.WELL : HadoopEc.DAMAGED;
  }

  private void run(List<Root> roots, Output output) throws IOException {
    HdfsCluster cluster = HdfsCluster.forListing(roots.get(0).fs());
    cluster.requireNameNode("which cannot tell whether a seal's file is still there");
    cluster.requireSuperuser("remove seals");
    Unsealing unsealing = new Unsealing(cluster);
    for (Root root : roots) {
      unsealing.stripKeys(
          root.path(),
          path -> {
            unsealed++;
            report(root.name(path), "unsealed", "", output);
          },
          failure -> {
            failed += failure.state() == Result.State.FAILED ? 1 : 0;
            report(root.name(failure.path()), Text.name(failure.state()), failure.note(), output);
          });
    }
    dropped += unsealing.dropSeals();
    left += unsealing.removeDirectory();
  }

  private static void report(String path, String state, String note, Output output) {
    JsonObject json = new JsonObject();
    json.addProperty("path", path);
    json.addProperty("state", state);
    json.addProperty("note", note);
    output.file(json, List.of(state + " " + path + (note.isEmpty() ? "" : ": " + note)));
  }

  private void summarize(Output output) {
    JsonObject json = new JsonObject();
    json.addProperty("unsealed", unsealed);
    json.addProperty("failed", failed);
    json.addProperty("droppedSeals", dropped);
    json.addProperty("sealsLeft", left);
    output.summary(
        json,
        "Unsealed %s, and deleted %s. %s"
            .formatted(
                Text.count(unsealed, "file"),
                Text.count(dropped, "seal"),
                left == 0
                    ? "No seal is left."
                    : "Other files and snapshots still have " + Text.count(left, "seal") + "."));
  }
}
