package io.hadoopec.cli;

import io.hadoopec.internal.guard.Guard;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.TypeConversionException;

/** Reads the values of options. */
final class Converters {
  private Converters() {}

  /** Says on standard error how each rate or time was read that people mean in several ways. */
  static void explain(ParseResult parsed) {
    for (CommandLine command : parsed.asCommandLineList()) {
      for (OptionSpec option : command.getParseResult().matchedOptionsSet()) {
        for (ITypeConverter<?> converter : option.converters()) {
          if (converter instanceof Ambiguous ambiguous) {
            String typed = option.stringValues().get(0);
            String start = "hadoop-ec: " + option.longestName() + " " + Text.printable(typed);
            ambiguous
                .reading(typed)
                .ifPresent(
                    reading -> command.getErr().println(start + " is read as " + reading + "."));
          }
        }
      }
    }
  }

  private interface Ambiguous {
    Optional<String> reading(String value);
  }

  /** KiB a second. */
  static final class Rate implements ITypeConverter<Integer>, Ambiguous {
    @Override
    public Integer convert(String value) {
      return Amounts.kibPerSecond(value);
    }

    @Override
    public Optional<String> reading(String value) {
      return Amounts.readingOfRate(value);
    }
  }

  /** Bytes. */
  static final class Size implements ITypeConverter<Long> {
    @Override
    public Long convert(String value) {
      return Amounts.size(value);
    }
  }

  static class Period implements ITypeConverter<Duration>, Ambiguous {
    @Override
    public Duration convert(String value) {
      return Amounts.time(value);
    }

    @Override
    public Optional<String> reading(String value) {
      return Amounts.readingOfTime(value);
    }
  }

  /** A time, or a bare number of seconds. */
  static final class Wait extends Period {
    @Override
    public Duration convert(String value) {
      return value.matches("[+-]?[0-9]{1,10}")
          ? Duration.ofSeconds(Long.parseLong(value))
          : super.convert(value);
    }
  }

  /** The path comes first, because only it may have colons of its own. */
  static final class Rule implements ITypeConverter<Guard.Rule> {
    private static final Pattern FORM = Pattern.compile("(?s)(.+):([^:/]+):([^:/]+)");

    @Override
    public Guard.Rule convert(String value) {
      Matcher rule = FORM.matcher(value);
      if (!rule.matches()) {
        throw new TypeConversionException(
            "'"
                + Text.printable(value)
                + "' is not PATH:AGE:POLICY, such as /warehouse:30d:RS-6-3-1024k");
      }
      return new Guard.Rule(rule.group(1), Amounts.time(rule.group(2)), rule.group(3).strip());
    }
  }

  /** The port 0 means any that is free. */
  static final class Address implements ITypeConverter<InetSocketAddress> {
    private static final Pattern FORM =
        Pattern.compile("(\\[[0-9a-fA-F:.]+]|[\\w.-]+):([0-9]{1,5})");

    @Override
    public InetSocketAddress convert(String value) {
      Matcher address = FORM.matcher(value.strip());
      if (!address.matches() || Integer.parseInt(address.group(2)) > 0xFFFF) {
        throw new TypeConversionException(
            "'"
                + Text.printable(value)
                + "' is not HOST:PORT, such as localhost:9880 or 0.0.0.0:9880");
      }
      return new InetSocketAddress(address.group(1), Integer.parseInt(address.group(2)));
    }
  }

  /** STAIR's e. Whether it fits a file's k shows only with the file. */
  static final class Coverage implements ITypeConverter<String> {
    @Override
    public String convert(String value) {
      if (!value.strip().matches("[1-9][0-9]?(?: *, *[1-9][0-9]?){0,14}")) {
        throw new TypeConversionException(
            "'" + Text.printable(value) + "' is not a list of sector counts, such as 1,1,2");
      }
      return value.strip();
    }
  }
}
