package io.hadoopec.cli;

import com.google.gson.JsonObject;
import io.hadoopec.internal.convert.Outcome;
import io.hadoopec.internal.convert.Outcome.State;
import io.hadoopec.internal.convert.Totals;
import java.util.ArrayList;
import java.util.List;

/** What a conversion did, as text and as JSON. */
final class Outcomes {
  private Outcomes() {}

  static String line(Outcome outcome) {
    String note = outcome.note();
    return Text.name(outcome.state()) + " " + outcome.path() + (note.isEmpty() ? "" : ": " + note);
  }

  static JsonObject json(Outcome outcome) {
    JsonObject json = new JsonObject();
    json.addProperty("path", outcome.path());
    json.addProperty("state", Text.name(outcome.state()));
    json.addProperty("note", outcome.note());
    json.addProperty("bytes", outcome.bytes());
    json.addProperty("rawBytesBefore", outcome.rawBytesBefore());
    json.addProperty("rawBytesAfter", outcome.rawBytesAfter());
    return json;
  }

  static JsonObject json(Totals totals) {
    JsonObject json = new JsonObject();
    for (State state : State.values()) {
      json.addProperty(Text.name(state), totals.files().getOrDefault(state, 0L));
    }
    skips(totals).addTo(json, new ArrayList<>());
    json.addProperty("bytes", totals.bytes());
    json.addProperty("rawBytesBefore", totals.rawBytesBefore());
    json.addProperty("rawBytesAfter", totals.rawBytesAfter());
    json.addProperty("savedBytes", totals.rawBytesBefore() - totals.rawBytesAfter());
    return json;
  }

  static List<String> lines(Totals totals) {
    List<String> lines = new ArrayList<>();
    skips(totals).addTo(new JsonObject(), lines);
    lines.add(totals.files().isEmpty() ? "No files." : Text.files(totals.files()));
    boolean isDryRun = totals.files().containsKey(State.WOULD_CONVERT);
    lines.add(
        "Raw space of the %s %s: %s before, %s after. %s."
            .formatted(
                Text.size(totals.bytes()),
                isDryRun ? "to convert" : "converted",
                Text.size(totals.rawBytesBefore()),
                Text.size(totals.rawBytesAfter()),
                saving(totals.rawBytesBefore(), totals.rawBytesAfter(), isDryRun)));
    return lines;
  }

  static String saving(long before, long after, boolean isForecast) {
    String verb =
        after > before
            ? isForecast ? "That would cost " : "That cost "
            : isForecast ? "That would save " : "That saved ";
    long difference = Math.abs(before - after);
    return verb
        + Text.size(difference)
        + (before == 0 ? "" : " (" + Math.round(100.0 * difference / before) + "%)");
  }

  private static Skips skips(Totals totals) {
    Skips skips = new Skips();
    totals.skipped().forEach((reason, files) -> skips.count(reason.text(), files));
    return skips;
  }
}
