package io.hadoopec.cli;

import io.hadoopec.internal.entangle.simulate.Disaster;
import io.hadoopec.internal.entangle.simulate.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The four measures of a simulation as SVG, with a line for each code. */
final class DisasterChart {
  private static final int WIDTH = 330;
  private static final int HEIGHT = 220;

  private final List<Disaster> disasters;
  private final Map<String, List<Outcome>> outcomes;
  private final Svg svg = new Svg(980, 650);

  DisasterChart(List<Disaster> disasters, Map<String, List<Outcome>> outcomes) {
    this.disasters = disasters;
    this.outcomes = outcomes;
  }

  String svg() {
    Disaster first = disasters.get(0);
    svg.text(
        490,
        22,
        "middle",
        first.dataBlocks()
            + " data blocks on "
            + first.locations()
            + " locations, seed "
            + first.seed());
    int decades = Math.max(1, (int) Math.ceil(Math.log10(first.dataBlocks())));
    List<String> powers =
        IntStream.rangeClosed(-1, decades)
            .mapToObj(power -> power < 0 ? "0" : "1" + "0".repeat(power))
            .toList();
    panel(0, "Data blocks lost", powers, outcome -> logarithmic(outcome.lost()));
    panel(
        1,
        "Data blocks left without redundancy",
        powers,
        outcome -> logarithmic(outcome.vulnerable()));
    panel(
        2,
        "Repairs of a single failure",
        List.of("0%", "25%", "50%", "75%", "100%"),
        outcome -> 4 * outcome.singleShare());
    int step =
        1
            + outcomes.values().stream()
                    .flatMap(List::stream)
                    .mapToInt(Outcome::rounds)
                    .max()
                    .orElse(0)
                / 5;
    List<String> rounds =
        IntStream.rangeClosed(0, 5).mapToObj(tick -> String.valueOf(tick * step)).toList();
    panel(3, "Rounds of repair", rounds, outcome -> (double) outcome.rounds() / step);
    int line = 0;
    for (String code : outcomes.keySet()) {
      svg.key(840, 70 + 22 * line, line, dashes(code), code);
      line++;
    }
    return svg.finish();
  }

  /** Zero has a tick of its own, below 1. */
  private static double logarithmic(int count) {
    return count == 0 ? 0 : 1 + Math.log10(count);
  }

  private void panel(
      int number, String title, List<String> ticks, ToDoubleFunction<Outcome> inTicks) {
    int left = 75 + number % 2 * (WIDTH + 80);
    int bottom = 60 + HEIGHT + number / 2 * (HEIGHT + 90);
    double tickHeight = (double) HEIGHT / (ticks.size() - 1);
    svg.axes(new Svg.Frame(left, bottom, WIDTH, HEIGHT), title, "Locations lost", ticks);
    for (int i = 0; i < disasters.size(); i += 1 + disasters.size() / 10) {
      svg.text(left + across(i), bottom + 18, "middle", disasters.get(i).percent() + "%");
    }
    int line = 0;
    for (Map.Entry<String, List<Outcome>> code : outcomes.entrySet()) {
      List<Svg.Point> points = new ArrayList<>();
      for (int i = 0; i < disasters.size(); i++) {
        double y = bottom - inTicks.applyAsDouble(code.getValue().get(i)) * tickHeight;
        points.add(new Svg.Point(left + across(i), y));
      }
      svg.series(points, line++, dashes(code.getKey()));
    }
  }

  private double across(int i) {
    int least = disasters.get(0).percent();
    int span = disasters.get(disasters.size() - 1).percent() - least;
    return span == 0 ? WIDTH / 2.0 : (double) WIDTH * (disasters.get(i).percent() - least) / span;
  }

  private static String dashes(String code) {
    return code.startsWith("AE") ? "none" : code.startsWith("RS") ? "7 4" : "2 3";
  }
}
