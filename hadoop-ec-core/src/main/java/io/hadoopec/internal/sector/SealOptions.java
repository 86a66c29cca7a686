package io.hadoopec.internal.sector;

import io.hadoopec.internal.code.SectorLayout;
import java.util.Arrays;
import java.util.Map;
import java.util.regex.Pattern;

/** Reads the numbers that define a seal's code from a policy's options. */
public final class SealOptions {
  public static final int MAX_ROWS = SectorLayout.LIMIT;
  public static final int MAX_GLOBALS = 64;

  /** A seal's key holds its options as a short ASCII text, and must give them back unchanged. */
  private static final Pattern NUMBER = Pattern.compile("[+-]?[0-9]{1,10}");

  private SealOptions() {}

  public static int number(Map<String, String> options, String key) {
    int[] numbers = numbers(options, key);
    if (numbers.length != 1) {
      throw malformed(options, key, "one whole number");
    }
    return numbers[0];
  }

  /** Takes commas between the numbers, and spaces around them. */
  public static int[] numbers(Map<String, String> options, String key) {
    String value = options.get(key);
    if (value == null) {
      throw new IllegalArgumentException("The option " + key + " is missing");
    }
    try {
      return Arrays.stream(value.split(",", -1)).mapToInt(part -> parse(part.trim())).toArray();
    } catch (NumberFormatException e) {
      throw malformed(options, key, value.contains(",") ? "whole numbers" : "a whole number");
    }
  }

  private static int parse(String number) {
    if (!NUMBER.matcher(number).matches()) {
      throw new NumberFormatException(number);
    }
    return Integer.parseInt(number);
  }

  private static IllegalArgumentException malformed(
      Map<String, String> options, String key, String expected) {
    return new IllegalArgumentException(
        "The option " + key + " must be " + expected + ", but is \"" + options.get(key) + "\"");
  }
}
