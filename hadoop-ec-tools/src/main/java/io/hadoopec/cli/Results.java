package io.hadoopec.cli;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.operation.Result;
import java.util.ArrayList;
import java.util.List;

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
              .formatted(
                  Text.name(finding.kind()), finding.group(), where, bytes, finding.cause()));
    }
    if (result.findings().omitted() > 0) {
      lines.add("  and " + result.findings().omitted() + " more");
    }
    return lines;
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
      findings.add(json);
    }
    JsonObject json = new JsonObject();
    json.addProperty("path", result.path());
    json.addProperty("state", Text.name(result.state()));
    json.addProperty("note", result.note());
    json.add("findings", findings);
    json.addProperty("omittedFindings", result.findings().omitted());
    return json;
  }
}
