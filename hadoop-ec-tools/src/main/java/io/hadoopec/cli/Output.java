package io.hadoopec.cli;

import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.util.List;

/**
 * A command's output: lines of text, or one JSON object with {@code files} and {@code summary}.
 * Either way each file is written at once, so memory does not grow with their number.
 */
final class Output {
  private final PrintWriter out;
  private final boolean isJson;
  private boolean hasFile;

  Output(PrintWriter out, boolean isJson) {
    this.out = out;
    this.isJson = isJson;
  }

  void file(JsonObject json, List<String> lines) {
    if (isJson) {
      out.print((hasFile ? ",\n" : "{\"files\":[\n") + json);
      out.flush();
      hasFile = true;
    } else {
      lines(lines);
    }
  }

  void summary(JsonObject json, String line) {
    summary(json, List.of(line));
  }

  void summary(JsonObject json, List<String> lines) {
    if (isJson) {
      out.println((hasFile ? "\n" : "{\"files\":[") + "],\"summary\":" + json + "}");
    } else {
      lines(lines);
    }
  }

  /** One JSON object on a line of its own, or else these lines. */
  synchronized void event(JsonObject json, List<String> lines) {
    if (isJson) {
      out.println(json);
    } else {
      lines(lines);
    }
  }

  private void lines(List<String> lines) {
    lines.forEach(line -> out.println(Text.printable(line)));
  }
}
