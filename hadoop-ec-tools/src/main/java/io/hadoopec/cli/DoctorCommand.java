package io.hadoopec.cli;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.hadoopec.internal.doctor.Check;
import io.hadoopec.internal.doctor.Check.Level;
import io.hadoopec.internal.doctor.ClusterChecks;
import io.hadoopec.internal.doctor.JvmChecks;
import io.hadoopec.internal.doctor.PolicyFile;
import io.hadoopec.internal.doctor.UninstallChecks;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.router.Nameservice;
import io.hadoopec.internal.router.Router;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

@Command(
    name = "doctor",
    description = {
      "Check that this JVM and the cluster are set up right.",
      "It changes nothing. Each finding comes with its fix."
    })
final class DoctorCommand extends ClusterCommand {
  @Parameters(
      paramLabel = "POLICY_FILE",
      arity = "0..1",
      description = "A local file for hdfs ec -addPolicies, to check as well.")
  private @Nullable Path policyFile;

  @Option(
      names = "--uninstall",
      description =
          "Check instead that no file, directory, snapshot, archive or policy still needs hadoop-ec. It needs the HDFS superuser.")
  private boolean isLeaving;

  @Override
  public Integer call() throws IOException {
    List<Check> checks = isLeaving ? checkUninstall() : checkSetUp();
    long faults = checks.stream().filter(check -> check.level() == Level.FAULT).count();
    print(checks, faults);
    return faults == 0 ? HadoopEc.WELL : HadoopEc.DAMAGED;
  }

  private List<Check> checkUninstall() throws IOException {
    if (policyFile != null) {
      throw new ParameterException(commandLine(), "--uninstall takes no POLICY_FILE.");
    }
    List<Check> checks = new ArrayList<>();
    for (List<Root> ofOneHdfs : Root.byFileSystem(roots(List.of("/")))) {
      checks.addAll(UninstallChecks.run(ofOneHdfs.get(0).fs()));
    }
    return checks;
  }

  private List<Check> checkSetUp() throws IOException {
    List<Check> checks = new ArrayList<>(JvmChecks.run(conf()));
    List<ErasureCodingPolicy> known = checkClusters(checks);
    if (policyFile != null) {
      checks.addAll(PolicyFile.check(policyFile, known, conf()));
    }
    return checks;
  }

  /** Returns the policies of the default HDFS, or of each one behind a ViewFs or a Router. */
  private List<ErasureCodingPolicy> checkClusters(List<Check> checks) throws IOException {
    String fix = "Set fs.defaultFS, or give -fs hdfs://NAMENODE before the command.";
    List<ErasureCodingPolicy> policies = new ArrayList<>();
    try {
      Configuration conf = conf();
      Set<URI> seen = new HashSet<>();
      for (var place : Mounts.places(new org.apache.hadoop.fs.Path("/"), conf)) {
        DistributedFileSystem hdfs = Mounts.hdfs(place, conf).orElse(null);
        if (hdfs != null && seen.add(hdfs.getUri())) {
          for (DistributedFileSystem nameNode : nameNodes(hdfs, checks)) {
            ClusterChecks cluster = new ClusterChecks(nameNode);
            checks.addAll(cluster.run());
            policies.addAll(cluster.policies());
          }
        }
      }
      if (seen.isEmpty()) {
        String finding = "not checked: " + FileSystem.getDefaultUri(conf) + " is not an HDFS";
        checks.add(new Check(Level.NOTE, "namenode", finding, fix));
      }
    } catch (UnsupportedOperationException e) {
      if (!Errors.isJdkTooNew(e)) {
        throw e;
      }
      checks.add(
          new Check(
              Level.FAULT,
              "jvm",
              Errors.message(e),
              "Use JDK 17 to 22, or Hadoop 3.4.3 or later."));
    } catch (IOException | IllegalArgumentException e) {
      Interrupts.check(e);
      checks.add(new Check(Level.FAULT, "namenode", Errors.message(e), "Start it. " + fix));
    }
    return policies;
  }

  /** A Router joins their answers, and so would hide what one of them lacks. */
  private static List<DistributedFileSystem> nameNodes(
      DistributedFileSystem hdfs, List<Check> checks) throws IOException {
    Router router = Router.of(hdfs).orElse(null);
    if (router == null) {
      return List.of(hdfs);
    }
    List<DistributedFileSystem> nameNodes = new ArrayList<>();
    Router.Survey survey = router.survey();
    for (Nameservice nameservice : survey.answering()) {
      nameNodes.add(router.connect(nameservice, hdfs.getConf()));
    }
    String fix = "Run hadoop-ec -fs hdfs://NAMENODE doctor where it can be reached.";
    for (Nameservice silent : survey.silent()) {
      checks.add(new Check(Level.NOTE, "namenode", "not checked: " + silent + " is silent", fix));
    }
    if (nameNodes.isEmpty()) {
      String finding = hdfs.getUri() + " is a Router, which hides what a single NameNode lacks";
      checks.add(new Check(Level.NOTE, "namenode", finding, fix));
      return List.of(hdfs);
    }
    return nameNodes;
  }

  private void print(List<Check> checks, long faults) {
    JsonArray array = new JsonArray();
    List<String> lines = new ArrayList<>();
    for (Check check : checks) {
      JsonObject json = new JsonObject();
      json.addProperty("level", Text.name(check.level()));
      json.addProperty("topic", check.topic());
      json.addProperty("finding", check.finding());
      json.addProperty("fix", check.fix());
      array.add(json);
      String level = check.level() == Level.FAULT ? "FAULT" : Text.name(check.level());
      lines.add(String.format("%-5s  %-9s  %s", level, check.topic(), check.finding()));
      if (!check.fix().isEmpty()) {
        lines.add(" ".repeat(18) + "Fix: " + check.fix());
      }
    }
    lines.add(faults == 0 ? "No faults." : Text.count(faults, "fault") + ".");
    JsonObject report = new JsonObject();
    report.add("checks", array);
    report.addProperty("faults", faults);
    output().event(report, lines);
  }
}
