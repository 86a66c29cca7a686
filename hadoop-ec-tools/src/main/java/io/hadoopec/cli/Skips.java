package io.hadoopec.cli;

import com.google.gson.JsonObject;
import io.hadoopec.internal.operation.Result;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Counts the files that a command skipped, by reason. The reasons are a few fixed texts. */
final class Skips {
  private final Map<String, Long> byReason = new TreeMap<>();

  void count(Result result) {
    if (result.state() == Result.State.SKIPPED) {
      count(result.note(), 1);
    }
  }

  void count(String reason, long files) {
    byReason.merge(reason, files, Long::sum);
  }

  void addTo(JsonObject summary, List<String> lines) {
    JsonObject json = new JsonObject();
    byReason.forEach(
        (reason, files) -> {
          json.addProperty(reason, files);
          lines.add("Skipped " + Text.count(files, "file") + ": " + reason + ".");
        });
    summary.add("skippedByReason", json);
  }
}
