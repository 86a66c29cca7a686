package io.hadoopec.cli;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.hadoopec.internal.entangle.simulate.Disaster;
import io.hadoopec.internal.entangle.simulate.Outcome;
import io.hadoopec.internal.entangle.simulate.Redundancy;
import io.hadoopec.internal.error.Interrupts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "simulate",
    description = "Compare what a disaster costs entanglement, Reed-Solomon and replication.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class SimulateCommand implements Callable<Integer> {
  private static final int MAX_CODES = 12;
  private static final String ROW = "%-14s %9s %10s %11s %15s %7s%n";

  @Spec private CommandSpec spec;

  @Option(
      names = "--code",
      paramLabel = "CODE",
      description = "Such as AE(3,2,5), RS(10,4) or 3-way; up to 12. Default: the paper's ten.")
  private List<String> names = new ArrayList<>();

  @Option(names = "--blocks", description = "Data blocks. Default: 1000000.")
  private int blocks = 1_000_000;

  @Option(names = "--locations", description = "Places to spread them on. Default: 100.")
  private int locations = 100;

  @Option(
      names = "--lost",
      split = ",",
      paramLabel = "PERCENT",
      defaultValue = "10,20,30,40,50",
      description = "Shares of the locations to lose. Default: ${DEFAULT-VALUE}.")
  private List<Integer> percents;

  @Option(names = "--seed", description = "The same seed gives the same result. Default: 1.")
  private long seed = 1;

  @Option(
      names = "--scattered",
      description =
          "Place each block at random, as the paper does, and not as HDFS and archives do.")
  private boolean isScattered;

  @Option(names = "--json", description = "Print JSON.")
  private boolean isJson;

  @Mixin private ChartOption chart;

  @Override
  public Integer call() throws IOException {
    List<Redundancy> codes;
    List<Disaster> disasters;
    try {
      if (names.size() > MAX_CODES) {
        throw new IllegalArgumentException("Give at most " + MAX_CODES + " codes.");
      }
      codes =
          names.isEmpty()
              ? Redundancy.ofThePaper()
              : names.stream().map(Redundancy::parse).toList();
      disasters =
          percents.stream()
              .distinct()
              .sorted()
              .map(percent -> new Disaster(blocks, locations, percent, seed, isScattered))
              .toList();
    } catch (IllegalArgumentException e) {
      throw new ParameterException(
          spec.commandLine(), Text.printable(String.valueOf(e.getMessage())), e);
    }
    chart.check();
    Map<String, List<Outcome>> outcomes = new LinkedHashMap<>();
    for (Redundancy code : codes) {
      outcomes.put(
          code.name(),
          Interrupts.inParallel(() -> disasters.parallelStream().map(code::suffer).toList()));
    }
    print(disasters, outcomes);
    chart.write(() -> new DisasterChart(disasters, outcomes).svg());
    return HadoopEc.WELL;
  }

  private void print(List<Disaster> disasters, Map<String, List<Outcome>> outcomes) {
    StringBuilder table =
        new StringBuilder(
            String.format(
                Locale.ROOT,
                ROW,
                "Code",
                "Disaster",
                "Data lost",
                "Vulnerable",
                "Single repairs",
                "Rounds"));
    JsonArray results = new JsonArray();
    outcomes.forEach(
        (code, row) -> {
          for (int i = 0; i < row.size(); i++) {
            Outcome outcome = row.get(i);
            int percent = disasters.get(i).percent();
            String share = String.format(Locale.ROOT, "%.1f%%", 100 * outcome.singleShare());
            table.append(
                String.format(
                    Locale.ROOT,
                    ROW,
                    code,
                    percent + "%",
                    outcome.lost(),
                    outcome.vulnerable(),
                    share,
                    outcome.rounds()));
            JsonObject json = new JsonObject();
            json.addProperty("code", code);
            json.addProperty("percent", percent);
            json.addProperty("lost", outcome.lost());
            json.addProperty("vulnerable", outcome.vulnerable());
            json.addProperty("repaired", outcome.repaired());
            json.addProperty("singleShare", outcome.singleShare());
            json.addProperty("rounds", outcome.rounds());
            results.add(json);
          }
        });
    JsonObject json = new JsonObject();
    json.addProperty("blocks", blocks);
    json.addProperty("locations", locations);
    json.addProperty("seed", seed);
    json.addProperty("scattered", isScattered);
    json.add("results", results);
    spec.commandLine()
        .getOut()
        .println(isJson ? json.toString() : table.toString().stripTrailing());
  }
}
