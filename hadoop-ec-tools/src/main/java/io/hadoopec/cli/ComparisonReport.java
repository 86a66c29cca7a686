package io.hadoopec.cli;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.hadoopec.internal.array.Comparison;
import io.hadoopec.internal.array.Survey;
import io.hadoopec.internal.search.Reads;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** A comparison of the codes, as two tables or as JSON. */
record ComparisonReport(Comparison comparison) {
  private static final String REBUILD = "%-17s %11s %11s  %s\n";
  private static final String UNPROVEN = "*";

  String text() {
    StringBuilder text = new StringBuilder();
    text.append("Symbols read to rebuild one block of " + comparison.k() + "+" + comparison.m());
    text.append(", as a share of what RS reads\n");
    text.append(String.format(Locale.ROOT, REBUILD, "Code", "Data block", "Any block", "By block"));
    for (Comparison.Entry entry : comparison.entries()) {
      Survey.Rebuilds rebuilds = entry.rebuilds();
      List<String> counts = rebuilds.byBlock().stream().map(ComparisonReport::count).toList();
      text.append(
          String.format(
              Locale.ROOT,
              REBUILD,
              entry.name(),
              percent(rebuilds.dataShare()),
              percent(rebuilds.allShare()),
              String.join(" ", counts) + " of " + comparison.k() * entry.r()));
    }
    text.append("\nExtra symbols in a degraded read, by its length, with --order ");
    text.append(Text.name(comparison.order()) + "\n");
    text.append(line("Code", lengths().mapToObj(String::valueOf).toList()));
    text.append(penalties("plain", comparison.plain()));
    for (Comparison.Entry entry : comparison.entries()) {
      Survey.Penalties penalties = entry.penalties();
      if (penalties != null) {
        String name = entry.name() + (penalties.isFewest() ? "" : UNPROVEN);
        text.append(penalties(name, penalties.extraShares()));
      }
    }
    if (text.indexOf(UNPROVEN) >= 0) {
      text.append("\n" + UNPROVEN + " A search stopped early, so the least may be lower.");
    }
    return text.toString().stripTrailing();
  }

  private IntStream lengths() {
    int longest = comparison.plain().size();
    return IntStream.concat(
        IntStream.of(1, 2, 4, 6, 8, 10, 15, 20, 40).filter(length -> length < longest),
        IntStream.of(longest));
  }

  private String penalties(String name, List<Double> shares) {
    return line(name, lengths().mapToObj(length -> percent(shares.get(length - 1))).toList());
  }

  private static String line(String name, List<String> cells) {
    StringBuilder line = new StringBuilder(String.format(Locale.ROOT, "%-17s", name));
    cells.forEach(cell -> line.append(String.format(Locale.ROOT, "%8s", cell)));
    return line + "\n";
  }

  private static String count(Reads reads) {
    return reads.count() + (reads.isFewest() ? "" : UNPROVEN);
  }

  private static String percent(double share) {
    return String.format(Locale.ROOT, "%.2f%%", 100 * share);
  }

  JsonObject json() {
    JsonObject json = new JsonObject();
    json.addProperty("k", comparison.k());
    json.addProperty("m", comparison.m());
    json.addProperty("order", Text.name(comparison.order()));
    json.add("plainExtraShares", array(comparison.plain()));
    JsonArray results = new JsonArray();
    comparison.entries().forEach(entry -> results.add(json(entry)));
    json.add("results", results);
    return json;
  }

  private static JsonObject json(Comparison.Entry entry) {
    Survey.Rebuilds rebuilds = entry.rebuilds();
    JsonObject json = new JsonObject();
    json.addProperty("code", entry.code().label());
    json.addProperty("r", entry.r());
    json.add("counts", array(rebuilds.byBlock().stream().map(Reads::count).toList()));
    json.addProperty("dataShare", rebuilds.dataShare());
    json.addProperty("allShare", rebuilds.allShare());
    json.addProperty("fewest", rebuilds.isFewest());
    Survey.Penalties penalties = entry.penalties();
    if (penalties != null) {
      json.add("extraShares", array(penalties.extraShares()));
      json.addProperty("extraFewest", penalties.isFewest());
    }
    return json;
  }

  private static JsonArray array(List<? extends Number> numbers) {
    JsonArray array = new JsonArray();
    numbers.forEach(array::add);
    return array;
  }
}
