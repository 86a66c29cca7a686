package io.hadoopec.cli;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Mixin;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.ArrayList;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import io.hadoopec.internal.care.Result;
import io.hadoopec.internal.care.Result.State;
import io.hadoopec.internal.care.Site;
import io.hadoopec.internal.group.StripedFile;
import com.google.gson.JsonObject;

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
    if (isJson) {
      out.println((hasFile ? "\n" : "{\"files\":[") + "],\"summary\":" + json + "}");
    } else {
      lines(List.of(line));
    }
  }

  /** For a command that never ends: one JSON object a line. */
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
