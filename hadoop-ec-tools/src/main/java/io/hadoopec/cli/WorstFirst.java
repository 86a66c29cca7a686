package io.hadoopec.cli;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.hadoopec.internal.operation.Triage;
import io.hadoopec.internal.operation.Triage.Severity;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Puts the files that need attention in the order of urgency, and counts them for the summary. Text
 * holds them back, and past its room prints the least urgent as they come. JSON keeps the order of
 * the walk, and names the worst in its summary.
 */
final class WorstFirst {
  /** In lines. */
  private static final int ROOM = 20_000;

  private static final int FILES_TO_NAME = 100;
  private static final int NODES_TO_NAME = 20;

  private record Held(Triage triage, long number, JsonElement path, List<String> lines) {}

  private final Output output;
  private final NavigableSet<Held> held =
      new TreeSet<>(Comparator.comparing(Held::triage).thenComparingLong(Held::number));
  private final Map<Severity, Long> bySeverity = new EnumMap<>(Severity.class);
  private final Map<String, Long> byNode = new HashMap<>();
  private long files;
  private int heldLines;

  WorstFirst(Output output) {
    this.output = output;
  }

  /** {@code nodes} are those on which the file is damaged, or that it waits for. */
  void add(Triage triage, Set<String> nodes, JsonObject json, List<String> lines) {
    nodes.forEach(node -> byNode.merge(node, 1L, Long::sum));
    boolean isWell = triage.severity() == Severity.OK;
    output.file(json, isWell ? lines : List.of());
    if (isWell) {
      return;
    }
    bySeverity.merge(triage.severity(), 1L, Long::sum);
    held.add(new Held(triage, files++, json.get("path"), lines));
    for (heldLines += lines.size(); heldLines > ROOM; ) {
      Held least = requireNonNull(held.pollLast());
      heldLines -= least.lines.size();
      output.text(least.lines);
    }
  }

  /** Prints the files, and adds their counts to a summary. */
  void finish(JsonObject summary, List<String> lines) {
    held.forEach(file -> output.text(file.lines));
    JsonArray worst = new JsonArray();
    for (Held file : held.stream().limit(FILES_TO_NAME).toList()) {
      JsonObject json = new JsonObject();
      json.add("path", file.path);
      Results.add(file.triage, json);
      worst.add(json);
    }
    summary.add("worst", worst);
    JsonObject severities = new JsonObject();
    EnumSet.range(Severity.LOST, Severity.DEGRADED)
        .forEach(
            severity ->
                severities.addProperty(Text.name(severity), bySeverity.getOrDefault(severity, 0L)));
    summary.add("bySeverity", severities);
    if (!bySeverity.isEmpty()) {
      lines.add(
          bySeverity.entrySet().stream()
              .map(count -> count.getValue() + " " + Text.name(count.getKey()))
              .collect(Collectors.joining(", ", "By severity: ", ".")));
    }
    JsonObject nodes = new JsonObject();
    List<String> named = new ArrayList<>();
    byNode.entrySet().stream()
        .sorted(
            Map.Entry.<String, Long>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry.comparingByKey()))
        .forEach(
            count -> {
              nodes.addProperty(count.getKey(), count.getValue());
              named.add(count.getKey() + " (" + Text.count(count.getValue(), "file") + ")");
            });
    summary.add("byNode", nodes);
    if (!named.isEmpty()) {
      lines.add(
          "By node: "
              + String.join(", ", named.subList(0, Math.min(named.size(), NODES_TO_NAME)))
              + (named.size() > NODES_TO_NAME ? ", ..." : "."));
    }
  }
}
