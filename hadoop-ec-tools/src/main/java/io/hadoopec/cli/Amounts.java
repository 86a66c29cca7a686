package io.hadoopec.cli;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.TypeConversionException;

/** Sizes, rates and times as people type them. A unit's letter case means nothing. */
final class Amounts {
  private static final String NUMBER = "([0-9]{1,15}(?:\\.[0-9]{1,9})?|\\.[0-9]{1,9})";
  private static final Pattern RATE = Pattern.compile(NUMBER + " *(?:([kmg])i?)?b?(?:/s(?:ec)?)?");
  private static final Pattern SIZE = Pattern.compile(NUMBER + " *(?:([kmgt])i?)?b?");
  private static final BigDecimal MAX_SIZE = BigDecimal.valueOf(1000L << 40);
  private static final Pattern PART = Pattern.compile(NUMBER + " *([a-z]+) *");

  private static final BigDecimal MAX_RATE = BigDecimal.valueOf(1000L << 30);
  private static final Duration MAX_TIME = Duration.ofDays(9999);

  private static final Map<String, Duration> UNITS =
      Map.of(
          "s|secs?|seconds?", Duration.ofSeconds(1),
          "m|mins?|minutes?", Duration.ofMinutes(1),
          "h|hrs?|hours?", Duration.ofHours(1),
          "d|days?", Duration.ofDays(1),
          "w|weeks?", Duration.ofDays(7));

  private Amounts() {}

  static int kibPerSecond(String text) {
    Matcher rate = RATE.matcher(plain(text));
    if (rate.matches()) {
      BigDecimal bytes = bytes(rate);
      if (bytes.compareTo(MAX_RATE) <= 0 && bytes.longValue() >= 1024) {
        return (int) (bytes.longValue() / 1024);
      }
    }
    throw refusal(text, "a rate in bytes a second from 1k to 1000g, such as 50m, 1.5g or 10485760");
  }

  static long size(String text) {
    Matcher size = SIZE.matcher(plain(text));
    if (size.matches() && bytes(size).compareTo(MAX_SIZE) <= 0) {
      return bytes(size).longValue();
    }
    throw refusal(text, "a size in bytes from 0 to 1000t, such as 6m, 1.5g or 300000");
  }

  private static BigDecimal bytes(Matcher amount) {
    int shift = amount.group(2) == null ? 0 : 10 * (1 + "kmgt".indexOf(amount.group(2)));
    return new BigDecimal(amount.group(1)).multiply(BigDecimal.valueOf(1L << shift));
  }

  static Duration time(String text) {
    String plain = plain(text);
    Matcher part = PART.matcher(plain);
    BigDecimal millis = BigDecimal.ZERO;
    int end = 0;
    while (part.region(end, plain.length()).lookingAt()) {
      Optional<String> unit = UNITS.keySet().stream().filter(part.group(2)::matches).findAny();
      if (unit.isEmpty()) {
        break;
      }
      long each = requireNonNull(UNITS.get(unit.get())).toMillis();
      millis = millis.add(new BigDecimal(part.group(1)).multiply(BigDecimal.valueOf(each)));
      end = part.end();
    }
    if (end < plain.length()
        || millis.compareTo(BigDecimal.valueOf(MAX_TIME.toMillis())) > 0
        || millis.longValue() < 1000) {
      throw refusal(text, "a time from 1s to 9999d, such as 30s, 10min, 1h30m, 1day or 1w");
    }
    return Duration.ofMillis(millis.longValue());
  }

  /** How it was read, if it might have meant bits, or powers of 1000. */
  static Optional<String> readingOfRate(String text) {
    long bytes = 1024L * kibPerSecond(text);
    return text.matches(".*([KMG](?!iB)|(?<!i)B|b).*")
        ? Optional.of(Text.size(bytes) + " a second, which is " + bytes + " bytes, not bits")
        : Optional.empty();
  }

  /** How it was read, if it might have meant months. */
  static Optional<String> readingOfTime(String text) {
    return text.matches(".*M(?![a-zA-Z]).*")
        ? Optional.of(time(text).toSeconds() + " seconds: M means minutes, not months")
        : Optional.empty();
  }

  private static String plain(String text) {
    return text.strip().toLowerCase(Locale.ROOT);
  }

  private static TypeConversionException refusal(String text, String expected) {
    return new TypeConversionException("'" + Text.printable(text) + "' is not " + expected);
  }
}
