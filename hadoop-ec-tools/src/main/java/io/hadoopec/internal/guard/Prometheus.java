package io.hadoopec.internal.guard;

import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A {@link Status} in Prometheus's text format. No label holds a path. */
final class Prometheus {
  private final StringBuilder text = new StringBuilder();

  private Prometheus() {}

  static String of(Status status) {
    Prometheus out = new Prometheus();
    out.one("guard_healthy", "1 while the guard does its work.", status.faults().isEmpty() ? 1 : 0);
    out.one(
        "guard_active",
        "0 while it stands by for another guard.",
        status.role().equals("active") ? 1 : 0);
    out.one(
        "data_unreadable",
        "1 while a file or an archive cannot be read whole.",
        status.verdict().equals("unreadable") ? 1 : 0);
    out.one("files_damaged", "Files and archives that are being healed.", status.damaged().count());
    out.one(
        "files_needing_person",
        "Those that the guard could not heal or seal.",
        status.needsPerson().count());
    out.one("files_healed_total", "Healings since the guard started.", status.healed().count());
    out.one(
        "files_sealed_total", "Sealings since the guard started.", status.sealing().sealedFiles());
    out.one(
        "sealing_backlog_files", "Files that wait for a seal.", status.sealing().waitingFiles());
    out.one(
        "sealing_backlog_bytes", "Their bytes that have none.", status.sealing().waitingBytes());
    out.one(
        "sealing_backlog_edits",
        "The NameNode's edits that the guard has yet to follow.",
        status.sealing().editsBehind());
    out.many(
        "bad_sectors_total",
        "Bad sectors of 512 bytes, for the nodes with the most.",
        "node",
        status.badSectors().first().stream()
            .collect(Collectors.toMap(Status.Node::node, Status.Node::sectors)));
    out.many(
        "traffic_saved_bytes",
        "Since each DataNode started.",
        "by",
        Map.of(
            "rebuilds",
            status.savedBytes().byRebuilds(),
            "checks",
            status.savedBytes().byChecks()));
    out.passes(status);
    return out.text.toString();
  }

  /** These series are absent until there is a survey, or a scrub. */
  private void passes(Status status) {
    Status.Survey survey = status.survey();
    if (survey != null) {
      many(
          "files",
          "By the blocks that they can still lose, as the NameNode knows it.",
          "spare_blocks",
          survey.byTolerance().stream()
              .collect(
                  Collectors.toMap(
                      one -> Integer.toString(one.spareBlocks()), Status.Tolerance::files)));
      one("archives", "Archives under the guard's paths.", survey.archives());
    }
    Status.Scrub scrub = status.scrub();
    if (scrub != null) {
      one("scrub_progress_ratio", "The share of this pass that is done.", scrub.done());
      one("scrub_behind_seconds", "How late the pass is.", scrub.secondsBehind());
      one("scrub_passes_total", "Passes that have ended since the guard started.", scrub.passes());
    }
  }

  private void one(String name, String help, Number value) {
    describe(name, help);
    text.append("hadoop_ec_").append(name).append(' ').append(value).append('\n');
  }

  private void many(String name, String help, String label, Map<String, Long> values) {
    describe(name, help);
    new TreeMap<>(values)
        .forEach(
            (key, value) ->
                text.append(
                    "hadoop_ec_%s{%s=\"%s\"} %s\n"
                        .formatted(name, label, key.replaceAll("[\\\\\"\\n]", "_"), value)));
  }

  private void describe(String name, String help) {
    text.append(
        "# HELP hadoop_ec_%s %s\n# TYPE hadoop_ec_%s %s\n"
            .formatted(name, help, name, name.endsWith("_total") ? "counter" : "gauge"));
  }
}
