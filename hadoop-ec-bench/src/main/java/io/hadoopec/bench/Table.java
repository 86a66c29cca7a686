package io.hadoopec.bench;

import java.util.Locale;

/** A Markdown table. Columns of text come first, and then columns of figures. */
final class Table {
  private final StringBuilder text = new StringBuilder();

  Table(int textColumns, String... heads) {
    row((Object[]) heads);
    text.append("| --- ".repeat(textColumns))
        .append("| --: ".repeat(heads.length - textColumns))
        .append("|\n");
  }

  void row(Object... cells) {
    for (Object cell : cells) {
      text.append("| ").append(cell instanceof Double value ? figure(value) : cell).append(' ');
    }
    text.append("|\n");
  }

  /** With two or three significant digits. */
  static String figure(double value) {
    return String.format(Locale.ROOT, value < 10 ? "%.2f" : "%.0f", value);
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
