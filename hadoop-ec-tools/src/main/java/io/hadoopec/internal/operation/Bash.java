package io.hadoopec.internal.operation;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;

/** Writes commands for people to paste. */
public final class Bash {
  private Bash() {}

  /** A word as Bash reads it back, with nothing in it that a terminal would act on. */
  public static String quote(String word) {
    if (word.matches("[\\w./=,+-]+")) {
      return word;
    }
    if (word.codePoints().noneMatch(Bash::needsEscape)) {
      return "'" + word + "'";
    }
    StringBuilder quoted = new StringBuilder("$'");
    for (int character : word.codePoints().toArray()) {
      String text = Character.toString(character);
      boolean escape = needsEscape(character) || character == '\\';
      quoted.append(
          escape ? HexFormat.of().withPrefix("\\x").formatHex(text.getBytes(UTF_8)) : text);
    }
    return quoted.append('\'').toString();
  }

  private static boolean needsEscape(int character) {
    return character == '\''
        || Character.isISOControl(character)
        || Character.getType(character) == Character.FORMAT;
  }
}
