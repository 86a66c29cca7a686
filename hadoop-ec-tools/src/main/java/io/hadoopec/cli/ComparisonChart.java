package io.hadoopec.cli;

import io.hadoopec.internal.array.ArrayCode;
import io.hadoopec.internal.array.Comparison;
import io.hadoopec.internal.array.Survey;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A comparison of the codes as SVG: bars for the rebuilds, and lines for the degraded reads. */
final class ComparisonChart {
  private static final Svg.Frame BARS = new Svg.Frame(70, 270, 880, 200);
  private static final Svg.Frame LINES = new Svg.Frame(70, 620, 720, 250);
  private static final int TICKS = 5;
  private static final int PLAIN_SERIES = 6;

  private final Comparison comparison;
  private final Svg svg = new Svg(980, 675);

  /** The percentage between two ticks of the lower panel. */
  private final int step;

  private ComparisonChart(Comparison comparison) {
    this.comparison = comparison;
    double most = comparison.plain().stream().mapToDouble(share -> share).max().orElseThrow();
    step = 5 * Math.max(1, (int) Math.ceil(100 * most / TICKS / 5));
  }

  static String svg(Comparison comparison) {
    ComparisonChart chart = new ComparisonChart(comparison);
    String shape = "k = " + comparison.k() + ", m = " + comparison.m();
    chart.svg.text(490, 22, "middle", "One lost block, at " + shape);
    chart.rebuilds();
    chart.degradedReads();
    return chart.svg.finish();
  }

  private static List<String> percentages(int step) {
    return IntStream.rangeClosed(0, TICKS).mapToObj(tick -> tick * step + "%").toList();
  }

  private void rebuilds() {
    svg.axes(BARS, "Symbols read by a rebuild, as a share of RS", "", percentages(100 / TICKS));
    double slot = (double) BARS.width() / comparison.entries().size();
    double middle = BARS.left() + slot / 2;
    for (Comparison.Entry entry : comparison.entries()) {
      bar(middle - slot / 3, slot / 3, entry.rebuilds().dataShare(), 0);
      bar(middle, slot / 3, entry.rebuilds().allShare(), 1);
      svg.text(middle, BARS.bottom() + 18, "middle", entry.code().label());
      svg.text(middle, BARS.bottom() + 34, "middle", "r = " + entry.r());
      middle += slot;
    }
    List<String> kinds = List.of("A data block", "Any block");
    for (int series = 0; series < kinds.size(); series++) {
      svg.bar(740 + 115 * series, 48, 12, 12, series);
      svg.text(758 + 115 * series, 58, "start", kinds.get(series));
    }
  }

  private void bar(double left, double width, double share, int series) {
    double top = BARS.bottom() - share * BARS.height();
    svg.bar(left, top, width, share * BARS.height(), series);
    svg.text(left + width / 2, top - 4, "middle", String.valueOf(Math.round(100 * share)));
  }

  private void degradedReads() {
    String title =
        "Extra symbols in a degraded read, with --order " + Text.name(comparison.order());
    svg.axes(LINES, title, "Symbols wanted", percentages(step));
    int lengths = comparison.plain().size();
    for (int length = 1; length <= lengths; length += 1 + lengths / 25) {
      svg.text(across(length), LINES.bottom() + 18, "middle", String.valueOf(length));
    }
    curve(0, "plain", comparison.plain(), PLAIN_SERIES, "2 3");
    int rotated = 0;
    int xor = 0;
    for (Comparison.Entry entry : comparison.entries()) {
      Survey.Penalties penalties = entry.penalties();
      int line = 1 + rotated + xor;
      if (penalties != null && entry.code() == ArrayCode.ROTATED_RS) {
        curve(line, entry.name(), penalties.extraShares(), rotated++, "none");
      } else if (penalties != null) {
        curve(line, entry.name(), penalties.extraShares(), xor++, "7 4");
      }
    }
  }

  private void curve(int line, String name, List<Double> shares, int series, String dashes) {
    List<Svg.Point> points = new ArrayList<>();
    for (double share : shares) {
      double y = LINES.bottom() - LINES.height() * 100 * share / (TICKS * step);
      points.add(new Svg.Point(across(points.size() + 1), y));
    }
    svg.series(points, series, dashes);
    svg.key(815, 380 + 22 * line, series, dashes, name);
  }

  private double across(int length) {
    return LINES.left() + LINES.width() * (length - 0.5) / comparison.plain().size();
  }
}
