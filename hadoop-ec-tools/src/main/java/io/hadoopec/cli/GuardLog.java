package io.hadoopec.cli;

import com.google.gson.JsonObject;
import io.hadoopec.internal.convert.Outcome;
import io.hadoopec.internal.convert.Totals;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.guard.Guard;
import io.hadoopec.internal.operation.Result;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** What a guard does, as lines with a time, or as one JSON object a line. */
record GuardLog(Output output) implements Guard.Listener {
  @Override
  public void done(Result result) {
    print("file", Results.json(result), Results.lines(result));
  }

  @Override
  public void archiveDone(Result result) {
    JsonObject json = new JsonObject();
    json.addProperty("path", result.path());
    json.addProperty("state", Text.name(result.state()));
    json.addProperty("note", result.note());
    print(
        "archive",
        json,
        List.of(Text.name(result.state()) + " archive " + result.path() + ": " + result.note()));
  }

  @Override
  public void converted(Outcome outcome) {
    print("convert", Outcomes.json(outcome), List.of(Outcomes.line(outcome)));
  }

  @Override
  public void converted(Guard.Rule rule, Totals totals) {
    JsonObject json = Outcomes.json(totals);
    json.addProperty("path", rule.path());
    json.addProperty("policy", rule.policy());
    String done = "conversion of %s to %s done. ".formatted(rule.path(), rule.policy());
    print("conversion", json, List.of(done + String.join(" ", Outcomes.lines(totals))));
  }

  @Override
  public void said(String event, String text) {
    JsonObject json = new JsonObject();
    json.addProperty("note", text);
    print(event, json, List.of(text));
  }

  @Override
  public void droppedSeals(int count) {
    JsonObject json = new JsonObject();
    json.addProperty("count", count);
    print("dropped-seals", json, List.of("dropped " + Text.count(count, "dead seal")));
  }

  @Override
  public void stumbled(String what, Exception cause) {
    String message = what + " failed, and will be tried again: " + Errors.message(cause);
    JsonObject json = new JsonObject();
    json.addProperty("note", message);
    print("retry", json, List.of(message));
  }

  private void print(String event, JsonObject json, List<String> lines) {
    String time = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
    json.addProperty("event", event);
    json.addProperty("time", time);
    output.event(json, lines.stream().map(line -> time + " " + line).toList());
  }
}
