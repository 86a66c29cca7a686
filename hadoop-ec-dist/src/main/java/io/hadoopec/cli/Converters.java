package io.hadoopec.cli;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the values of options. */
final class Converters {
  private Converters() {}

  private static Matcher match(String pattern, String value, String expected) {
    Matcher matcher = Pattern.compile(pattern).matcher(value.strip().toLowerCase(Locale.ROOT));
    if (!matcher.matches()) {
      throw new TypeConversionException("'" + Text.printable(value) + "' is not " + expected);
    }
    return matcher;
  }

  /** KiB a second. */
  static final class Rate implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String value) {
      Matcher rate =
          match(
              "([1-9][0-9]{0,5}(?= *[km])|[1-9][0-9]{0,2}) *([kmg])(?:i?b)?(?:/s)?",
              value,
              "a rate from 1k to 999g, such as 50m");
      return Integer.parseInt(rate.group(1)) << (10 * "kmg".indexOf(rate.group(2)));
    }
  }

  static final class Period implements ITypeConverter<Duration> {
    private static final List<ChronoUnit> UNITS =
        List.of(ChronoUnit.SECONDS, ChronoUnit.MINUTES, ChronoUnit.HOURS, ChronoUnit.DAYS);

    @Override
    public Duration convert(String value) {
      Matcher period =
          match(
              "([1-9][0-9]{0,3}) *([smhd])",
              value,
              "a time such as 30s, 10m, 6h or 1d, of up to 4 digits");
      return Duration.of(
          Long.parseLong(period.group(1)), UNITS.get("smhd".indexOf(period.group(2))));
    }
  }

  /** STAIR's e. Whether it fits a file's k shows only with the file. */
  static final class Coverage implements ITypeConverter<String> {
    @Override
    public String convert(String value) {
      return match(
              "[1-9][0-9]?(?: *, *[1-9][0-9]?){0,14}",
              value,
              "a list of sector counts, such as 1,1,2")
          .group();
    }
  }
}
