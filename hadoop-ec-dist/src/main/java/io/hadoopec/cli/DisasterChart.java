package io.hadoopec.cli;

import io.hadoopec.internal.entangle.simulate.Disaster;
import io.hadoopec.internal.entangle.simulate.Outcome;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The four measures of a simulation as SVG, with a line for each code. */
final class DisasterChart {
  private static final int WIDTH = 330;
  private static final int HEIGHT = 220;
  private static final List<String> COLOURS =
      List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000");

  private final List<Disaster> disasters;
  private final Map<String, List<Outcome>> outcomes;
  private final StringBuilder svg = new StringBuilder();

  DisasterChart(List<Disaster> disasters, Map<String, List<Outcome>> outcomes) {
    this.disasters = disasters;
    this.outcomes = outcomes;
  }

  String svg() {
    Disaster first = disasters.get(0);
    svg.setLength(0);
    svg.append(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 980 650' font-family='sans-serif' font-size='12'>\n");
    svg.append("<rect width='980' height='650' fill='white'/>\n");
    text(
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
      int y = 70 + 22 * line;
      polyline(point(840, y) + point(875, y), style(code, line++));
      text(882, y + 4, "start", code);
    }
    return svg.append("</svg>\n").toString();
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
    text(left + WIDTH / 2.0, bottom - HEIGHT - 12, "middle", title);
    text(left + WIDTH / 2.0, bottom + 36, "middle", "Locations lost");
    for (int tick = 0; tick < ticks.size(); tick++) {
      double y = bottom - tick * tickHeight;
      polyline(point(left, y) + point(left + WIDTH, y), "stroke='#ddd'");
      text(left - 8, y + 4, "end", ticks.get(tick));
    }
    for (int i = 0; i < disasters.size(); i += 1 + disasters.size() / 10) {
      text(left + across(i), bottom + 18, "middle", disasters.get(i).percent() + "%");
    }
    int line = 0;
    for (Map.Entry<String, List<Outcome>> code : outcomes.entrySet()) {
      StringBuilder points = new StringBuilder();
      for (int i = 0; i < disasters.size(); i++) {
        double x = left + across(i);
        double y = bottom - inTicks.applyAsDouble(code.getValue().get(i)) * tickHeight;
        points.append(point(x, y));
        svg.append(
            String.format(
                Locale.ROOT,
                "<circle cx='%.1f' cy='%.1f' r='2.5' fill='%s'/>\n",
                x,
                y,
                colour(line)));
      }
      polyline(points.toString(), style(code.getKey(), line++));
    }
  }

  private double across(int i) {
    int least = disasters.get(0).percent();
    int span = disasters.get(disasters.size() - 1).percent() - least;
    return span == 0 ? WIDTH / 2.0 : (double) WIDTH * (disasters.get(i).percent() - least) / span;
  }

  private static String colour(int line) {
    return COLOURS.get(line % COLOURS.size());
  }

  private static String style(String code, int line) {
    String dashes = code.startsWith("AE") ? "none" : code.startsWith("RS") ? "7 4" : "2 3";
    return "stroke='" + colour(line) + "' stroke-width='2' stroke-dasharray='" + dashes + "'";
  }

  private static String point(double x, double y) {
    return String.format(Locale.ROOT, "%.1f,%.1f ", x, y);
  }

  private void polyline(String points, String style) {
    svg.append("<polyline fill='none' points='" + points.strip() + "' " + style + "/>\n");
  }

  private void text(double x, double y, String anchor, String text) {
    String escaped =
        Text.printable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    svg.append(
        String.format(
            Locale.ROOT,
            "<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>\n",
            x,
            y,
            anchor,
            escaped));
  }
}
