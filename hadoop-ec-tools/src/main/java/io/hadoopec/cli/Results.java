package io.hadoopec.cli;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Triage;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A {@link Result} as text and as JSON. */
final class Results {
  private Results() {}

  static List<String> lines(Result result) {
    List<String> lines = new ArrayList<>();
    lines.add(
        Text.name(result.state())
            + " "
            + result.path()
            + (result.note().isEmpty() ? "" : ": " + result.note()));
    for (Finding finding : result.findings().list()) {
      String where =
          finding.block() == null
              ? "file"
              : "block "
                  + finding.block()
                  + (finding.node() == null ? "" : " on " + finding.node());
      String bytes = finding.from() + "-" + (finding.to() - 1);
      lines.add(
          "  %s: group %s, %s, bytes %s: %s"
              .formatted(kind(finding), finding.group(), where, bytes, finding.cause()));
    }
    if (result.findings().omitted() > 0) {
      lines.add("  and " + result.findings().omitted() + " more");
    }
    lines.addAll(lines(Triage.of(result)));
    return lines;
  }

  static List<String> lines(Triage triage) {
    if (triage.severity() == Triage.Severity.OK) {
      return List.of();
    }
    Integer margin = triage.margin();
    String left =
        margin == null
            ? ""
            : margin < 0
                ? ", it cannot be read whole"
                : ", it can still lose " + Text.count(margin, "block");
    return List.of("  severity " + Text.name(triage.severity()) + left + ". " + triage.nextStep());
  }

  static void add(Triage triage, JsonObject json) {
    json.addProperty("severity", Text.name(triage.severity()));
    json.addProperty("margin", triage.margin());
    json.addProperty("nextStep", triage.nextStep());
  }

  /** Those on which it is or was damaged, or that it waits for. */
  static Set<String> nodes(Result result) {
    return result.findings().list().stream()
        .filter(found -> found.kind() != Finding.Kind.MAINTENANCE)
        .flatMap(found -> Stream.concat(Stream.ofNullable(found.node()), found.awaited().stream()))
        .collect(Collectors.toSet());
  }

  private static String kind(Finding finding) {
    return finding.awaited().isEmpty() ? Text.name(finding.kind()) : "unreachable";
  }

  static JsonObject json(Result result) {
    JsonArray findings = new JsonArray();
    for (Finding finding : result.findings().list()) {
      JsonObject json = new JsonObject();
      json.addProperty("kind", Text.name(finding.kind()));
      json.addProperty("group", finding.group());
      json.addProperty("block", finding.block());
      json.addProperty("node", finding.node());
      json.addProperty("offset", finding.from());
      json.addProperty("length", finding.to() - finding.from());
      json.addProperty("cause", finding.cause());
      if (!finding.awaited().isEmpty()) {
        json.addProperty("unreachable", true);
        JsonArray nodes = new JsonArray();
        finding.awaited().forEach(nodes::add);
        json.add("bringBack", nodes);
      }
      findings.add(json);
    }
    JsonObject json = new JsonObject();
    json.addProperty("path", result.path());
    json.addProperty("state", Text.name(result.state()));
    json.addProperty("note", result.note());
    json.add("findings", findings);
    json.addProperty("omittedFindings", result.findings().omitted());
    add(Triage.of(result), json);
    return json;
  }
}
