package io.hadoopec.cli;

import com.google.gson.JsonObject;
import io.hadoopec.internal.error.Interrupts;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * A command's output: lines of text, or one JSON object with {@code files} and {@code summary}.
 * Either way each file is written at once, so memory does not grow with their number.
 */
final class Output {
  static final Output NOWHERE = new Output(new PrintWriter(Writer.nullWriter()), false);

  private final PrintWriter out;
  private final boolean isJson;
  private final String opening;
  private boolean hasFile;
  private boolean isCutShort;

  Output(PrintWriter out, boolean isJson) {
    this(out, isJson, "files");
  }

  Output(PrintWriter out, boolean isJson, String list) {
    opening = "{\"" + list + "\":[";
    this.out = out;
    this.isJson = isJson;
  }

  /**
   * Does the work, and then prints its summary. Work that is interrupted, or that fails after its
   * first file, gets the summary of what it did, so that JSON stays whole.
   */
  void report(Interrupts.Action work, BooleanSupplier hasBegun, Runnable summary)
      throws IOException {
    try {
      work.run();
    } catch (IOException | RuntimeException e) {
      if (Interrupts.isCauseOf(e) || hasBegun.getAsBoolean()) {
        isCutShort = true;
        summary.run();
      }
      throw e;
    }
    summary.run();
  }

  /** For what JSON has elsewhere, or does not need. */
  void text(List<String> lines) {
    lines(isJson ? List.of() : lines);
  }

  void file(JsonObject json, List<String> lines) {
    if (isJson) {
      out.print((hasFile ? ",\n" : opening + "\n") + json);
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
      if (isCutShort) {
        json.addProperty("cutShort", true);
      }
      out.println((hasFile ? "\n" : opening) + "],\"summary\":" + json + "}");
    } else {
      lines(
          isCutShort
              ? List.of("It was cut short, so this is only what it did until then.")
              : List.of());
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
