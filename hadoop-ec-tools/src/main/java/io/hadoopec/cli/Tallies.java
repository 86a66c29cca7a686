package io.hadoopec.cli;

import com.google.gson.JsonObject;
import io.hadoopec.internal.convert.Footprint;
import io.hadoopec.internal.convert.Skip;
import io.hadoopec.internal.convert.Tally;
import io.hadoopec.internal.convert.Tally.Share;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A directory of a survey, as text and as JSON. */
final class Tallies {
  private Tallies() {}

  static List<String> lines(String title, Tally tally, String policy) {
    Footprint now = tally.now();
    Footprint after = tally.after();
    List<String> lines = new ArrayList<>();
    lines.add(title + ": " + words(tally.all()));
    lines.add("  By policy  " + sizes(tally.byPolicy(), Function.identity()));
    lines.add("  By age     " + sizes(tally.byAge(), age -> Text.name(age).replace('-', ' ')));
    lines.add(
        "  Raw space  %s now, %s with %s. %s."
            .formatted(
                Text.size(now.rawBytes()),
                Text.size(after.rawBytes()),
                policy,
                Outcomes.saving(now.rawBytes(), after.rawBytes(), true)));
    lines.add(
        "  NameNode   %s with %s now, %s with %s after"
            .formatted(
                Text.count(now.blocks(), "block"),
                Text.count(now.replicas(), "replica"),
                after.blocks(),
                after.replicas()));
    if (tally.small().files() > 0) {
      lines.add(
          "  Small      %s. They take %s now, and would take %s striped."
              .formatted(
                  words(tally.small()),
                  Text.size(tally.small().rawBytes()),
                  Text.size(tally.smallRawBytesIfStriped())));
    }
    tally
        .skipped()
        .forEach(
            (reason, share) -> lines.add("  Left       " + words(share) + ": " + reason.text()));
    lines.add("");
    return lines;
  }

  private static String words(Share share) {
    return Text.count(share.files(), "file") + ", " + Text.size(share.bytes());
  }

  private static <K> String sizes(Map<K, Share> shares, Function<K, String> name) {
    return shares.entrySet().stream()
        .map(share -> name.apply(share.getKey()) + ": " + Text.size(share.getValue().bytes()))
        .collect(Collectors.joining(", "));
  }

  static void add(Tally tally, JsonObject json) {
    json.addProperty("files", tally.all().files());
    json.addProperty("bytes", tally.all().bytes());
    json.add("byPolicy", json(tally.byPolicy(), Function.identity()));
    json.add("byAge", json(tally.byAge(), Text::name));
    json.add("now", json(tally.now()));
    json.add("after", json(tally.after()));
    json.addProperty("savedBytes", tally.now().rawBytes() - tally.after().rawBytes());
    json.add("toConvert", json(tally.converted()));
    JsonObject small = json(tally.small());
    small.addProperty("rawBytesIfStriped", tally.smallRawBytesIfStriped());
    json.add("small", small);
    json.add("left", json(tally.skipped(), Skip::text));
  }

  private static <K> JsonObject json(Map<K, Share> shares, Function<K, String> name) {
    JsonObject json = new JsonObject();
    shares.forEach((key, share) -> json.add(name.apply(key), json(share)));
    return json;
  }

  private static JsonObject json(Share share) {
    JsonObject json = new JsonObject();
    json.addProperty("files", share.files());
    json.addProperty("bytes", share.bytes());
    json.addProperty("rawBytes", share.rawBytes());
    return json;
  }

  private static JsonObject json(Footprint footprint) {
    JsonObject json = new JsonObject();
    json.addProperty("rawBytes", footprint.rawBytes());
    json.addProperty("blocks", footprint.blocks());
    json.addProperty("replicas", footprint.replicas());
    return json;
  }
}
