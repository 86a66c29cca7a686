package io.hadoopec.bench;

import java.util.List;
import java.util.Locale;

/** The speed of each codec with a client's cells, as a multiple of ISA-L's, in SVG. */
final class Chart {
  private static final int LEFT = 170;
  private static final int TOP = 64;
  private static final int SPAN = 540;
  private static final int BAR = 13;
  private static final int CASE = 2 * BAR + 12;
  private static final double TICK = 0.5;

  private final List<Coders.Result> results;
  private final double widest;
  private final StringBuilder svg = new StringBuilder();

  private Chart(List<Coders.Result> results) {
    this.results = results;
    double most = results.stream().mapToDouble(Chart::ratio).max().orElse(1);
    widest = Math.ceil(Math.max(1, most) / TICK) * TICK;
  }

  /** The results come in pairs: encoding, and then decoding. */
  static String svg(List<Coders.Result> results) {
    return new Chart(results.stream().filter(r -> r.what().cellSize() == Case.CLIENT_CELL).toList())
        .draw();
  }

  private static double ratio(Coders.Result result) {
    return result.ours().ratioTo(result.isal());
  }

  private String draw() {
    int bottom = TOP + results.size() / 2 * CASE;
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif'"
            + " font-size='12'>",
        LEFT + SPAN + 50, bottom + 30);
    add("<rect width='100%%' height='100%%' fill='white'/>");
    int jdk = Runtime.version().feature();
    text(LEFT, 20, "start", "JDK " + jdk + ", 1 MiB cells: speed as a multiple of ISA-L's RS");
    for (Operation operation : Operation.values()) {
      int x = LEFT + (operation == Operation.ENCODE ? 0 : 90);
      bar(x, 32, BAR, operation);
      text(x + BAR + 5, 43, "start", operation.word());
    }
    for (int tick = 0; tick * TICK <= widest; tick++) {
      double x = across(tick * TICK);
      String colour = tick * TICK == 1 ? "black" : "#ddd";
      add("<path d='M%.1f %dV%d' stroke='%s'/>", x, TOP - 8, bottom, colour);
      text(x, bottom + 16, "middle", Double.toString(tick * TICK));
    }
    for (int i = 0; i < results.size(); i++) {
      Coders.Result result = results.get(i);
      int y = TOP + i / 2 * CASE + i % 2 * BAR;
      double end = across(ratio(result));
      bar(LEFT, y, end - LEFT, result.operation());
      text(end + 4, y + BAR - 3, "start", Table.figure(ratio(result)));
      if (result.operation() == Operation.ENCODE) {
        text(LEFT - 8, y + BAR + 4, "end", result.what().name());
      }
    }
    return svg.append("</svg>\n").toString();
  }

  private double across(double ratio) {
    return LEFT + SPAN * ratio / widest;
  }

  private void bar(int x, int y, double width, Operation operation) {
    String colour = operation == Operation.ENCODE ? "#0072b2" : "#e69f00";
    add("<rect x='%d' y='%d' width='%.1f' height='%d' fill='%s'/>", x, y, width, BAR - 1, colour);
  }

  private void text(double x, int y, String anchor, String text) {
    add("<text x='%.1f' y='%d' text-anchor='%s'>%s</text>", x, y, anchor, text);
  }

  @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are not a dependency.
  private void add(String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values)).append('\n');
  }
}
