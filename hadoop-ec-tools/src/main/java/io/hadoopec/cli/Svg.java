package io.hadoopec.cli;

import java.util.List;
import java.util.Locale;

/** A chart on a white page, drawn one element at a time. */
final class Svg {
  private static final List<String> COLOURS =
      List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000");

  private final StringBuilder svg = new StringBuilder();

  /** A place on the page, from its top left. */
  record Point(double x, double y) {}

  /** The plotting area of one panel. */
  record Frame(int left, int bottom, int width, int height) {}

  Svg(int width, int height) {
    svg.append(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 "
            + (width + " " + height)
            + "' font-family='sans-serif' font-size='12'>\n");
    svg.append("<rect width='" + width + "' height='" + height + "' fill='white'/>\n");
  }

  static String colour(int series) {
    return COLOURS.get(series % COLOURS.size());
  }

  /** Draws a panel's titles and its grid, with the ticks from the bottom up. */
  void axes(Frame frame, String title, String across, List<String> ticks) {
    double middle = frame.left() + frame.width() / 2.0;
    text(middle, frame.bottom() - frame.height() - 12, "middle", title);
    text(middle, frame.bottom() + 36, "middle", across);
    for (int tick = 0; tick < ticks.size(); tick++) {
      double y = frame.bottom() - tick * ((double) frame.height() / (ticks.size() - 1));
      polyline(
          List.of(new Point(frame.left(), y), new Point(frame.left() + frame.width(), y)),
          "stroke='#ddd'");
      text(frame.left() - 8, y + 4, "end", ticks.get(tick));
    }
  }

  /** A line with a dot on each point. {@code dashes} is SVG's dash array. */
  void series(List<Point> points, int series, String dashes) {
    for (Point point : points) {
      svg.append("<circle cx='" + number(point.x()) + "' cy='" + number(point.y()) + "' r='2.5'");
      svg.append(" fill='" + colour(series) + "'/>\n");
    }
    polyline(points, style(series, dashes));
  }

  /** One line of a legend. */
  void key(int x, int y, int series, String dashes, String name) {
    polyline(List.of(new Point(x, y), new Point(x + 35, y)), style(series, dashes));
    text(x + 42, y + 4, "start", name);
  }

  void bar(double left, double top, double width, double height, int series) {
    svg.append("<rect x='" + number(left) + "' y='" + number(top) + "' width='" + number(width));
    svg.append("' height='" + number(height) + "' fill='" + colour(series) + "'/>\n");
  }

  void text(double x, double y, String anchor, String text) {
    String escaped =
        Text.printable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    svg.append("<text x='" + number(x) + "' y='" + number(y) + "' text-anchor='" + anchor + "'>");
    svg.append(escaped).append("</text>\n");
  }

  String finish() {
    return svg + "</svg>\n";
  }

  private void polyline(List<Point> points, String style) {
    List<String> pairs =
        points.stream().map(point -> number(point.x()) + "," + number(point.y())).toList();
    svg.append("<polyline fill='none' points='" + String.join(" ", pairs) + "' " + style + "/>\n");
  }

  private static String style(int series, String dashes) {
    return "stroke='" + colour(series) + "' stroke-width='2' stroke-dasharray='" + dashes + "'";
  }

  private static String number(double value) {
    return String.format(Locale.ROOT, "%.1f", value);
  }
}
