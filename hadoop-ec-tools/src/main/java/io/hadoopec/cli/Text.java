package io.hadoopec.cli;

import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Values as people read them. */
final class Text {
  private Text() {}

  /** With nothing left in it that a terminal would act on, or that would start a line. */
  static String printable(String text) {
    StringBuilder safe = new StringBuilder();
    text.codePoints()
        .forEach(
            character -> {
              boolean acts =
                  Character.isISOControl(character)
                      || Character.getType(character) == Character.FORMAT;
              safe.append(
                  acts
                      ? String.format(Locale.ROOT, "\\u%04x", character)
                      : Character.toString(character));
            });
    return safe.toString();
  }

  static String size(long bytes) {
    if (bytes < 1024) {
      return bytes + " B";
    }
    int power = (63 - Long.numberOfLeadingZeros(bytes)) / 10;
    return String.format(
        Locale.ROOT, "%.1f %siB", bytes / Math.pow(1024, power), "KMGTPE".charAt(power - 1));
  }

  /** As it would be typed: {@code 1h30m}. */
  static String time(Duration time) {
    String all =
        "%sd%sh%sm%ss"
            .formatted(
                time.toDays(), time.toHoursPart(), time.toMinutesPart(), time.toSecondsPart());
    return all.replaceAll("(?<![0-9])0[dhms]", "");
  }

  static String count(long number, String thing) {
    return number + " " + thing + (number == 1 ? "" : "s");
  }

  /** How many files are in each state, as a sentence. */
  static String files(Map<? extends Enum<?>, Long> counts) {
    return counts.entrySet().stream()
        .map(count -> count.getValue() + " " + name(count.getKey()))
        .collect(Collectors.joining(", ", "Files: ", "."));
  }

  /** As in JSON: {@code already-sealed}. */
  static String name(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
