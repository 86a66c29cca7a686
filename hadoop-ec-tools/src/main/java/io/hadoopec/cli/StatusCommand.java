package io.hadoopec.cli;

import com.google.gson.JsonObject;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.heal.Racks;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Protection;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Triage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "status",
    description = {
      "Show what is sealed, and what each file can still lose.",
      "It asks the NameNode alone, so it sees no damage that has not been reported."
    })
final class StatusCommand extends ClusterCommand {
  @Parameters(
      paramLabel = "PATH",
      arity = "1..*",
      description = "Files, or directories to go through.")
  private List<String> paths = List.of();

  @Option(names = "--summary", description = "Print the summary alone.")
  private boolean isSummary;

  @Option(
      names = "--problems",
      description =
          "List only the files that lack blocks or have lost a seal, or that could not be checked.")
  private boolean isProblems;

  private int policyWidth;
  private boolean hasHeader;
  private long lostSeals;
  private long lostSealBytes;
  private long sealSpace;
  private long files;
  private long sealedBytes;
  private long unsealedBytes;
  private long degraded;
  private long failed;
  private long inMaintenance;
  private long exposedToRack;
  private final Skips skips = new Skips();

  @Override
  public Integer call() throws IOException {
    List<Root> roots = roots(paths);
    Output output = output();
    WorstFirst listed = new WorstFirst(isSummary ? Output.NOWHERE : output);
    output.report(
        () -> walk(roots, listed, output),
        () -> files + failed > 0,
        () -> summarize(listed, output));
    return degraded + failed == 0 ? HadoopEc.WELL : HadoopEc.DAMAGED;
  }

  private void walk(List<Root> roots, WorstFirst listed, Output output) throws IOException {
    for (Root root : roots) {
      for (ErasureCodingPolicyInfo info : root.fs().getAllErasureCodingPolicies()) {
        policyWidth = Math.max(policyWidth, info.getPolicy().getName().length());
      }
    }
    for (Root root : roots) {
      forEachFile(
          HdfsCluster.forListing(root.fs()),
          root,
          (home, file) ->
              report(root.name(file.path()), file, Protection.of(home, file), listed, output),
          failure -> {
            skips.count(failure);
            failed += failure.state().isTrouble() ? 1 : 0;
            Result named = root.named(failure);
            if (!isProblems || failure.state().isTrouble()) {
              listed.add(Triage.of(named), Set.of(), Results.json(named), Results.lines(named));
            }
          });
    }
  }

  private void summarize(WorstFirst listed, Output output) {
    JsonObject summary = new JsonObject();
    summary.addProperty("files", files);
    summary.addProperty("sealedBytes", sealedBytes);
    summary.addProperty("unsealedBytes", unsealedBytes);
    summary.addProperty("degraded", degraded);
    summary.addProperty("failed", failed);
    summary.addProperty("inMaintenance", inMaintenance);
    summary.addProperty("exposedToRackLoss", exposedToRack);
    summary.addProperty("lostSeals", lostSeals);
    summary.addProperty("lostSealBytes", lostSealBytes);
    summary.addProperty("sealSpace", sealSpace);
    List<String> lines = new ArrayList<>();
    listed.finish(summary, lines);
    skips.addTo(summary, lines);
    lines.add("This is only what the NameNode knows. To check the disks, run scrub.");
    if (sealedBytes > 0) {
      lines.add(
          String.format(
              Locale.ROOT,
              "The seals take %s on disk, which is %.1f%% of the data that they cover.",
              Text.size(sealSpace),
              100.0 * sealSpace / sealedBytes));
    }
    if (inMaintenance > 0) {
      lines.add("With blocks on nodes in maintenance: " + Text.count(inMaintenance, "file") + ".");
    }
    if (lostSeals > 0) {
      lines.add(
          "With a key whose seal is lost: "
              + Text.count(lostSeals, "file")
              + ", "
              + Text.size(lostSealBytes)
              + ". The guard or seal makes those again.");
    }
    if (exposedToRack > 0) {
      lines.add(Text.count(exposedToRack, "file") + " would not survive the loss of one rack.");
    }
    lines.add(
        Text.count(files, "file")
            + ": "
            + Text.size(sealedBytes)
            + " sealed, "
            + Text.size(unsealedBytes - lostSealBytes)
            + " not sealed yet, "
            + degraded
            + " with blocks missing"
            + (failed == 0 ? "." : ", and " + failed + " that could not be checked."));
    output.summary(summary, lines);
  }

  private void report(
      String name, StripedFile file, Protection protection, WorstFirst listed, Output output) {
    count(file, protection);
    Triage triage = Triage.of(name, file.policy().getNumParityUnits(), protection);
    if (isProblems && triage.severity() == Triage.Severity.OK) {
      return;
    } else if (!hasHeader && !isSummary) {
      hasHeader = true;
      output.text(List.of(row("POLICY", "SIZE", "SEALED", "CAN STILL LOSE", "PATH")));
    }
    List<String> lines = lines(name, file, protection);
    lines.addAll(Results.lines(triage));
    JsonObject json = json(name, file, protection);
    Results.add(triage, json);
    listed.add(triage, Set.copyOf(protection.awaited()), json, lines);
  }

  private void count(StripedFile file, Protection protection) {
    files++;
    lostSeals += protection.lostSealBytes() > 0 ? 1 : 0;
    lostSealBytes += protection.lostSealBytes();
    sealSpace += protection.sealSpace();
    sealedBytes += protection.sealedBytes();
    unsealedBytes += protection.unsealedBytes();
    degraded += protection.spareBlocks() < file.policy().getNumParityUnits() ? 1 : 0;
    inMaintenance += protection.maintenanceBlocks() > 0 ? 1 : 0;
    exposedToRack += protection.survivesRackLoss() ? 0 : 1;
  }

  private List<String> lines(String name, StripedFile file, Protection protection) {
    List<String> lines = new ArrayList<>();
    lines.add(
        row(
            file.policy().getName(),
            Text.size(file.length()),
            sealed(file, protection),
            tolerance(protection),
            name));
    // With no topology, the summary says it once for all files.
    if (!protection.survivesRackLoss() && Racks.areKnown(file.groups())) {
      lines.add("  racks: it would not survive the loss of one rack");
    }
    if (protection.maintenanceBlocks() > 0) {
      lines.add(
          "  maintenance: "
              + Text.count(protection.maintenanceBlocks(), "block")
              + " of a group, out of reach but not lost");
    }
    return lines;
  }

  private static JsonObject json(String name, StripedFile file, Protection protection) {
    JsonObject json = new JsonObject();
    json.addProperty("path", name);
    json.addProperty("policy", file.policy().getName());
    json.addProperty("bytes", file.length());
    json.addProperty("sealedBytes", protection.sealedBytes());
    json.addProperty("unsealedBytes", protection.unsealedBytes());
    json.addProperty("spareBlocks", protection.spareBlocks());
    json.addProperty("spareSectors", protection.spareSectors());
    json.addProperty("sealOptions", protection.sealOptions());
    json.addProperty("maintenanceBlocks", protection.maintenanceBlocks());
    json.addProperty("survivesRackLoss", protection.survivesRackLoss());
    json.addProperty("lostSealBytes", protection.lostSealBytes());
    json.addProperty("sealSpace", protection.sealSpace());
    return json;
  }

  private static String sealed(StripedFile file, Protection protection) {
    if (protection.lostSealBytes() > 0) {
      return "lost";
    } else if (protection.unsealedBytes() == 0) {
      return protection.sealedBytes() == 0 ? "-" : "yes";
    }
    return protection.sealedBytes() == 0
        ? "no"
        : 100 * protection.sealedBytes() / file.length() + "%";
  }

  private static String tolerance(Protection protection) {
    if (protection.spareBlocks() < 0) {
      return "nothing: run scrub";
    }
    String blocks = Text.count(protection.spareBlocks(), "block");
    return protection.spareSectors() == 0
        ? blocks
        : blocks + " + " + Text.count(protection.spareSectors(), "sector");
  }

  private String row(String policy, String size, String sealed, String tolerance, String path) {
    return String.format(
        "%s %10s  %-6s  %-21s %s",
        StringUtils.rightPad(policy, policyWidth), size, sealed, tolerance, path);
  }
}
