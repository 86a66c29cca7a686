package io.hadoopec.cli;

import com.google.gson.JsonObject;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.heal.Racks;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Protection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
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
    Output output = output();
    for (Root root : roots(paths)) {
      HdfsCluster cluster = HdfsCluster.forListing(root.fs());
      forEachFile(
          cluster,
          root,
          (home, file) -> report(root.name(file.path()), file, Protection.of(home, file), output),
          failure -> {
            skips.count(failure);
            failed += failure.state().isTrouble() ? 1 : 0;
            output.file(Results.json(root.named(failure)), Results.lines(root.named(failure)));
          });
    }
    JsonObject summary = new JsonObject();
    summary.addProperty("files", files);
    summary.addProperty("sealedBytes", sealedBytes);
    summary.addProperty("unsealedBytes", unsealedBytes);
    summary.addProperty("degraded", degraded);
    summary.addProperty("failed", failed);
    summary.addProperty("inMaintenance", inMaintenance);
    summary.addProperty("exposedToRackLoss", exposedToRack);
    List<String> lines = new ArrayList<>();
    skips.addTo(summary, lines);
    if (inMaintenance > 0) {
      lines.add("With blocks on nodes in maintenance: " + Text.count(inMaintenance, "file") + ".");
    }
    if (exposedToRack > 0) {
      lines.add(Text.count(exposedToRack, "file") + " would not survive the loss of one rack.");
    }
    lines.add(
        Text.count(files, "file")
            + ": "
            + Text.size(sealedBytes)
            + " sealed, "
            + Text.size(unsealedBytes)
            + " not sealed yet, "
            + degraded
            + " with blocks missing"
            + (failed == 0 ? "." : ", and " + failed + " that could not be checked."));
    output.summary(summary, lines);
    return degraded + failed == 0 ? HadoopEc.WELL : HadoopEc.DAMAGED;
  }

  private void report(String name, StripedFile file, Protection protection, Output output) {
    List<String> lines = new ArrayList<>();
    if (files++ == 0) {
      lines.add(row("POLICY", "SIZE", "SEALED", "CAN STILL LOSE", "PATH"));
    }
    sealedBytes += protection.sealedBytes();
    unsealedBytes += protection.unsealedBytes();
    degraded += protection.spareBlocks() < file.policy().getNumParityUnits() ? 1 : 0;
    inMaintenance += protection.maintenanceBlocks() > 0 ? 1 : 0;
    exposedToRack += protection.survivesRackLoss() ? 0 : 1;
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
    output.file(json, lines);
  }

  private static String sealed(StripedFile file, Protection protection) {
    if (protection.unsealedBytes() == 0) {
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

  private static String row(
      String policy, String size, String sealed, String tolerance, String path) {
    return String.format("%-22s %10s  %-6s  %-21s %s", policy, size, sealed, tolerance, path);
  }
}
